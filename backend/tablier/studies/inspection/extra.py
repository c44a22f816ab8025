"""The inspections that pay on top of the statutory ones, under an office's assumptions."""

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats
from tablier.engine.inspection.value_of_information import value_of_sample_information, work_costs
from tablier.studies.inspection.formulation import Bridges
from tablier.studies.inspection.model import Model
from tablier.studies.inspection.ranking import InspectionValues

_AT_ONCE = 20_000  # bridges
_BARRED = 1e30


def extra_inspections(model: Model, bridges: Bridges) -> tuple[InspectionValues, pl.DataFrame]:
    """Value each inspection on each bridge, at its own prices. Also gives more fields for the list."""
    count, looks, works = bridges.stock.area.size, model.options["inspect"][:-1], model.options["treat"]
    prices, savings, chances = np.zeros((3, count, len(looks)))
    instead, otherwise = np.zeros((count, len(looks)), np.int64), np.zeros(count, np.int64)
    for group, ageing in enumerate(bridges.ageing):
        members = np.flatnonzero(bridges.group == group)
        for rows in np.array_split(members, members.size // _AT_ONCE + 1):
            sizes, beliefs = (
                np.column_stack([np.ones(rows.size), bridges.stock.area[rows]]),
                bridges.beliefs[rows],
            )
            costs = work_costs(
                _work_prices(model, bridges, rows),
                np.concatenate([one.moves for one in works]),
                sizes @ model.state_costs + bridges.user_costs[rows],
                sizes @ model.closing_costs,
                ageing,
                model.discount,
                model.years,
                bridges.statutory_from[rows],
            )
            otherwise[rows] = np.matvec(costs, beliefs).argmin(axis=1)
            for index, look in enumerate(looks[1:], 1):
                likelihood = np.diagonal(look.moves, axis1=1, axis2=2).T
                value, instead[rows, index], chances[rows, index] = value_of_sample_information(
                    beliefs, costs, likelihood
                )
                prices[rows, index] = np.vecdot(sizes @ look.costs, beliefs)
                is_open = look.years is None or 0 in look.years
                savings[rows, index] = (value - prices[rows, index]).clip(0) * is_open
    savings[bridges.statutory_from == 0] = 0  # it is inspected this year anyway
    schedule = bridges.schedule.select(statutory_due=pl.col("due").cast(pl.String), statutory="status")
    return InspectionValues(
        prices.round(2), savings.round(2), 0 * prices, otherwise, instead, chances.round(4)
    ), schedule


def _work_prices(model: Model, bridges: Bridges, rows: np.ndarray) -> Floats:
    assert model.tariff is not None
    stock = bridges.stock
    prices = model.tariff.prices(
        stock.area[rows], stock.on_the_nhs[rows], bridges.cost_factors[bridges.group[rows]]
    )
    for index, work in enumerate(model.options["treat"]):
        if work.name in bridges.may_get:
            prices[~bridges.may_get[work.name][rows], index] = _BARRED
    return prices
