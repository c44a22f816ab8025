"""A completed study, checked against the bridges that it is about."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask
from tablier.engine.inspection.beliefs import forward_filter, off_by_one_likelihood
from tablier.errors import bad_input, quoted
from tablier.i18n import _
from tablier.inventory.id_hints import with_id_hint
from tablier.inventory.model import COMPONENTS
from tablier.inventory.statutory import statutory_schedule
from tablier.studies import markov
from tablier.studies.assumptions.condition_costs import user_costs
from tablier.studies.assumptions.deterioration import group_matrices
from tablier.studies.assumptions.groups import Grouping
from tablier.studies.assumptions.resolver import needs_an_inventory, require
from tablier.studies.assumptions.rules import Rules
from tablier.studies.inspection.model import Model, Structure, model_of, model_of_file, used_treatments
from tablier.studies.inspection.pomdp_file import read_pomdp
from tablier.studies.inspection.schema import InspectionStudy
from tablier.studies.markov import Treatment
from tablier.studies.plans.schema import missing_areas_error
from tablier.studies.stock import Stock

_FOR_STOCKS = (
    "bridge",
    "group_by",
    "groups",
    "inspection_budget",
    "rating_accuracy",
    "statutory_months",
    "statutory_date",
    "condition_costs",
)
_FOR_FILES = {"kind", "name", "seed", "pomdp", "belief", "years", "start_year", "currency", "tolerance"}
_FOR_FILES |= {"time_limit_seconds", "analyses", "units"}


@dataclass(frozen=True)
class Bridges:
    """The rated ones of an inventory."""

    study: InspectionStudy
    stock: Stock
    grouping: Grouping | None
    ageing: Floats  # by group
    cost_factors: Floats

    @cached_property
    def group(self) -> Integers:
        return self.grouping.members if self.grouping else np.zeros(self.stock.area.size, np.int64)

    @cached_property
    def may_get(self) -> dict[str, Mask]:
        """For each treatment that some bridges may not get at their latest ratings, those that may."""
        treatments = used_treatments(self.study)
        rules = Rules.on(self.stock, treatments, self.study.states or [], self.study.start_year or 0)
        is_open = ~rules.closed(today=True)
        return {
            one.name: self.stock.within(one.scope, f"{field}.scope")
            & self._treats_the_worst(one)
            & is_open[:, option]
            for option, (field, one) in enumerate(treatments.items(), 1)
            if one.scope or one.not_on or one.effect is None
        }

    def _treats_the_worst(self, treatment: Treatment) -> Mask:
        """Mark the bridges on which a work treats every component that stands at the overall rating.

        On no other does it change that rating.
        """
        treated, rows = treatment.effects or {}, self.stock.bridges
        if treatment.effect is not None:
            return np.ones(rows.height, dtype=bool)
        at_worst = {name: (rows[name] == rows["state"]).fill_null(False).to_numpy() for name in COMPONENTS}
        fits = ~np.any([marks for name, marks in at_worst.items() if name not in treated], axis=0)
        return np.asarray(fits & (np.any([*at_worst.values()], axis=0) | (len(treated) >= 3)))

    @cached_property
    def user_costs(self) -> Floats:
        """(n, K): of a year in each state."""
        states, costs = self.study.states or [], self.study.condition_costs
        if costs is None:
            return np.zeros((self.stock.area.size, len(states)))
        users = user_costs(costs, self.stock, states)
        return users.weights @ users.days

    @cached_property
    def all_statutory(self) -> pl.DataFrame:
        """Every kind of statutory inspection of these bridges."""
        at = require(self.study.statutory_date, "statutory_date")
        schedule = statutory_schedule(self.stock.inventory, self.study.statutory_months or 0, at)
        return schedule.filter(pl.col("id").is_in(self.stock.bridges["id"].implode()))

    @cached_property
    def schedule(self) -> pl.DataFrame:
        """Each bridge's routine inspection, which alone reveals its state."""
        return self.all_statutory.filter(kind="routine")

    @cached_property
    def statutory_from(self) -> Integers:
        """The year of each bridge's next statutory inspection, from 0."""
        return np.asarray((self.schedule["months_left"] // 12).clip(0).to_numpy(), np.int64)

    def _statutory_years(self, index: int) -> list[int]:
        if self.study.statutory_months is None:
            return []
        months, left = self.schedule.select("months", "months_left").row(index)
        return sorted(
            {month // 12 + 1 for month in range(max(left, 0), 12 * (self.study.years or 0), months)}
        )

    @cached_property
    def beliefs(self) -> Floats:
        """(n, K): the chance of each true state as the plan begins."""
        states, places = self.study.states or [], self.stock.bridges.select("id").with_row_index("place")
        visits = self.stock.inventory.inspections.drop_nulls("state").join(
            places, on="id", maintain_order="left"
        )
        ago = (self.study.start_year or 0) - visits["date"].dt.year()
        if self.study.statutory_months is not None:  # the plan starts on the day that they are counted at
            ago = ((self.study.statutory_date - visits["date"]).dt.total_days() // 365).clip(0)
        # An undated rating is older than the dated ones, and is today's if it stands alone.
        visits = visits.with_columns(ago=ago).with_columns(
            pl.col("ago").backward_fill().over("id").fill_null(0)
        )
        return forward_filter(
            self.ageing,
            self.group,
            off_by_one_likelihood(len(states), self.study.rating_accuracy or 1),
            visits["place"].to_numpy().astype(np.int64),
            markov.rating_places(visits["state"], states),
            visits["ago"].to_numpy(),
        )

    def structure(self, index: int) -> Structure:
        """Describe one of the bridges as a structure to plan for."""
        row, group = self.stock.bridges.row(index, named=True), self.group[index]
        return Structure(
            bridge=row["id"],
            name=row["name"],
            group=self.grouping.names[group] if self.grouping else None,
            rating=row["state"],
            year_rated=row["year_rated"],
            deck_area_m2=self.stock.area[index] if self.stock.has_areas else None,
            belief=self.beliefs[index].tolist() if self.study.rating_accuracy else [],
            deterioration=self.ageing[group].tolist(),
            cost_factor=self.cost_factors[group],
            on_the_nhs=self.stock.on_the_nhs[index],
            user_costs=self.user_costs[index].tolist() if self.user_costs[index].any() else [],
            statutory_years=self._statutory_years(index),
            barred=[name for name, allowed in self.may_get.items() if not allowed[index]],
        )


@dataclass(frozen=True)
class Formulation:
    study: InspectionStudy
    model: Model
    structure: Structure | None  # None if it is to be the first in rank
    bridges: Bridges | None = None
    has_rewards: bool = False


def check_fields(study: InspectionStudy, stock: Stock | None) -> None:
    """Refuse the fields that do not go with a .POMDP file, or that need a missing inventory."""
    if study.pomdp is not None:
        for field in sorted(study.model_dump(exclude_defaults=True).keys() - _FOR_FILES):
            raise bad_input(_("A .POMDP file is the whole model. Leave this field out."), field=field)
        if study.analyses:
            message = _("A .POMDP file does not tell inspections from treatments. Leave the analyses out.")
            raise bad_input(message, field="analyses")
    elif stock is None:
        for field in (name for name in _FOR_STOCKS if getattr(study, name) is not None):
            raise needs_an_inventory(field)
        for field in (field for field, one in used_treatments(study).items() if one.scope):
            raise needs_an_inventory(f"{field}.scope")
        if "stock" in study.analyses:
            raise needs_an_inventory("analyses")


def build_problem(study: InspectionStudy, stock: Stock | None, grouping: Grouping | None) -> Formulation:
    """Check a completed study against its stock, and find the structure to plan for."""
    if study.pomdp is not None:
        file = read_pomdp(study.pomdp)
        belief = (
            file.start if study.belief is None else markov.distribution(study.belief, file.states, "belief")
        )
        start = Structure(belief=belief.tolist(), deterioration=np.eye(belief.size).tolist())
        return Formulation(
            study, model_of_file(file, require(study.years, "years")), start, None, file.has_rewards
        )

    if study.assumptions is None:
        markov.refuse_effects_alone(used_treatments(study))
    model = model_of(study)
    bridges = None
    if stock is not None and (study.ranks_the_stock or study.bridge is not None):
        bridges = Bridges(study, stock, grouping, *group_matrices(study, model.states, grouping))
        markov.rating_places(stock.inventory.inspections["state"].drop_nulls(), model.states)
        stock.years_since_rated(require(study.start_year, "start_year"))
        bridges.may_get  # noqa: B018 - for its checks
    if bridges is not None and study.ranks_the_stock:
        _check_ranking(model, bridges)
    elif study.inspection_budget is not None:
        message = _("A budget is for the list of the whole stock. Rank the whole stock, or leave it out.")
        raise bad_input(message, field="inspection_budget")
    structure = _structure(study, model, stock, bridges)
    if structure is None and study.deck_area_m2 is not None:
        raise bad_input(
            _("This goes with {other}. Add that, or leave this out.", other="bridge"), field="deck_area_m2"
        )
    if structure and structure.deck_area_m2 is None and model.uses(1):
        raise missing_areas_error("deck_area_m2")
    return Formulation(study, model, structure, bridges)


def _check_ranking(model: Model, bridges: Bridges) -> None:
    if model.sequence[0] != "inspect":
        message = _(
            "The list of the whole stock needs a year that starts with an inspection. Or choose a bridge."
        )
        raise bad_input(message, field="sequence")
    if model.uses(1) and not bridges.stock.has_areas:
        raise missing_areas_error("deck_area_m2")


def _structure(
    study: InspectionStudy, model: Model, stock: Stock | None, bridges: Bridges | None
) -> Structure | None:
    own: dict[str, object] = {} if study.deck_area_m2 is None else {"deck_area_m2": study.deck_area_m2}
    if study.belief is not None:
        own["belief"] = markov.distribution(study.belief, model.states, "belief").tolist()
    if bridges is not None and study.bridge is not None:
        return bridges.structure(_place(bridges.stock, study.bridge)).model_copy(update=own)
    if bridges is not None and study.belief is None:
        return None
    ageing = markov.stochastic_matrix(
        require(study.deterioration, "deterioration"), model.states, "deterioration"
    )
    typical = float(np.median(stock.area)) if stock and stock.has_areas and model.uses(1) else None
    require(study.belief, "belief")
    return Structure.model_validate({"deterioration": ageing.tolist(), "deck_area_m2": typical} | own)


def _place(stock: Stock, bridge: str) -> int:
    place = stock.bridges["id"].index_of(bridge)
    if place is None:
        message = _("{id} is not among the study’s rated bridges. Check the id.", id=quoted(bridge))
        raise bad_input(with_id_hint(message, bridge, stock.bridges["id"]), field="bridge")
    return place
