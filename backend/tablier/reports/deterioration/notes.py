"""What to know beside a learnt matrix: its method, its tests, and what it borrowed."""

import numpy as np

from tablier.formatting import listed, number, percent
from tablier.i18n import N_, _
from tablier.inventory.scales import scale_with_states
from tablier.reports.assumptions import weights_text
from tablier.reports.deterioration import labels
from tablier.reports.records import Note
from tablier.studies.assumptions.groups import ERA
from tablier.studies.deterioration import pooled
from tablier.studies.deterioration.result import AgeCheck, BackTest, DeteriorationResult
from tablier.studies.deterioration.weights import FULL_DROPS, MOST_WEIGHT, weights_in

_REASONS = {
    ("inspections", "asked"): N_("Learnt from inspection histories, as asked."),
    ("inspections", "histories"): N_(
        "Learnt from inspection histories, as enough bridges were rated more than once."
    ),
    ("inspections", "no-ages"): N_(
        "Learnt from inspection histories. They show few drops, but too few bridges have a year built "
        "for a fit by age."
    ),
    ("age-profile", "asked"): N_("Fitted to one survey’s shares by age, as asked."),
    ("age-profile", "shares-given"): N_("Fitted to the study’s shares by age."),
    ("age-profile", "one-survey"): N_(
        "Fitted to the shares by age, as there are no two dated ratings of a bridge to learn from."
    ),
    ("age-profile", "few-drops"): N_(
        "Fitted to the shares by age, as the inspection histories show too few drops."
    ),
}
_POOLED_REASONS = {
    "asked": N_("This is the pooled model alone, as asked."),
    "no-drops": N_("This is the pooled model alone: no rating of yours has dropped yet."),
    "one-survey-no-ages": N_(
        "This is the pooled model alone: each bridge was rated once, and none has a year built. Import "
        "earlier inspections."
    ),
    "thin-survey": N_(
        "This is the pooled model alone: one survey of so few bridges is too thin to learn from. Import "
        "earlier inspections."
    ),
    "lopsided-survey": N_(
        "This is the pooled model alone: the survey has too few young bridges, or too many of one age, to "
        "learn from. Import earlier inspections."
    ),
}
_NOISY_SHARE = 0.1  # of pairs that improve
_NOTABLE_SPREAD = 1.15
_VAGUE = 2.0  # the ends of an interval, one over the other
_MAX_NAMED = 6


def notes(result: DeteriorationResult) -> list[Note]:
    if result.model == "recommended":
        return [*_on_scope(result), _verdict(result), *_on_evidence(result), *_on_borrowing(result)]
    return [
        *_on_scope(result),
        *_on_method(result),
        *(_on_back_test(result.back_test) if result.back_test else _on_no_test(result)),
        *(_on_age(result, result.age_check) if result.age_check else []),
        *_on_other_fits(result),
        *_on_borrowing(result),
    ]


def _verdict(result: DeteriorationResult) -> Note:
    """Which model to plan on, in one sentence."""
    if (test := result.back_test) is None:
        text = _(
            "Plan on this model. It could not be tested on your bridges: that takes three rounds of "
            "inspections."
        )
        return Note(text if result.study.checks else _("No back-test was asked for."), "verdict")
    gains = [1 - test.brier / max(test.rivals[rival], 1e-9) for rival in ("preset", "no_change")]
    preset, no_change = (
        _("{share} smaller", share=percent(gain)) if gain >= 0 else _("{share} larger", share=percent(-gain))
        for gain in gains
    )
    figures = {"year": round(test.cut_off), "preset": preset, "no_change": no_change}
    if test.loses_to_the_preset:
        return Note(
            _(
                "Plan on the preset: on the ratings after {year}, this model’s error was {preset} than "
                "the preset’s, and {no_change} than that of “nothing changes”.",
                **figures,
            ),
            "warning",
        )
    if test.brier > test.rivals["preset"]:
        return Note(
            _(
                "Plan on this model: on the ratings after {year}, its error was {preset} than the preset’s, "
                "which may be chance, and {no_change} than that of “nothing changes”.",
                **figures,
            ),
            "verdict",
        )
    return Note(
        _(
            "Plan on this model: on the ratings after {year}, its error was {preset} than the preset’s, "
            "and {no_change} than that of “nothing changes”.",
            **figures,
        ),
        "verdict",
    )


