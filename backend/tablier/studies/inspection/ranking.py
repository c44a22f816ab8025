"""This year's inspections over a whole stock, ranked by what they are expected to save."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask, classify
from tablier.engine.inspection.advice import Adviser
from tablier.engine.inspection.knapsack import solve_knapsack
from tablier.engine.inspection.policy import first_year_prices, reprice
from tablier.engine.inspection.problem import distinct
from tablier.engine.inspection.solve import solve
from tablier.i18n import N_
from tablier.progress import Progress
from tablier.studies import rounding
from tablier.studies.inspection.analyses import further_goal
from tablier.studies.inspection.formulation import Bridges
from tablier.studies.inspection.model import Model
from tablier.studies.inspection.result import StockList

_SIZE_RATIO = 2.5  # between the largest and the smallest deck that share a policy, at the least
_MAX_POLICIES, _MAX_STARTS, _CURVE_POINTS = 24, 40, 41
_SLACK = 10  # on the tolerance: it moves the savings by about 2 %, and takes less than half the time
_NEGLIGIBLE = 1e-7  # of a bridge's cost


@dataclass(frozen=True)
class Cohort:
    """Bridges of one group and of like size, with the policy that they share."""

    members: Integers
    adviser: Adviser
    looks: Adviser  # the same plans, charged for the first year's inspections alone
    gap: float


@dataclass(frozen=True)
class InspectionValues:
    """By bridge and inspection, where 0 is none."""

    prices: Floats
    savings: Floats  # net of the price, and of what follows
    follow_ups: Floats
    otherwise: Integers  # by bridge: its work if it is not inspected
    instead: Integers | None = None  # the other work that a result likeliest calls for
    chances: Floats | None = None  # that it does


def rank_stock(model: Model, bridges: Bridges, progress: Progress) -> tuple[StockList, int]:
    """Rank this year's inspections over the stock. Also gives the place of the first in rank."""
    return build_stock_list(model, bridges, list(solve_cohorts(model, bridges, progress)))


def solve_cohorts(model: Model, bridges: Bridges, progress: Progress) -> Iterator[Cohort]:
    """Solve one policy for each cohort of alike bridges."""
    labels = _cohort_of_each(model, bridges)
    count = int(labels.max()) + 1
    for label in range(count):
        members = np.flatnonzero(labels == label)
        areas = bridges.stock.area[members]
        problem = partial(model.problem, bridges.structure(int(members[0])))
        firsts, kinds = distinct(bridges.beliefs[members].round(1))
        counts = np.bincount(kinds)
        common = np.argsort(-counts, kind="stable")[:_MAX_STARTS]
        interest = np.eye(model.years, 1) * counts[common] / counts[common].sum()
        goal = further_goal(bridges.study, bridges.beliefs[members[firsts[common]]], interest, _SLACK)
        pulse = partial(progress, label / count, N_("Planning for each group and size of bridge"))
        solution = solve(problem(np.array([1, np.median(areas)])), goal, pulse=pulse)
        parts, is_look = list(map(problem, np.eye(2))), [kind == "inspect" for kind in model.sequence]
        yield Cohort(
            members,
            Adviser(*((part, reprice(part, solution.policy.plans)) for part in parts)),
            Adviser(*((part, first_year_prices(part, solution.policy, is_look)) for part in parts)),
            solution.rounds[-1].gap,
        )


