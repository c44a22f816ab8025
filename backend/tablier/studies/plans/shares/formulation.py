"""Checks a completed fleet study, and states it in the engine's arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.shares.problem import Budget, FleetProblem, Limits, Repairs
from tablier.errors import bad_input, quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.scales import Scale
from tablier.studies import markov
from tablier.studies.assumptions.resolver import require
from tablier.studies.assumptions.treatments import Tariff
from tablier.studies.fleet.schema import FleetStudy, Group, Stock
from tablier.studies.plans.method import needs_the_bridges
from tablier.studies.plans.schema import check_inflation, missing_areas_error
from tablier.studies.plans.targets import Target, targets_of
from tablier.studies.saved_matrix import SavedMatrix

MAX_UNKNOWNS = 100_000
_NO_COST = 1e-9  # for a whole group; dividing by less can overflow


@dataclass(frozen=True)
class Formulation:
    problem: FleetProblem
    states: list[str]
    poor: Mask
    group_names: list[str | None]
    bridges: Integers
    independent_bridges: Integers  # how many equal bridges would vary as much as these do
    repair_names: list[str]
    limit_rows: list[Target]
    saved: SavedMatrix | None  # whose resamples widen the bands

    @property
    def unknowns(self) -> int:
        return self.problem.years * self.problem.option_cost.size


def build_problem(
    study: FleetStudy, scale: Scale | None = None, saved: SavedMatrix | None = None
) -> Formulation:
    """State a fleet study that is known by its shares as a linear programme's arrays."""
    states = require(study.states, "states")
    markov.check_distinct(states, "states")
    years = require(study.years, "years")
    check_inflation(study.inflation, years)
    places = [f"groups[{index}]." for index in range(len(study.groups))] if study.groups else [""]
    parts: Sequence[Stock] = study.groups if study.groups else (study,)
    stocks = list(zip(places, parts, strict=True))

    if study.deterioration is not None:  # checked even if every group has its own
        markov.stochastic_matrix(study.deterioration, states, "deterioration")
    matrices = np.array([_matrix(study, stock, states, place) for place, stock in stocks])
    shares = np.array([_initial_shares(stock, states, place) for place, stock in stocks])
    bridges = np.array([require(stock.bridges, place + "bridges") for place, stock in stocks])
    by_area = study.weight_by == "deck-area"
    sizes = _areas(stocks) if by_area else bridges
    spreads = np.array([(stock.deck_area_spread or 0) * by_area for _place, stock in stocks])
    weights = sizes / sizes.sum()
    penalties = markov.per_state(require(study.penalties, "penalties"), states, "penalties")
    repairs, repair_names = _repairs(study, states, stocks, bridges)
    limit_rows = targets_of(study, scale, weights @ shares, penalties)
    for target in (one for one in limit_rows if one.scope):
        raise needs_the_bridges(f"{target.field}.scope")
    limits = Limits(
        np.reshape([one.signs for one in limit_rows], (-1, len(states))),
        np.reshape([one.bounds for one in limit_rows], (-1, years)).T,
    )
    formulation = Formulation(
        problem=FleetProblem(
            group_weights=weights,
            initial_shares=shares,
            deterioration=matrices,
            repairs=repairs,
            limits=limits,
            penalties=penalties,
            years=years,
            discount_rate=require(study.discount_rate, "discount_rate"),
            inflation=study.inflation,
            budget=_budget(study, years),
            objective=study.objective,
            planning=study.planning,
        ),
        states=states,
        poor=markov.membership(require(study.poor_states, "poor_states"), states, "poor_states") > 0,
        group_names=[group.name for group in study.groups] if study.groups else [None],
        bridges=bridges,
        independent_bridges=np.maximum(np.rint(bridges / (1 + spreads**2)), 1).astype(np.int64),
        repair_names=repair_names,
        limit_rows=limit_rows,
        saved=saved,
    )
    if formulation.unknowns > MAX_UNKNOWNS:
        message = _(
            "The study has {found} unknowns, and the most is {most}. Use fewer years, groups or treatments.",
            found=number(formulation.unknowns),
            most=number(MAX_UNKNOWNS),
        )
        raise bad_input(message, field="years")
    return formulation


