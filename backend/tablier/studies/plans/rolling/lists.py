"""The lists of a rolling programme: named works, bridges left out, major bridges and outlooks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from tablier.engine.arrays import Floats, Integers, Mask, classify
from tablier.engine.rolling.outlook import next_works, work_effects
from tablier.engine.rolling.solve import Programme
from tablier.engine.works.effects import Candidates, Effects
from tablier.engine.works.payments import Works
from tablier.studies.plans import fixed_works, work_list
from tablier.studies.plans.fixed_works import FixedWorks
from tablier.studies.plans.rolling.model import RollingModel
from tablier.studies.programme.result import LaterWork, LeftOut, MajorBridge, Work

_WORTH_TELLING = 0.05  # the chance of a later work


@dataclass(frozen=True)
class RollingLists:
    model: RollingModel
    decided: FixedWorks
    programme: Programme

    @cached_property
    def schedules(self) -> Integers:
        """(n, years): the firm works, then the later ones that are committed."""
        allocation, problem = self.programme.allocation, self.programme.allocation.problem
        schedules = problem.ledger.required[:, : self.model.formulation.study.years].astype(np.int64)
        schedules[:, : problem.firm_years] = allocation.schedules.options[allocation.chosen]
        return schedules

    def works(self) -> list[Work]:
        """List the named works: by year, and the dearest first."""
        formulation, allocation = self.model.formulation, self.programme.allocation
        problem, firm = allocation.problem, allocation.problem.firm_years
        bridge, year = np.nonzero(self.schedules)
        planned = Works.on(problem.ledger, bridge, year, self.schedules[bridge, year])
        stakes = work_effects(problem, bridge, self.schedules[bridge], year, work_list.OUTLOOK_YEARS)
        benefit, in_money = stakes.benefit_parts.sum(axis=1), {}
        if formulation.users is not None:
            present_cost = np.where(planned.cost > 0, planned.cost * problem.ledger.discounts[year], np.nan)
            in_money = {
                "user_benefit": pl.Series(work_list.significant(stakes.benefit_parts[:, 1:].sum(axis=1))),
                "benefit_cost": pl.Series((benefit / present_cost).round(3), nan_to_null=True),
            }
        effects = Effects(benefit, stakes.applies, stakes.with_it, stakes.without_it)
        instead = pl.DataFrame(
            {
                "treatment": pl.Series(formulation.treatments).gather(stakes.instead),
                "year": stakes.instead_year + 1,
                "cost": stakes.instead_cost.round(2),
            }
        ).select(
            pl.when(pl.lit(pl.Series(stakes.instead > 0)) & pl.lit(pl.Series(year < firm))).then(
                pl.struct(pl.all())
            )
        )
        after = pl.Series(formulation.states).gather(stakes.rating_after)
        return work_list.listed_works(
            formulation,
            self.decided,
            problem.ledger,
            planned,
            bridge,
            effects,
            rating_after=after,
            instead=instead.to_series(),
            **in_money,
        )

    def unfunded(self) -> list[LeftOut]:
        """List the poor or urgent bridges that have no named work, the worst first."""
        formulation, problem = self.model.formulation, self.programme.allocation.problem
        ledger, is_urgent = problem.ledger, fixed_works.urgent_mask(formulation)
        bridges = np.flatnonzero(
            (formulation.poor[formulation.rating] | is_urgent) & ~self.schedules.any(axis=1)
        )
        bridges = bridges[np.lexsort((-ledger.weight[bridges], -formulation.rating[bridges]))]
        best, merit = self._called_for(bridges)
        is_major = best.cost > ledger.ceilings[0][ledger.kind[bridges], 0, best.option]
        can_pay = problem.rules.span[:, : problem.firm_years].max(axis=1) > 0
        reasons = {
            "forbidden": np.isin(bridges, self.decided.restricted),
            "no-treatment": best.option == 0,
            "too-large": ~can_pay[problem.rules.of[bridges], best.option] | (is_major & is_urgent[bridges]),
            "no-weight": (best.benefit == 0) & ~is_urgent[bridges],
            "no-room": (merit > 1.02) | is_urgent[bridges],
        }
        return work_list.left_out(
            formulation, bridges, best, np.select([*reasons.values()], [*reasons], "outbid")
        )

    def major_bridges(self) -> tuple[list[MajorBridge], list[LeftOut]]:
        """List the bridges whose next work is more than a year may pay, and those that cannot be funded."""
        formulation, problem = self.model.formulation, self.programme.allocation.problem
        ledger, each = problem.ledger, np.arange(problem.origin.size)
        dearest = (
            ledger.fixed_cost.max(axis=(1, 2))[ledger.kind]
            + ledger.area * ledger.area_cost.max(axis=(1, 2))[ledger.kind]
        )
        bridges = each[dearest > ledger.ceilings[0][:, 0].min(axis=1)[ledger.kind]]
        bridges = bridges[np.argsort(-ledger.area[bridges], kind="stable")]
        best, _merit = self._called_for(bridges)
        is_named, year = self.schedules[bridges].any(axis=1), (self.schedules[bridges] > 0).argmax(axis=1)
        option = np.where(is_named, self.schedules[bridges, year], best.option)
        cost, ceiling = (
            Works.on(ledger, bridges, year, option).cost,
            ledger.ceilings[0][ledger.kind[bridges], year, option],
        )
        extra = np.where(is_named, 0, np.maximum(cost - ledger.spread * ceiling, 0))
        table = work_list.named(formulation, bridges).with_columns(
            treatment=pl.Series(formulation.treatments).gather(option),
            cost=cost.round(2),
            years_to_pay=pl.Series(np.ceil(cost / np.where(ceiling > 0, ceiling, np.nan))).cast(
                pl.Int64, strict=False
            ),
            extra_funding=extra.round(2),
            year=pl.Series(np.where(is_named, year + 1, np.nan)).cast(pl.Int64, strict=False),
            share_of_area=ledger.area[bridges] / ledger.area.sum(),
        )
        unpaid = Candidates(*(values[extra > 0] for values in vars(best).values()))
        too_large = work_list.left_out(
            formulation, bridges[extra > 0], unpaid, np.full(unpaid.cost.size, "too-large")
        )
        return work_list.records(MajorBridge, table.filter(cost > ceiling + 0.01)), too_large

    def outlooks(self) -> list[LaterWork]:
        """Gather the bridges whose next works look alike."""
        formulation = self.model.formulation
        found = next_works(self.programme, formulation.study.years or 0)
        percent = np.rint(100 * found.chance).astype(np.int64)
        first, alike = classify([found.option, percent, *found.years.T, found.rating])
        ids = pl.DataFrame({"outlook": alike[found.of], "id": formulation.stock.bridges["id"]})
        return [
            LaterWork(
                bridges=bridges,
                treatment=formulation.treatments[found.option[row]],
                chance=percent[row] / 100,
                from_year=found.years[row, 0] + 1,
                to_year=found.years[row, 1] + 1,
                rating=formulation.states[found.rating[row]],
            )
            for outlook, bridges in ids.group_by("outlook").agg("id").sort("outlook").iter_rows()
            if found.chance[row := first[outlook]] >= _WORTH_TELLING
        ]

    def _called_for(self, bridges: Integers) -> tuple[Candidates, Floats]:
        """Find the first-year work that each rating calls for, whatever its size, and its gain over price.

        For a poor bridge it is the cheapest that mends it. For another it is the best buy.
        """
        problem, relaxed = self.programme.allocation.problem, self.programme.relaxed
        ledger, schedules, formulation = problem.ledger, relaxed.units.schedules, self.model.formulation
        options, kind = np.arange(ledger.options), ledger.kind[bridges]
        now = schedules.places_of(np.eye(problem.firm_years, 1, dtype=np.int64).T * options[:, None])
        cost = ledger.fixed_cost[kind, 0] + ledger.area[bridges, None] * ledger.area_cost[kind, 0]
        penalties = schedules.penalty[problem.origin[bridges, None], now]
        gains = penalties[:, :1] - penalties
        may_get: Mask = ledger.allowed[kind].any(axis=1) & (
            schedules.chance[problem.origin[bridges, None], now, 0] >= 0.5
        )
        mends = (
            may_get & self.model.mends_today[bridges] & formulation.poor[formulation.rating[bridges], None]
        )
        by_ratio = np.where(
            may_get, np.matvec(gains, problem.weights[bridges]) / np.maximum(cost, 0.01), 0
        ).argmax(axis=1)
        option = np.where(mends.any(axis=1), np.where(mends, cost, np.inf).argmin(axis=1), by_ratio)
        rows, cohort = np.arange(bridges.size), relaxed.cohort[bridges]
        price = np.vecdot(ledger.draws_on[kind, option], relaxed.relaxation.prices.money[:, 0])
        part = (
            problem.size[bridges]
            / (relaxed.units.fraction * relaxed.units.size[relaxed.units.cohorts.unit])[cohort]
        )
        gain = part * (relaxed.values.firm[cohort, 0] - relaxed.values.firm[cohort, now[option]])
        benefit = np.vecdot(gains[rows, option], problem.weights[bridges])
        return Candidates(0 * rows, option, cost[rows, option], benefit, price), gain / np.maximum(
            price * cost[rows, option], 1e-100
        )
