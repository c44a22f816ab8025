"""Prices the weight limits, closures and scour that the inventory shows today."""

import numpy as np

from tablier.engine.arrays import Floats, Mask
from tablier.inventory.coded_columns import FLAG_LABELS
from tablier.studies.assumptions.condition_costs import owner_areas
from tablier.studies.assumptions.rules import having
from tablier.studies.plans.bridges import Formulation

_DAYS = 365


def standing(formulation: Formulation) -> Mask:
    """(n, X): the restrictions of each bridge, of those that cost something."""
    marks = np.column_stack([having(formulation.stock, [flag]) for flag in FLAG_LABELS])
    # A bridge that is rated for legal trucks is posted for special vehicles, which are few.
    marks[:, [*FLAG_LABELS].index("posted")] &= ~having(formulation.stock, ["full-load-rating"])
    return np.asarray(marks & yearly_costs(formulation).any(axis=1))


def ended_by(formulation: Formulation) -> Mask:
    """(O, X): the restrictions that each option ends."""
    ends = [[], *(treatment.ends or [] for treatment in formulation.used_treatments)]
    return np.array([[flag in ended for flag in FLAG_LABELS] for ended in ends])


def yearly_costs(formulation: Formulation) -> Floats:
    """(X, J): what a year of each restriction costs, for each unit of a bridge's weights.

    A washout costs the owner the dearest treatment, and the users a year of detours.
    """
    costs = formulation.study.condition_costs
    users = formulation.users
    if costs is None or users is None:
        return np.zeros((len(FLAG_LABELS), 1))
    trucks, everyone = _DAYS * users.diversions
    stock = formulation.stock
    renewal = formulation.tariff.prices(stock.area.mean()).max() / owner_areas(costs, stock).mean()
    is_counted = costs.posted_truck_share is not None  # the first edition knows no restrictions
    by_flag = {
        "posted": np.append(0, (costs.posted_truck_share or 0) * trucks),
        "closed": np.append(0, is_counted * everyone),
        "scour-critical": (costs.washout_chance or 0) * np.append(renewal, everyone),
    }
    return np.array([by_flag[flag] for flag in FLAG_LABELS])