def _initial_shares(stock: Stock, states: list[str], place: str) -> Floats:
    field = place + "initial_shares"
    return markov.distribution(require(stock.initial_shares, field), states, field)


def _matrix(study: FleetStudy, stock: Stock, states: list[str], place: str) -> Floats:
    field = "deterioration" if stock.deterioration is None else place + "deterioration"
    rows = study.deterioration if stock.deterioration is None else stock.deterioration
    return markov.stochastic_matrix(require(rows, field), states, field)


def _areas(stocks: list[tuple[str, Stock]]) -> Floats:
    for place, stock in stocks:
        if stock.deck_area_m2 is None:
            raise missing_areas_error(place + "deck_area_m2")
    return np.array([stock.deck_area_m2 for _place, stock in stocks], dtype=float)


def _treatments(study: FleetStudy, states: list[str]) -> dict[str, markov.Treatment]:
    """Treatments and strategies alike, by their place in the study."""
    listed = study.treatments if study.strategies else require(study.treatments, "treatments")
    found = {f"treatments[{index}]": treatment for index, treatment in enumerate(listed or [])}
    for index, strategy in enumerate(study.strategies or []):
        field = f"strategies[{index}]"
        if treatment := markov.as_treatment(strategy, _matrix(study, study, states, ""), states, field):
            found[field] = treatment
    markov.check_distinct([treatment.name for treatment in found.values()], "treatments")
    return {field: treatment for field, treatment in found.items() if treatment.used}


def _repairs(
    study: FleetStudy, states: list[str], stocks: list[tuple[str, Stock]], bridges: Integers
) -> tuple[Repairs, list[str]]:
    factors = np.array([stock.cost_factor if isinstance(stock, Group) else 1 for _place, stock in stocks])
    names, sources, results, costs = [], [], [], []
    treatments = _treatments(study, states)
    tariff = Tariff.of(treatments, states)
    areas = _areas(stocks) / bridges if tariff.cost_per_m2.any() else np.zeros(bridges.size)
    prices = bridges[:, None, None] * tariff.prices(areas, cost_factor=factors)  # as of the mean bridge
    for option, (field, treatment) in enumerate(treatments.items(), 1):
        # An office's rules and years of design are set aside, as its other terms for bridges are.
        if (name := treatment.needs_the_bridges) and (name == "scope" or study.assumptions is None):
            raise needs_the_bridges(f"{field}.{name}")
        cost = prices[:, option]
        for source, outcome in markov.outcomes(treatment, states, field).items():
            names.append(treatment.name)
            sources.append(source)
            results.append(outcome)
            costs.append(np.where(cost[:, source] < _NO_COST, 0, cost[:, source]))
    repairs = Repairs(
        state=np.array(sources, dtype=np.int64),
        outcome=np.array(results).reshape(len(names), len(states)),
        cost=np.array(costs).reshape(len(names), len(stocks)).T,
    )
    return repairs, names


def _budget(study: FleetStudy, years: int) -> Budget | None:
    budget = study.budget
    if budget is None:
        return None
    if budget.rule == "at-least" and study.objective == "least-budget":
        message = _(
            "An allowance fixes the budget that {objective} looks for. Remove one of the two.",
            objective=quoted(study.objective),
        )
        raise bad_input(message, field="budget.rule")
    if budget.per_year is not None:
        return Budget(markov.per_year(budget.per_year, years, "budget.per_year"), budget.rule)
    if study.planning == "year-by-year":
        message = _(
            "Years planned alone cannot share an envelope. Plan the whole horizon, or budget by year."
        )
        raise bad_input(message, field="budget.total")
    return Budget(np.array([budget.total], dtype=float), budget.rule, is_envelope=True)