def _on_evidence(result: DeteriorationResult) -> list[Note]:
    text = _(_POOLED_REASONS.get(result.method_reason, _POOLED_REASONS["asked"]))
    if result.method != "pooled":
        weights = weights_in(result)
        text = weights_text(weights)
        if weights.history == MOST_WEIGHT:
            text += " " + _("Recent years weigh more.")
        elif result.transitions:
            text += " " + _(
                "Your histories’ part grows with each drop in a rating, up to half at {full} drops. "
                "So far: {drops}.",
                full=number(FULL_DROPS),
                drops=number(np.triu(result.transitions, 1).sum()),
            )
    source = pooled.credit(scale_with_states(result.states))
    return [
        Note(text, "warning" if result.method_reason != "asked" and result.method == "pooled" else "assumed"),
        Note(source, "assumed"),
    ]


def _on_method(result: DeteriorationResult) -> list[Note]:
    if result.method == "entered":
        return [Note(_("Entered by hand, not measured on your bridges."), "assumed")]
    text = _(_REASONS[result.method, result.method_reason])
    if result.method == "age-profile":
        caution = _(
            "One survey takes old bridges for the future of young ones, and sees past upkeep only in part. "
            "A second survey would tell much more."
        )
        if result.bridges_left_out:
            text += " " + _(
                "Bridges left out as unrated, of unknown age or outside the ages: {count}.",
                count=number(result.bridges_left_out),
            )
        return [Note(text), Note(caution, "assumed")]
    improved, used = result.pairs_improved or 0, result.pairs_used or 0
    text += " " + _(
        "Pairs left out: {improved} that improve, and {works} more that span known works.",
        improved=number(improved),
        works=number(result.pairs_spanning_works or 0),
    )
    if not result.study.works_columns:
        text += " " + _("No column is taken to hold years of works.")
    if result.pairs_too_far_apart:
        text += " " + _(
            "Left out too, as over 50 years apart: {count}.", count=number(result.pairs_too_far_apart)
        )
    share = improved / (improved + used + (result.pairs_spanning_works or 0))
    caution = _(
        "{share} of the pairs improve. Unrecorded repairs make ageing seem slower than it is, "
        "and inspectors who disagree make it seem faster.",
        share=percent(share, 0),
    )
    return [Note(text), *[Note(caution, "warning")] * (share >= _NOISY_SHARE)]


def _on_no_test(result: DeteriorationResult) -> list[Note]:
    if not result.study.checks or result.method == "entered":
        return []
    if result.method == "age-profile":
        return [Note(_("No back-test was made: there are too few ages to set the oldest aside."), "warning")]
    message = _(
        "No back-test was made: it takes pairs of visits that end in an earlier year and in a later one. "
        "Import one more year of inspections."
    )
    return [Note(message, "warning")]


def _on_back_test(test: BackTest) -> list[Note]:
    trial = _("Back-test on the ratings after {year}", year=round(test.cut_off))
    if test.basis == "ages":
        trial = _("Back-test on the bridges older than about {age}", age=round(test.cut_off))

    def named(rivals: list[str]) -> str:
        return listed(_(labels.RIVALS[rival]) for rival in rivals)

    beaten: list[str] = [*test.beats]
    worse: list[str] = [
        rival for rival, score in test.rivals.items() if score <= test.brier and rival not in beaten
    ]
    close: list[str] = [rival for rival in test.rivals if rival not in beaten + worse]
    sentences = [
        f"{trial}.",
        *[_("It is no better than {rivals}.", rivals=named(worse))] * bool(worse),
        *[_("It is not clearly better than {rivals}.", rivals=named(close))] * bool(close),
        *[_("It beats {rivals}.", rivals=named(beaten))] * bool(beaten),
    ]
    return [Note(" ".join(sentences), "proof" if test.is_passed else "warning")]


