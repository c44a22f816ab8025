"""Finished results, read back. Pages ask for the same one many times a minute, and it never changes."""

from typing import TypeVar

from sqlalchemy.orm import Session

from tablier.errors import ConflictError, NotFoundError
from tablier.i18n import _
from tablier.store import runs
from tablier.store.tables import IMPORT
from tablier.studies.common import Result
from tablier.studies.kinds import load_result

_Result = TypeVar("_Result", bound=Result)
_recent: dict[str, Result] = {}
_RECENT_COUNT = 4


def result_of(session: Session, run_id: str, kind: type[_Result]) -> _Result:
    run = runs.get(session, run_id)
    if run.status != "done":
        raise ConflictError(_("This run has no result. Only a run that is done has one."))
    if (result := _recent.get(run_id)) is None and run.kind != IMPORT:
        result = _recent[run_id] = load_result(run.result or {})
        for old in list(_recent)[:-_RECENT_COUNT]:
            _recent.pop(old, None)
    if not isinstance(result, kind):
        raise NotFoundError(_("This run is of another kind. Check the id."))
    return result
