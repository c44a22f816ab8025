"""The result of a fleet study."""

from functools import cached_property
from typing import Literal

from pydantic import Field

from tablier.engine.shares.problem import Objective, Planning
from tablier.studies.base import Record
from tablier.studies.fleet.schema import FleetStudy
from tablier.studies.plans.result import PlanResult

Measure = Literal["least_budget", "present_cost", "mean_poor_share"]


class Work(Record):
    """One treatment on one state of one group."""

    group: str | None = Field(description="Its group. Null without groups.")
    treatment: str = Field(description="The treatment’s name.")
    state: str = Field(description="The state that it treats.")
    share_by_year: list[float] = Field(description="The share of the group that gets it.")
    bridges_by_year: list[float] = Field(description="That share, in bridges of the group’s mean size.")
    cost_by_year: list[float] = Field(description="What it costs.")


class GroupCourse(Record):
    name: str = Field(description="The group’s name.")
    bridges: int = Field(description="Its number of bridges.")
    weight: float = Field(description="Its part of the stock.")
    shares_by_year: list[list[float]] = Field(description="By year and state, as shares of the group.")
    cost_by_year: list[float] = Field(description="What is spent on it.")


class Baseline(Record):
    """A simpler policy, to set the plan against."""

    cost_by_year: list[float] = Field(description="The spending of each year.")
    shares_by_year: list[list[float]] = Field(description="The shares, by year and state.")
    poor_share_by_year: list[float] = Field(description="The share in poor states.")
    backlog_by_year: list[float] = Field(description="The backlog at the end of each year.")
    present_cost: float = Field(description="Its discounted spending.")
    penalty: float = Field(description="Its discounted penalty.")
    first_breach_year: int | None = Field(
        description="The first year, from 1, in which it breaks a limit, if any."
    )


class Diagnosis(Record):
    """What fails first, and what would mend the study."""

    year: int = Field(description="The first year that fails, from 1.")
    limit: int = Field(description="The limit that fails: its place in the result’s `limits`, from 0.")
    bound: float = Field(description="Its bound in that year.")
    best_reachable: float = Field(description="Its best value in that year, with earlier years’ limits kept.")
    conflicts_with: list[int] = Field(
        description="The places of the limits held that year, if it fails only together with them."
    )
    extra_per_year: float | None = Field(
        None, description="The least equal rise of every year’s ceiling that mends the study."
    )
    extra_by_year: list[float] | None = Field(
        None, description="The rises of least present cost. Null for an envelope."
    )
    extra_present_cost: float | None = Field(
        None, description="The present cost of those rises, or the rise of an envelope."
    )
    whole_horizon_mends: bool = Field(
        description="A year-by-year study would be feasible if planned as a whole."
    )
    states_needing_treatment: list[str] = Field(
        description="Where no money is enough: a treatment for these states would mend it."
    )
    needs_whole_horizon: bool = Field(
        False,
        description="The money or treatment named mends a year-by-year study only if it is also planned as "
        "a whole.",
    )


class Band(Record):
    low: list[float] = Field(description="The 5 % quantile, by year.")
    high: list[float] = Field(description="The 95 % quantile, by year.")


class Bands(Record):
    """How far chance may take a real stock from the expected shares."""

    draws: int = Field(description="The number of simulated stocks.")
    covers_matrix: bool = Field(False, description="They age by a saved matrix’s resamples.")
    poor_share: Band = Field(description="The band of the poor share.")
    states: dict[str, Band] = Field(description="The band of each state, by its name.")
    limits: list[Band] = Field(description="The band of each of the result’s `limits`.")


class CurvePoint(Record):
    """The best-condition plan under one ceiling."""

    budget_per_year: float = Field(description="The ceiling.")
    present_cost: float = Field(description="The plan’s discounted spending.")
    penalty: float = Field(description="Its discounted penalty.")
    mean_poor_share: float = Field(description="Its poor share, averaged over the years.")
    final_poor_share: float = Field(description="Its poor share after the last year.")


class LimitPrice(Record):
    """The `measure` with one limit moved by a percentage point. `no-worse` has no price."""

    limit: int = Field(description="Its place in the result’s `limits`, from 0.")
    looser: float | None = Field(description="With the limit looser. Null if infeasible.")
    tighter: float | None = Field(description="With the limit tighter. Null if infeasible.")


