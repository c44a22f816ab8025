"""Rows and stays that the user gives, in place of what is learnt."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.engine.deterioration.chain import exit_probabilities, with_exit_probabilities
from tablier.errors import bad_input
from tablier.i18n import _
from tablier.studies import markov
from tablier.studies.deterioration.schema import DeteriorationStudy


@dataclass(frozen=True)
class Overrides:
    rows: Floats  # (K, K), NaN where none is given
    stays: Floats  # (K,), likewise

    @property
    def given(self) -> Mask:
        return ~np.isnan(self.rows[:, 0]) | ~np.isnan(self.stays)

    def applied(self, matrices: Floats) -> Floats:
        """Put the entered rows and stays into these matrices.

        A stay sets the pace of its row, and keeps the row's destinations.
        """
        if not self.given.any():
            return matrices
        matrices = np.where(np.isnan(self.rows), matrices, self.rows)
        chances = exit_probabilities(matrices)
        onward = matrices + np.eye(self.stays.size, k=1) * (chances == 0)[..., None]
        return with_exit_probabilities(onward, np.where(np.isnan(self.stays), chances, 1 / self.stays))


def overrides_of(study: DeteriorationStudy, states: list[str]) -> Overrides:
    """Check and gather the rows that the study enters by hand."""
    rows, stays = np.full((len(states), len(states)), np.nan), np.full(len(states), np.nan)
    if study.deterioration is not None:
        markov.check_row_count(study.deterioration, states, "deterioration")
    for index, row in enumerate(study.deterioration or []):
        if row is None:
            continue
        rows[index] = markov.distribution(row, states, f"deterioration[{index}]", states[index])
        if rows[index, :index].any():
            message = _(
                "The row of state {state} improves without works. Add that chance to staying.",
                state=states[index],
            )
            raise bad_input(message, field=f"deterioration[{index}]")
    if study.years_in_state is not None:
        typed = [np.nan if years is None else years for years in study.years_in_state]
        # The worst state is never left, so its entry may be left off.
        stays = markov.per_state(typed + [np.nan] * (len(typed) == len(states) - 1), states, "years_in_state")
        if not np.isnan(stays[-1]):
            message = _("The worst state is never left without works. Give no years for it.")
            raise bad_input(message, field=f"years_in_state[{len(states) - 1}]")
    return Overrides(rows, stays)
