"""Follows a rule on fresh lives, event by event, with no grid."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Floats, Integers
from tablier.engine.corrosion.repairs import RepairProblem, RepairRule
from tablier.engine.stopping.process import States

NO_ACTION = -1
_TAIL = 4.0  # from a discount of exp(−4) on, lives end at random instead of counting less, which has no bias
_MAX_EVENTS, _FEW_LIVES = 30_000, 401


class TooManyEventsError(Exception):
    """A life has more changes and repairs than can be followed."""


@dataclass(frozen=True)
class Spell:
    """What some lives go through until their next event: a change, an action, or their end."""

    lives: Integers
    start: Floats
    hours: Floats
    environment: Integers
    state: States  # at its start
    action: Integers  # that ends it


@dataclass(frozen=True)
class Calendar:
    """Each life's action at fixed intervals, whatever its loss."""

    hours: Floats
    actions: Integers


def simulate_lives(
    problem: RepairProblem,
    rule: RepairRule,
    ends: Floats,
    random: np.random.Generator,
    start: tuple[int, States] | None = None,
    calendar: Calendar | None = None,
) -> Iterator[Spell]:
    """Give the spells of one life for each of the `ends`. They start new, or else in that state."""
    part, count = problem.part, ends.size
    first, state = start or (0, part.start(random.random((part.draws, count))))
    loss, clock, rate = (np.broadcast_to(one, count) for one in state)
    lives, time, environment = np.arange(count), np.zeros(count), np.full(count, first)
    due = calendar.hours if calendar else np.full(count, np.inf)
    for _event in range(_MAX_EVENTS):
        level, action = rule.decide(part, environment, rate, loss)
        planned = np.maximum(part.delay_to(environment, (loss, clock, rate), level), -clock)
        stay = random.standard_exponential(lives.size) * part.mean_stays[environment]
        hours = np.minimum(np.minimum(planned, stay), np.minimum(due, ends) - time)
        is_over, is_due, changes = hours == ends - time, hours == due - time, hours == stay
        action = np.where(hours == planned, action, NO_ACTION)
        if calendar:
            action = np.where(is_due, calendar.actions[lives], action)
            due = due + is_due * calendar.hours[lives]
        yield Spell(lives, time, hours, environment, (loss, clock, rate), action)

        loss, clock, _rate = part.flow(environment, (loss, clock, rate), hours)
        acts, draws = action != NO_ACTION, random.random(lives.size)
        loss = np.minimum(loss, part.limit) * np.where(acts, problem.kept[action], 1)
        clock = np.where(acts, -part.coating_life(draws), np.minimum(clock, 0))
        environment = (environment + changes) % part.mean_stays.size
        rate = np.where(changes, part.rate_at(environment, draws), rate)
        if is_over.all():
            return
        on = np.flatnonzero(~is_over)
        time = (time + hours)[on]
        lives, environment, ends, due = lives[on], environment[on], ends[on], due[on]
        loss, clock, rate = loss[on], clock[on], rate[on]
    raise TooManyEventsError


def discounted_costs(
    problem: RepairProblem,
    rule: RepairRule,
    count: int,
    random: np.random.Generator,
    calendar: Calendar | None = None,
    watch: Callable[[Spell], None] = lambda _spell: None,
    at_least: float = 0,
) -> Floats:
    """Give the cost of each of `count` endless lives. `watch` sees them whole for `at_least` hours."""
    tail = max(_TAIL / problem.discount, at_least)
    ends, totals = tail + random.standard_exponential(count) / problem.discount, np.zeros(count)

    def weight(time: Floats) -> Floats:
        return np.exp(-problem.discount * np.minimum(time, tail))

    for spell in simulate_lives(problem, rule, ends, random, calendar=calendar):
        watch(spell)
        paid = problem.costs[spell.action] * (spell.action != NO_ACTION) * weight(spell.start + spell.hours)
        if problem.hourly_costs.any():
            moments = (random.random(spell.lives.size) + np.arange(2)[:, None]) * spell.hours / 2
            losses = problem.part.flow(spell.environment, spell.state, moments)[0]
            paid += spell.hours * (problem.running_cost(losses) * weight(spell.start + moments)).mean(axis=0)
        totals[spell.lives] += paid
    return totals


def next_action(
    problem: RepairProblem, rule: RepairRule, start: tuple[int, States], within: float
) -> tuple[float, int] | None:
    """Give the median hours until the rule acts from this state, and its likeliest action."""
    hours, actions = np.full(_FEW_LIVES, np.inf), np.full(_FEW_LIVES, NO_ACTION)
    for spell in simulate_lives(problem, rule, np.full(_FEW_LIVES, within), np.random.default_rng(0), start):
        is_first = (spell.action != NO_ACTION) & (actions[spell.lives] == NO_ACTION)
        lives = spell.lives[is_first]
        hours[lives], actions[lives] = (spell.start + spell.hours)[is_first], spell.action[is_first]
        median = np.sort(hours)[_FEW_LIVES // 2]
        if median <= (spell.start + spell.hours)[actions[spell.lives] == NO_ACTION].min(initial=within):
            return float(median), int(np.bincount(actions[actions != NO_ACTION]).argmax())
    return None


def best_interval(
    problem: RepairProblem, at_failure: RepairRule, actions: Integers, count: int, random: np.random.Generator
) -> tuple[float, int, float]:
    """Give the best hours between two of one of these actions, that action, and its cost on other lives."""

    def means(hours: Floats, chosen: Integers, each: int) -> Floats:
        calendar = Calendar(hours.repeat(each), chosen.repeat(each))
        costs = discounted_costs(problem, at_failure, calendar.hours.size, random, calendar)
        return np.asarray(costs.reshape(-1, each).mean(axis=1))

    part = problem.part
    coating = float(part.coating_life(np.array(0.5)))
    bare = part.limit * part.mean_stays.sum() / max(part.mean_stays @ part.rates.mean(axis=1), 1e-300)
    life = min(coating + bare, _TAIL / problem.discount)
    spans = np.geomspace(min(life / 10, max(coating / 2, life / 50)), 1.3 * life, 8)
    hours, chosen = np.tile(spans, actions.size), actions.repeat(spans.size)
    best = int(means(hours, chosen, max(count // hours.size, 20)).argmin())
    near = hours[best] * (spans[1] / spans[0]) ** np.linspace(-0.7, 0.7, 5)
    hours = near[means(near, chosen[[best] * near.size], count // near.size).argmin(0, keepdims=True)]
    return float(hours[0]), int(chosen[best]), float(means(hours, chosen[[best]], count)[0])
