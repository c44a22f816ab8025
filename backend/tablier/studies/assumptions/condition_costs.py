"""Condition in money: what a year in each state costs a bridge's owner, and the road's users."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats
from tablier.inventory import road_use
from tablier.inventory.presets import USUAL_AREA
from tablier.studies import markov
from tablier.studies.assumptions.condition_schema import ConditionCosts
from tablier.studies.stock import Stock

# Users' costs count for at most so many times the owner's, so that one bad figure cannot take the budget.
_CAP = 10


@dataclass(frozen=True)
class UserCosts:
    """A year costs bridge n's users `weights[n] @ days[:, k]` in state k."""

    days: Floats  # (parts, K): of diverted traffic that a year in each state brings, on average
    weights: Floats  # (n, parts): the cost of such a day
    estimated: dict[str, int]
    diversions: Floats  # (2, parts): the days that one is worth if trucks are diverted, and if all traffic is


def owner_areas(costs: ConditionCosts, stock: Stock) -> Floats:
    """Give the deck areas that the owner's costs go by."""
    return (stock.area if stock.has_areas else np.full(stock.area.size, USUAL_AREA)) + (
        costs.owner_fixed_m2 or 0
    )


def daily_costs(
    costs: ConditionCosts, traffic: Floats, trucks: Floats, detour: Floats
) -> tuple[Floats, Floats]:
    """Give what a day of detours costs the trucks, and all the traffic."""
    given: dict[str, Any] = dict(costs)
    car, truck = (
        given[f"{one}_per_km"] + given[f"{one}_per_hour"] / given["speed_kmh"] for one in ("car", "truck")
    )
    for_trucks = traffic * trucks * detour * truck
    return for_trucks, for_trucks + traffic * (1 - trucks) * detour * car


def user_costs(costs: ConditionCosts, stock: Stock, states: list[str]) -> UserCosts:
    """Weigh each bridge by its traffic and its detour. There are no parts if users do not count."""
    owner, posted, closed = (
        markov.per_state(getattr(costs, name) or 0, states, f"condition_costs.{name}")
        for name in ("owner_per_m2", "posting_chance", "closure_chance")
    )
    days = np.array([posted * (costs.posting_days or 0), closed * (costs.closure_days or 0)])
    inventory, estimated = stock.inventory, {}
    if not (costs.users and days.any() and stock.bridges["traffic"].count()):
        return UserCosts(days[:0], np.zeros((stock.area.size, 0)), {}, np.zeros((2, 0)))

    def filled(name: str, values: pl.Series, usual: float | None) -> Floats:
        values = values.filter(stock.is_rated)
        estimated[name] = values.null_count()
        return values.fill_null(values.median() if values.count() else usual).to_numpy()

    weights = np.column_stack(
        daily_costs(
            costs,
            filled("traffic", inventory.bridges["traffic"], 0),
            filled("trucks", road_use.truck_shares(inventory), costs.truck_share),
            filled("detour", road_use.detours_km(inventory), costs.detour_km),
        )
    )
    diversions = np.eye(2)
    if np.linalg.matrix_rank(days) == 1:  # one part then does for both, and the solver's bound is tighter
        blended = weights @ days.sum(axis=1, keepdims=True) / days.sum()
        diversions = weights.sum(axis=0)[:, None] / (blended.sum() or 1)
        weights, days = blended, days.sum(axis=0, keepdims=True)
    if owner.any():
        most = _CAP * owner.sum() * np.maximum(owner_areas(costs, stock), USUAL_AREA)
        excess = np.maximum(weights @ days.sum(axis=1) / most, 1)
        weights, estimated["capped"] = weights / excess[:, None], int((excess > 1).sum())
    return UserCosts(days, weights, {name: count for name, count in estimated.items() if count}, diversions)