class Swing(Record):
    """The `measure` with one input lower, then higher."""

    input: Literal["discount_rate", "costs", "ageing_speed"] = Field(description="What was changed.")
    low_setting: float = Field(description="The lower discount rate, or the lower factor on the input.")
    high_setting: float = Field(description="The higher one.")
    low: float | None = Field(description="The measure at the lower setting. Null if infeasible.")
    high: float | None = Field(description="The measure at the higher setting. Null if infeasible.")


class FleetResult(PlanResult):
    """Shares are those at the end of each year.

    Money is rounded to cents, and is in the money of its year unless it is called present.
    """

    kind: Literal["fleet"] = Field("fleet", description="The kind of study.")
    feasible: bool = Field(description="It keeps the limits in the years shown. If not, it comes closest.")
    objective: Objective = Field(description="The study’s objective.")
    planning: Planning = Field(description="The study’s way of planning.")
    least_budget: float | None = Field(
        description="The smallest yearly ceiling that keeps the limits. "
        "Only for that objective, and when feasible."
    )
    lower_bound: float | None = Field(
        description="No plan does better on the objective, of those that `proof` names. Null for "
        "year-by-year plans, allowances and "
        "infeasible studies."
    )
    first_infeasible_year: int | None = Field(
        description="The first year, from 1, whose limits cannot be kept. Null if feasible."
    )
    on_bridges: bool = Field(
        False,
        description="It was planned on the bridges themselves, as a programme is, and not on their shares.",
    )
    available_per_year: float | None = Field(
        None, description="Under `assumptions`: the office’s budget, or the study’s, as a yearly mean."
    )
    budget_is_a_guess: bool = Field(False, description="Nobody typed that budget.")
    diagnosis: Diagnosis | None = Field(description="Why not, and the remedy. Null if feasible.")

    initial_shares: list[float] = Field(description="Today’s share of each state, in the whole stock.")
    shares_by_year: list[list[float]] = Field(description="The shares of the stock, by year and state.")
    poor_share_by_year: list[float] = Field(description="The share in poor states.")
    treated_by_year: list[list[float]] = Field(
        description="The share of the stock that is treated, by year and state."
    )
    works: list[Work] = Field(description="What the plan does.")
    groups: list[GroupCourse] = Field(description="Each group’s own course.")

    budget_by_year: list[float] | None = Field(None, description="The yearly budget. Null without one.")
    overrun_by_year: list[float] | None = Field(
        None, description="Spending above the yearly budget. Null without one."
    )
    unspent_by_year: list[float] | None = Field(
        None, description="What is left of the yearly budget. Null without one."
    )
    overrun: float | None = Field(
        None,
        description="Spending above the budget: summed over the years, or at present value for an envelope.",
    )
    unspent: float | None = Field(None, description="What is left of the budget, counted likewise.")

    initial_backlog: float = Field(
        description="Today’s cost of lifting every poor bridge out of poor condition."
    )
    backlog_by_year: list[float] = Field(description="That cost at the end of each year.")
    backlog_omits: list[str] = Field(
        description="Poor states with no sure way out, which the backlog leaves out."
    )
    do_nothing: Baseline = Field(description="The stock left to age.")
    worst_first: Baseline = Field(description="The plan’s money, spent on the worst states first.")

    measure: Measure = Field(
        description="The figure that `limit_prices` and `sensitivity` report. It follows the objective."
    )
    measured: float = Field(description="This plan’s value of that figure.")
    bands: Bands | None = Field(None, description="The play of chance. Null unless named in `analyses`.")
    curve: list[CurvePoint] | None = Field(
        None,
        description="Condition against budget, at up to 25 ceilings, or at one if money buys nothing. "
        "Null unless named in `analyses`.",
    )
    limit_prices: list[LimitPrice] | None = Field(
        None, description="What each limit costs. Null unless named in `analyses`."
    )
    sensitivity: list[Swing] | None = Field(
        None, description="The effect of wrong inputs. Null unless named in `analyses`."
    )

    @cached_property
    def study(self) -> FleetStudy:
        return FleetStudy.model_validate(self.inputs)
