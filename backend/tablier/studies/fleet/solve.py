"""Checks a fleet study, and hands it to its planner."""

from tablier.studies.assumptions.resolver import Resolver
from tablier.studies.base import PreparedStudy
from tablier.studies.context import StudyContext
from tablier.studies.fleet.schema import FleetStudy
from tablier.studies.plans.method import choose
from tablier.studies.plans.rolling import budget_plan as rolling
from tablier.studies.plans.shares import solve as shares


def prepare(study: FleetStudy, context: StudyContext) -> PreparedStudy:
    """Check a fleet study, and state it on the inventory's bridges or else on its shares."""
    resolver = Resolver(study, context)
    office_budget = next((value for value in resolver.assumed if value.field == "budget"), None)
    if study.assumptions is not None:
        resolver.assume("default", objective="best-condition")
        if resolver.fields["objective"] != "best-condition":  # the office's budget is no ceiling on its need
            resolver.withdraw("budget")
    method = choose(resolver)
    if method.solver == "shares":
        return shares.prepare(resolver)
    return rolling.prepare(resolver, method, office_budget)
