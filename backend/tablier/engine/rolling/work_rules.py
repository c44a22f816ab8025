"""Which works each bridge may get, in which years, and over how many they are paid."""

from dataclasses import dataclass

import numpy as np

from tablier.engine.arrays import Integers, Mask, classify
from tablier.engine.works.problem import Problem
from tablier.engine.works.size_classes import size_classes


@dataclass(frozen=True)
class WorkRules:
    """For Z classes of bridges."""

    class_of_bridge: Integers  # (n,)
    kind: Integers  # (Z,): its class in the budget rules
    span: Integers  # (Z, F, O): the years of payment of a firm work that takes effect that year; 0 if closed
    is_exempt: Mask  # (Z, F): a work that year need not be likely to apply
    needs_firm_work: Mask  # (Z,)
    later_span: Integers  # (Z, T, O): the years of payment of a later work that is decided that year, or 0
    only_if_urgent: Mask  # (Z, T, O): that work passes the cap on a work's share
    due: Integers  # (Z, T): the option that a later year must take, or 0


def work_rules(problem: Problem, firm_years: int, *, exempts_all: bool) -> WorkRules:
    """Class the bridges by the works that their size lets the budgets pay for, and by those required."""
    capped = size_classes(problem)
    uncapped = capped if problem.uncapped is problem else size_classes(problem.uncapped)
    is_later = np.arange(problem.years) >= firm_years
    needs_firm_work = np.asarray(problem.required[:, :firm_years].any(axis=1))
    committed = np.flatnonzero(problem.required[:, firm_years:].any(axis=1))
    pattern = needs_firm_work.astype(np.int64)
    pattern[committed] += 2 + 2 * np.unique(problem.required[committed], axis=0, return_inverse=True)[1]
    members, class_of_bridge = classify([capped.of, uncapped.of, pattern])

    kind = problem.kind[members]
    usual_span = capped.span[capped.of[members]]
    is_due = ~problem.allowed[kind, :, 0]
    # An urgent bridge whose year is left open has a required work, but no year in which one is due.
    is_open_urgent = needs_firm_work[members] & ~is_due.any(axis=1)
    is_exempt = is_due | is_open_urgent[:, None] | exempts_all
    exempt_span = np.where(usual_span > 0, usual_span, uncapped.span[uncapped.of[members]])
    is_only_choice = (
        is_due[..., None] & problem.allowed[kind] & (problem.allowed[kind].sum(2) == 1)[..., None]
    )
    span = np.maximum(np.where(is_exempt[..., None], exempt_span, usual_span), is_only_choice)

    due = problem.required[members].astype(np.int64) * is_later
    is_free = ~is_due[..., None] & is_later[:, None]
    # So that a work always lasts as long, one that must be spread in some later year is spread in all.
    is_ever_due = (due[..., None] == np.arange(problem.options)).any(axis=1)
    is_spread = ((exempt_span > 1) & is_free).any(axis=1) & ~is_ever_due
    later_span = ((exempt_span == 1) & is_free & ~is_spread[:, None]).astype(np.int64)
    only_if_urgent = usual_span == 0
    for year in range(problem.years - problem.spread + 1):
        last = year + problem.spread - 1
        can_start = is_spread & (exempt_span[:, last] > 0) & is_free[:, year : last + 1].all(axis=1)
        later_span[:, year] += problem.spread * can_start
        only_if_urgent[:, year] = np.where(can_start, usual_span[:, last] == 0, only_if_urgent[:, year])
    return WorkRules(
        class_of_bridge=class_of_bridge,
        kind=kind,
        span=span[:, :firm_years],
        is_exempt=is_exempt[:, :firm_years],
        needs_firm_work=needs_firm_work[members],
        later_span=later_span,
        only_if_urgent=only_if_urgent & (later_span > 0),
        due=due,
    )
