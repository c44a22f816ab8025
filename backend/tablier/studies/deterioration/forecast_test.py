"""The back-test of the recommended model: it forecasts the later ratings from what was known at a cut-off."""

import numpy as np

from tablier.engine.arrays import Floats, Integers, totals
from tablier.engine.deterioration.chain import powers
from tablier.engine.deterioration.goodness_of_fit import brier_scores, is_significant_gain
from tablier.studies.deterioration import back_test, recommended
from tablier.studies.deterioration.formulation import Bridges, Formulation
from tablier.studies.deterioration.method import FEWEST_PAIRS
from tablier.studies.deterioration.result import BackTest, CalibrationBin, Rival

_YEARS_AHEAD = 10
_CHANCE_BINS = 10


def back_test_of(formulation: Formulation, bridges: Bridges) -> BackTest | None:
    """Score the forecast with no works until each bridge's first works, and the other on every rating."""
    history, cut_off = formulation.history, back_test.cut_off_year(formulation)
    if history is None or cut_off is None:
        return None
    visits, states = history.visits, len(formulation.states)
    known = np.flatnonzero(visits.year <= cut_off)
    latest = np.full(visits.bridge[-1] + 1, -1)
    latest[visits.bridge[known]] = known
    last = np.flatnonzero((visits.year > cut_off) & (latest[visits.bridge] >= 0))
    first = latest[visits.bridge[last]]
    ahead = np.rint((visits.day[last] - visits.day[first]) / 365.25).astype(np.int64).clip(1)
    first, last, ahead = (one[ahead <= _YEARS_AHEAD] for one in (first, last, ahead))
    untouched = history.spell[first] == history.spell[last]
    if untouched.sum() < FEWEST_PAIRS:
        return None
    fitted = recommended.fit_classes(formulation, bridges, last_year=cut_off)
    own = recommended.visit_classes(formulation, history)[first]
    start, end, step = visits.state[first], visits.state[last], visits.year[last] - cut_off - 1
    kept_up = powers(fitted.usual_upkeep, _YEARS_AHEAD)[own, ahead, start]
    upkeep_steps = back_test.shares_by_step(cut_off + 1, step, end, kept_up)["steps"]
    own, ahead, start, end, step, bridge = (
        one[untouched] for one in (own, ahead, start, end, step, visits.bridge[last])
    )
    chances = powers(fitted.no_works, _YEARS_AHEAD)
    ours = brier_scores(chances)[own, ahead, start, end]
    rivals: dict[Rival, Floats] = {"no_change": np.eye(states), "preset": formulation.rules.preset}
    theirs = {
        rival: brier_scores(powers(matrix, _YEARS_AHEAD))[ahead, start, end]
        for rival, matrix in rivals.items()
    }
    is_tested = np.minimum(np.bincount(bridge), 1.0)
    return BackTest(
        basis="years",
        cut_off=cut_off,
        brier=round(ours.mean(), 6),
        rivals={rival: round(scored.mean(), 6) for rival, scored in theirs.items()},
        beats=[
            rival
            for rival, scored in theirs.items()
            if is_significant_gain(totals(bridge, scored - ours), is_tested)
        ],
        beaten_by=[
            rival
            for rival, scored in theirs.items()
            if is_significant_gain(totals(bridge, ours - scored), is_tested)
        ],
        upkeep_steps=upkeep_steps,
        calibration=_calibration(1 - chances[own, ahead, start, start], (end > start).astype(np.int64)),
        **back_test.shares_by_step(cut_off + 1, step, end, chances[own, ahead, start]),
    )


def _calibration(chance: Floats, dropped: Integers) -> list[CalibrationBin]:
    place = (chance * _CHANCE_BINS).astype(np.int64).clip(0, _CHANCE_BINS - 1)
    return [
        CalibrationBin(forecast=round(foreseen / count, 6), observed=round(seen / count, 6), ratings=count)
        for count, foreseen, seen in zip(
            np.bincount(place), totals(place, chance), totals(place, dropped), strict=True
        )
        if count >= FEWEST_PAIRS
    ]