def _cohort_of_each(model: Model, bridges: Bridges) -> Integers:
    """Size changes the decisions only where some costs follow it and some do not."""
    stock = bridges.stock
    traits: list[Integers | Mask] = [bridges.group, *bridges.may_get.values()]
    if model.tariff is not None:
        traits += model.tariff.price_traits(stock.area, stock.on_the_nhs)
    alike = classify(traits)[1]
    sizes = np.log(np.maximum(stock.area, 1)) * (model.uses(0) and model.uses(1))
    low, high = np.quantile(sizes, [0.002, 0.998])
    most = max(_MAX_POLICIES // np.unique(bridges.group).size, 1)
    bands = int(np.clip(np.ceil((high - low) / np.log(_SIZE_RATIO)), 1, most))
    return classify([alike, np.searchsorted(np.linspace(low, high, bands + 1)[1:-1], sizes)])[1]


def build_stock_list(model: Model, bridges: Bridges, policies: list[Cohort]) -> tuple[StockList, int]:
    """Value each inspection on each bridge, and fund the best within the budget."""
    count, inspections = bridges.stock.area.size, model.options["inspect"]
    prices, savings, follow_ups = np.zeros((3, count, len(inspections)))
    otherwise = np.zeros(count, np.int64)
    for cohort in policies:
        rows = cohort.members
        sizes = np.column_stack([np.ones(rows.size), bridges.stock.area[rows]])
        found = _inspection_values(model, cohort, bridges.beliefs[rows], sizes)
        prices[rows], savings[rows], follow_ups[rows], otherwise[rows] = found

    gap = max(one.gap for one in policies)
    worth = InspectionValues(prices, savings, follow_ups, otherwise)
    return fund_inspections(model, bridges, worth, pl.DataFrame(), policies=len(policies), gap=gap)


def fund_inspections(
    model: Model, bridges: Bridges, worth: InspectionValues, more: pl.DataFrame, **fields: float
) -> tuple[StockList, int]:
    """Fund the best inspections within the budget. `more` has further fields of each bridge."""
    prices, savings, follow_ups, budget = (
        worth.prices,
        worth.savings,
        worth.follow_ups,
        bridges.study.inspection_budget,
    )
    chosen = solve_knapsack(prices + follow_ups, savings, np.inf if budget is None else budget)
    curve = chosen if budget is None else solve_knapsack(prices + follow_ups, savings, np.inf)
    is_funded, each = chosen.options > 0, np.arange(len(prices))
    options = np.where(is_funded, chosen.options, savings.argmax(axis=1))
    price, follow_up, saving = (table[each, options] for table in (prices, follow_ups, savings))
    looks, works = (
        pl.Series([None, *(one.name for one in model.options[kind][1:])], dtype=pl.String)
        for kind in ("inspect", "treat")
    )
    table = bridges.stock.bridges.select(
        "name",
        "year_rated",
        *more,
        bridge="id",
        rating="state",
        inspection=looks.gather(options),
        price=price,
        follow_up=follow_up,
        saving=saving,
        funded=is_funded,
        otherwise=works.gather(worth.otherwise),
    )
    if worth.instead is not None and worth.chances is not None:
        table = table.with_columns(
            instead=works.gather(worth.instead[each, options]), chance=worth.chances[each, options]
        )
    order = np.lexsort((-saving, ~is_funded))
    budgets = np.linspace(0, curve.spent[-1], _CURVE_POINTS)
    stock = StockList.model_validate(
        {
            "bridges": table[order].to_dicts(),
            "funded_count": is_funded.sum(),
            "spent": rounding.cents((price + follow_up)[is_funded].sum()),
            "saving": rounding.cents(saving[is_funded].sum()),
            "most_saving": rounding.cents(chosen.most_saving),
            "follow_ups": rounding.cents(follow_up[is_funded].sum()),
            "budgets": rounding.cents(budgets),
            "savings": rounding.cents(np.interp(budgets, curve.spent, curve.saved)),
            **fields,
            "areas_estimated": bridges.stock.areas_missing if model.uses(1) else 0,
        }
    )
    return stock, int(order[0])


def _inspection_values(
    model: Model, cohort: Cohort, beliefs: Floats, sizes: Floats
) -> tuple[Floats, Floats, Floats, Integers]:
    """By bridge and inspection: its price, its saving and the price of what follows. Then the blind work."""
    adviser = cohort.adviser
    last = adviser.end_of_inspections(0)
    first = adviser.choice(0, beliefs, sizes)
    blind = (adviser.choice(last, beliefs, sizes) if last else first).costs[:, :1]
    savings = blind - first.costs
    savings = np.where((savings > _NEGLIGIBLE * blind) & (np.arange(savings.shape[1]) > 0), savings, 0)
    follow_ups = cohort.looks.continuation_costs(0, beliefs, sizes, first.plans)
    follow_ups[:, 0] = 0
    treats = last + 1 < len(model.sequence)
    work = adviser.choice(last + 1, beliefs, sizes).best if treats else np.zeros(len(beliefs), np.int64)
    return first.direct_costs.round(2), savings.round(2), follow_ups.round(2), work