def _on_age(result: DeteriorationResult, check: AgeCheck) -> list[Note]:
    pace = _(
        "From age {age}, bridges leave a rating {ratio} times as fast as younger ones ({low} to {high}).",
        age=check.old_from_age,
        ratio=number(check.pace_ratio, 2),
        low=number(check.pace_ratio_low, 2),
        high=number(check.pace_ratio_high, 2),
    )
    if check.alike:
        verdict = _("That fits the method’s assumption that they age alike.")
        if check.pace_ratio_high > _VAGUE * check.pace_ratio_low:
            verdict = _("There are too few drops to tell whether they age alike, as the method assumes.")
        return [Note(f"{pace} {verdict}")]
    verdict = _("The method assumes that they age alike. Groups by era, or an age range, allow for it.")
    if result.group_by in (ERA, "year_built"):
        verdict = _("That is within each era, and the method assumes that they age alike.")
    return [Note(f"{pace} {verdict}", "warning")]


def _on_other_fits(result: DeteriorationResult) -> list[Note]:
    own, texts = result.years_until_poor[0], []
    far = [
        one
        for one in result.other_fits
        if own
        and one.years_until_poor
        and not 1 / _NOTABLE_SPREAD < one.years_until_poor / own < _NOTABLE_SPREAD
    ]
    if steadier := [one for one in far if one.fit != result.study.fit]:
        message = N_(
            "Noise in the shares makes this fit age too fast. "
            "A fit to the whole curve gives {years} years until poor."
        )
        texts.append(_(message, years=labels.years_text(steadier[0].years_until_poor)))
    if rebinned := [one for one in far if one not in steadier]:
        years = listed(labels.years_text(one.years_until_poor) for one in rebinned)
        texts.append(_("Other age bins give other years until poor: {years}.", years=years))
    return [Note(text, "warning") for text in texts]


def _on_scope(result: DeteriorationResult) -> list[Note]:
    message = _(
        "These bridges were chosen by their latest rating, so their past misleads. "
        "Do not plan on this matrix."
    )
    return [Note(message, "warning")] if result.is_chosen_by_rating else []


def _on_borrowing(result: DeteriorationResult) -> list[Note]:
    texts = []
    by_source = {
        source: listed(
            state for state, own in zip(result.states, result.row_sources, strict=True) if own == source
        )
        for source in result.row_sources
    }
    if "neighbours" in by_source:
        message = N_("Too little data on {states}: the pace leans on the neighbouring ratings.")
        texts.append(_(message, states=by_source["neighbours"]))
    if "pooled" in by_source and result.method != "pooled":
        message = N_("Too little data on {states}: the pace leans on the pooled model.")
        texts.append(_(message, states=by_source["pooled"]))
    if "preset" in by_source:
        message = N_("Too little data on {states}: the pace leans on the preset.")
        if result.method == "entered":
            message = N_("Nothing is entered for {states}: the pace is the preset’s.")
        texts.append(_(message, states=by_source["preset"]))
    if "entered" in by_source and result.method != "entered":
        texts.append(_("Adjusted by hand, for every group alike: {states}.", states=by_source["entered"]))
    own = set(labels.borrowed_states(result.states, result))
    if thin := [
        group.name for group in result.groups if set(labels.borrowed_states(result.states, group)) - own
    ]:
        names = ", ".join(thin[:_MAX_NAMED]) + "…" * (len(thin) > _MAX_NAMED)
        texts.append(_("Groups that lean on the whole stock for some ratings: {names}.", names=names))
    found = [Note(text, "assumed") for text in texts]
    if result.is_baseless:
        found.insert(
            0, Note(_("No rating has enough data of its own. Do not plan on this matrix."), "warning")
        )
    return found
