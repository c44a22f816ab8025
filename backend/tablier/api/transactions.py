"""A request that changes something. The change, its audit entry and its reply are one transaction."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Annotated, Any, TypeVar, cast

import anyio
from fastapi import Depends, Header, Request, Response
from pydantic import BaseModel
from sqlalchemy.orm import Session
from starlette.datastructures import FormData

from tablier.access.credentials import Caller, digest
from tablier.api.dependencies import Calling, Services, Tablier, read_body
from tablier.errors import BusyError
from tablier.formatting import number
from tablier.i18n import _
from tablier.runs.submit import submit
from tablier.store import audit, idempotency, rights, runs
from tablier.store.database import Database
from tablier.store.tables import RunRow

_Endpoint = TypeVar("_Endpoint", bound=Callable[..., BaseModel])
_SECONDS_FOR_A_FULL_QUEUE = 30


@dataclass(frozen=True)
class _Repeatable:
    key: str
    request_digest: str
    status: int


@dataclass
class Change:
    services: Services
    caller: Caller
    repeatable: _Repeatable | None = None
    session: Session = field(init=False)
    runs_added: int = 0
    after_commit: Callable[[Database], None] | None = None

    def record(self, action: audit.Action, kind: audit.Kind, subject: audit.Subject, **details: Any) -> None:
        audit.add(self.session, self.caller.user_name, action, kind, subject, details, self.caller.token_name)

    def submit(self, run: RunRow, *, reuse: bool = True) -> RunRow:
        """Gives this run, or an earlier one that does as well."""
        if (found := submit(self.session, run, reuse=reuse)) is run:
            self.runs_added += 1
            self.record("created", "run", run, kind_of_run=run.kind)
        return found


def transactional(endpoint: _Endpoint) -> _Endpoint:
    """Gives the endpoint's `change` its session."""

    @wraps(endpoint)
    def in_one_transaction(change: Change, **arguments: Any) -> BaseModel | Response:
        services, asked = change.services, change.repeatable
        with services.database.transaction() as change.session:
            if asked and (earlier := idempotency.reserve(change.session, asked.key, asked.request_digest)):
                return Response(earlier, asked.status, {"Idempotent-Replayed": "true"}, "application/json")
            answer = endpoint(change=change, **arguments)
            rights.check_was_checked(change.session)
            if change.runs_added and runs.count_queued(change.session) > services.max_queued:
                message = _(
                    "No more than {most} runs may wait. Try again later, or cancel some.",
                    most=number(services.max_queued),
                )
                raise BusyError(message, _SECONDS_FOR_A_FULL_QUEUE)
            if asked:
                idempotency.save_response(change.session, asked.key, answer.model_dump_json().encode())
        services.queue.call(change.runs_added)
        if change.after_commit:
            change.after_commit(services.database)
        return answer

    return cast(_Endpoint, in_one_transaction)


async def _change(
    request: Request,
    tablier: Tablier,
    caller: Calling,
    key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            min_length=1,
            max_length=200,
            description="For a day, the same request with this key gets the first answer again.",
        ),
    ] = None,
) -> Change:
    if key is None:
        return Change(tablier, caller)
    if request.scope["route"].takes_form:  # its bytes differ each time that it is sent
        content = await anyio.to_thread.run_sync(_form_digest, await request.form())
    else:
        content = hashlib.sha256(await read_body(request)).hexdigest()
    asked = digest(repr((request.method, request.scope["path"], request.scope["query_string"], content)))
    own_key = digest(repr((caller.user_id, caller.token_name, key)))
    return Change(tablier, caller, _Repeatable(own_key, asked, request.scope["route"].status_code or 200))


def _form_digest(form: FormData) -> str:
    parts: list[object] = []
    for name, value in form.multi_items():
        if isinstance(value, str):
            parts.append((name, value))
            continue
        value.file.seek(0)
        parts.append((name, value.filename, hashlib.file_digest(cast(Any, value.file), "sha256").digest()))
        value.file.seek(0)
    return digest(repr(parts))


async def _secret_change(tablier: Tablier, caller: Calling) -> Change:
    return Change(tablier, caller)


Changing = Annotated[Change, Depends(_change)]
# With no Idempotency-Key, as the request or its answer holds a secret that must not be kept.
ChangingSecrets = Annotated[Change, Depends(_secret_change)]
