"""One bridge's forecast with no works, on the model that the office's programme plans it on."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.deterioration.chain import powers
from tablier.errors import InputError
from tablier.inventory.filters import apply_filter
from tablier.studies.assumptions import defaults
from tablier.studies.assumptions.deterioration import group_matrices
from tablier.studies.assumptions.resolver import Resolver
from tablier.studies.components import joint_model
from tablier.studies.context import StudyContext
from tablier.studies.programme.schema import ProgrammeStudy
from tablier.studies.stock import stock_of


def forecast_with_no_works(bridge: str, context: StudyContext, years: int) -> Floats:
    """Give the chance of each overall rating, (years + 1, K), from the bridge's latest ratings."""
    assert context.inventory is not None
    # The components' paces are fitted to the bridges that are planned together.
    if context.assumptions and context.assumptions.scope:
        with suppress(InputError):  # a scope that no longer fits the inventory hides no bridge's page
            planned = apply_filter(context.inventory, context.assumptions.scope, "scope")
            if bridge in planned.bridges["id"]:
                return _forecast(bridge, replace(context, inventory=planned), years)
    return _forecast(bridge, context, years)


def _forecast(bridge: str, context: StudyContext, years: int) -> Floats:
    assert context.inventory is not None
    stock = stock_of(context.inventory)
    resolver = Resolver(ProgrammeStudy(kind="programme", assumptions="saved"), context)
    resolved = defaults.resolve_programme(resolver, stock)
    states = context.inventory.scale.state_names
    place = stock.bridges["id"].index_of(bridge) or 0
    matrices = group_matrices(resolved.study, states, resolved.grouping)[0]
    group = int(resolved.grouping.members[place]) if resolved.grouping else 0
    overall = powers(matrices[group], years)[:, states.index(stock.bridges["state"][place])]
    if not resolved.study.components:
        return overall
    joint = joint_model(resolved.study, stock, resolved.grouping, matrices, context.component_ageing)
    steps = powers(joint.matrices[joint.ageing[place]], years)
    by_component = np.array([steps[axis, :, level] for axis, level in enumerate(joint.levels[place])])
    return _worst_of(by_component, overall)


def _worst_of(by_component: Floats, overall: Floats) -> Floats:
    """Give the law of the worst of independent components, (A, T, k), over all K ratings.

    Their last level stands for all worse ratings too. It is split among these as in `overall`, (T, K).
    """
    worst = np.diff(by_component.cumsum(axis=2).prod(axis=0), prepend=0).clip(0)
    last = worst.shape[1] - 1
    tail = overall[:, last:].copy()
    tail[tail.sum(axis=1) == 0, 0] = 1
    return np.hstack([worst[:, :last], worst[:, last:] * tail / tail.sum(axis=1, keepdims=True)])
