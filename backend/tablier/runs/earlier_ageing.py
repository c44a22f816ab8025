"""Finds the result that a run's ageing model is to be compared with."""

from sqlalchemy.orm import Session

from tablier.store import runs
from tablier.store.tables import RunRow

_RECENT_RUNS = 200
_OF_A_PLAN = ("assumptions", "component", "deterioration", "poor_states", "saved_matrix", "states")


def earlier_run(session: Session, run: RunRow) -> RunRow | None:
    """Find the last run that asked for the same ageing, on earlier data or with an earlier release."""
    if run.inventory_id is None or (run.kind != "deterioration" and not run.request.get("assumptions")):
        return None
    for other in runs.finished_before(session, run, _RECENT_RUNS):
        is_older = (other.inventory_revision, other.product_version) != (
            run.inventory_revision,
            run.product_version,
        )
        if is_older and _ageing_asked(other) == _ageing_asked(run):
            return other
    return None


def _ageing_asked(run: RunRow) -> object:
    if run.kind == "deterioration":
        return {field: value for field, value in run.request.items() if field != "name"}
    return run.matrix_run_id, [run.request.get(field) for field in _OF_A_PLAN]
