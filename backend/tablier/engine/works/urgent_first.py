"""Urgent bridges get their money before any other is looked at."""

from dataclasses import replace

import numpy as np

from tablier.engine.arrays import Integers, Mask
from tablier.engine.works.payments import SLACK, Works, remaining_budget
from tablier.engine.works.problem import Problem


def with_urgent_first(problem: Problem, urgent: Integers, remedies: Mask, years: int) -> Problem:
    """Make each bridge due, in order, in the first of `years` that can pay for a remedy, (urgent, O).

    The cheapest is reserved. The optimiser may still choose another for that year.
    """
    required, room = problem.required.copy(), remaining_budget(problem, problem.required)
    waiting = np.arange(urgent.size)
    for year in range(years):
        row, option = np.nonzero(
            remedies[waiting] & problem.open_options[problem.kind[urgent[waiting]], year]
        )
        works = Works.on(problem, urgent[waiting[row]], np.full(row.size, year), option)
        extra = works.usage(problem, np.arange(row.size), row.size)
        order = np.lexsort((works.cost, row))
        for bridge, offer in zip(urgent[waiting[row[order]]].tolist(), order.tolist(), strict=True):
            if not required[bridge, year] and (extra[offer] <= room + SLACK).all():
                required[bridge, year] = option[offer]
                room -= extra[offer]
        waiting = waiting[required[urgent[waiting], year] == 0]

    served = np.setdiff1d(np.arange(urgent.size), waiting)
    bridges = urgent[served]
    due = required[bridges].astype(bool).argmax(axis=1)
    keys, new_kind = np.unique(
        np.column_stack([problem.kind[bridges], due, remedies[served]]), axis=0, return_inverse=True
    )
    kind = problem.kind.copy()
    kind[bridges] = len(problem.start) + new_kind
    split = with_classes(problem, np.append(np.arange(len(problem.start)), keys[:, 0]), kind)
    for allowed, (_parent, year, *own) in zip(split.allowed[len(problem.start) :], keys, strict=True):
        allowed[:year, 1:] = False
        allowed[year] &= np.array(own, dtype=bool)
    return replace(split, required=required)


def with_classes(problem: Problem, parents: Integers, kind: Integers) -> Problem:
    """Copy these classes, which the caller may then change."""
    names = ("matrix", "start", "fixed_cost", "area_cost", "allowed", "draws_on")
    return replace(problem, kind=kind, **{name: getattr(problem, name)[parents] for name in names})
