"""States a study on the rolling model, which budget plans and programmes share."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tablier.engine.arrays import Floats, Integers, Mask, classify, totals
from tablier.engine.rolling.chain import Chain
from tablier.engine.rolling.problem import Limits, RollingProblem
from tablier.inventory.scales import Scale
from tablier.studies import markov, rounding
from tablier.studies.plans.bridges import Formulation
from tablier.studies.plans.fixed_works import helpful_options
from tablier.studies.plans.result import CostsAvoided, LimitCourse
from tablier.studies.plans.schema import PlanStudy
from tablier.studies.plans.targets import Target, targets_of

STALE_YEARS = 6
_MISS_WEIGHT = 10  # a share beyond a limit counts this many times the step in penalty across that limit


@dataclass(frozen=True)
class RollingModel:
    formulation: Formulation
    problem: RollingProblem  # before any work is fixed
    targets: list[Target]
    today: Floats  # (L,): the left side of each
    state: Integers  # (n,): each bridge's, at its latest ratings

    @classmethod
    def of(cls, formulation: Formulation, study: PlanStudy, scale: Scale | None) -> Self:
        """Add the ageing of each bridge, its prices by rating, and the limits of `study`."""
        own, ledger, stock, rating = (
            formulation.study,
            formulation.problem,
            formulation.stock,
            formulation.rating,
        )
        by_area, group, joint = own.weight_by != "count", ledger.matrix[ledger.kind], formulation.joint
        size = ledger.area if by_area else np.ones(rating.size)
        targets = targets_of(
            study, scale, totals(rating, size, len(formulation.states)) / size.sum(), ledger.penalties
        )
        scopes = np.array([stock.within(one.scope, f"{one.field}.scope") for one in targets], bool).reshape(
            -1, rating.size
        )
        signs = np.reshape([one.signs for one in targets], (-1, ledger.penalties.size))
        bounds = np.reshape([one.bounds for one in targets], (-1, own.years or 1))
        bounds = np.pad(bounds, ((0, 0), (0, ledger.years - bounds.shape[1])), "edge")
        bounds = np.pad(bounds, ((0, 0), (0, ledger.discounts.size - ledger.years)), constant_values=np.inf)
        steps = np.array([_penalty_step(one, ledger.penalties) for one in targets])

        factor = np.unique(formulation.cost_factors, return_inverse=True)[1][group]
        priced, tariff = classify([factor, *formulation.tariff.price_traits(stock.area, stock.on_the_nhs)])
        factors = formulation.cost_factors[group[priced]]
        tariffs = np.stack(
            formulation.tariff.linear_terms(stock.area[priced], stock.on_the_nhs[priced], factors), axis=1
        )
        penalties, weights = ledger.penalties[None], ledger.weight[:, None]
        if users := formulation.users:
            penalties, weights = np.vstack([penalties, users.days]), np.hstack([weights, users.weights])
        if joint is None:
            ageing, state, chain = group, rating, _chain(formulation, penalties)
            started, origin = classify(
                [ageing, np.unique(ledger.start, axis=0, return_inverse=True)[1][ledger.kind]]
            )
            origins = ledger.start[ledger.kind[started]]
        else:
            ageing, state = joint.ageing, joint.state
            chain = joint.chain(
                own, [one for one in own.treatments or [] if one.used], penalties, formulation.poor
            )
            started, origin = classify([ageing, state, formulation.waited])
            origins = joint.origins(started, formulation.waited[started])
        firm_years = own.firm_years or own.years or 0
        problem = RollingProblem(
            ledger=ledger,
            chain=chain,
            firm_years=firm_years,
            least_chance=own.min_chance_to_apply or 0,
            urgent_years=firm_years,
            limits=Limits(signs, scopes, bounds, _MISS_WEIGHT * steps * (scopes @ ledger.weight)),
            price_levels=(1 + own.inflation) ** np.arange(float(ledger.years)),
            tariffs=tariffs if np.ptp(tariffs, axis=3).any() else tariffs[..., :1].copy(),
            origins=origins,
            origin_ageing=ageing[started],
            tariff=tariff,
            origin=origin,
            weights=weights,
            by_area=by_area,
        )
        today = np.vecdot(scopes * size, signs[:, rating]) / (scopes @ size)
        return cls(formulation, problem, targets, today, state)

    @property
    def mends_today(self) -> Mask:
        """(n, O): the options that mend each bridge at its latest rating."""
        return np.asarray(self.problem.chain.mends[self.problem.ageing, :, self.state])

    @property
    def stale_ratings(self) -> int:
        study = self.formulation.study
        waited = self.formulation.stock.years_since_rated(study.start_year or 0)
        return int((waited > STALE_YEARS).sum()) if study.assumptions is not None else 0

    def costs_avoided(
        self, by_part: Floats, idle_by_part: Floats, cost_by_year: Floats
    ) -> CostsAvoided | None:
        """Set a plan's penalty against that of doing nothing, part by part, if those are money."""
        if (users := self.formulation.users) is None:
            return None
        owner, *others = idle_by_part - by_part
        return CostsAvoided(
            spent=rounding.cents(cost_by_year @ self.problem.ledger.discounts[: cost_by_year.size]),
            owner=rounding.cents(owner),
            users=rounding.cents(sum(others)),
            years=self.problem.horizon,
            estimated=users.estimated,
        )

    def limit_courses(self, values: Floats, allowed: Floats | float) -> list[LimitCourse]:
        """Write up the left sides of the limits, (L, H). A miss within `allowed` is not counted."""
        misses = values - self.problem.limits.bounds
        misses = np.where(misses > allowed, misses, 0)
        return [
            target.course(*own) for target, *own in zip(self.targets, self.today, values, misses, strict=True)
        ]


def _chain(formulation: Formulation, penalties: Floats) -> Chain:
    ledger, first, states = formulation.problem, formulation.study.first, formulation.states
    helps, lifts = helpful_options(formulation)
    urgent = markov.membership(first.states if first else [], states, "first.states") > 0

    def for_each_group(values: Mask) -> Mask:
        return np.repeat(values[None], len(ledger.moves), axis=0)

    return Chain(
        moves=(ledger.moves,),
        rating=np.tile(np.arange(len(states)), (len(ledger.moves), 1)),
        penalties=np.tile(penalties, (len(ledger.moves), 1, 1)),
        applies=for_each_group(formulation.listed),
        mends=for_each_group(np.where(lifts.any(axis=0), lifts, helps)),
        urgent=for_each_group(urgent),
    )


def _penalty_step(target: Target, penalties: Floats) -> float:
    """From the best rating on a limit's wrong side to the worst on its right side."""
    wrong = target.signs > target.signs.min()
    step = (
        penalties[wrong].min(initial=np.inf) - penalties[~wrong].max() if target.states else penalties.max()
    )
    return float(np.clip(step, 0.02 * (penalties.max() or 1), penalties.max() or 1))
