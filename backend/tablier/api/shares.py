"""Links that show one comparison, and nothing else, to someone who has no account."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Annotated

from fastapi import Response
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from tablier.access import credentials
from tablier.api.comparisons import comparison_of
from tablier.api.dependencies import Tablier
from tablier.api.error_pages import error_page
from tablier.api.logins import WITH_ACCOUNTS
from tablier.api.pagination import Page
from tablier.api.routing import body_example, requires_role, resource
from tablier.api.transactions import ChangingSecrets, transactional
from tablier.errors import NotFoundError
from tablier.fields import Document, Name, Whole
from tablier.i18n import _
from tablier.reports.printable import printable
from tablier.store import rights, runs
from tablier.store.tables import CredentialRow, RunRow

router = resource("comparisons")
# The page needs nothing from anywhere, so it may ask for nothing.
_SEALED = {
    "Content-Security-Policy": "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; img-src data: blob:",
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex",
}


class Share(BaseModel):
    id: str
    name: str
    runs: list[str]
    baseline: str | None
    user_name: str = Field(description="Who made it.")
    expires_at: datetime | None


class IssuedShare(Share):
    path: str = Field(description="On this server. It is shown this once, and whoever has it can look.")


class NewShare(Document):
    runs: list[Name]
    baseline: Name | None = None
    days: Annotated[Whole, Field(ge=1, le=365)] = 30


@router.post("/shares", status_code=201, dependencies=WITH_ACCOUNTS)
@body_example(runs=["9f2c4e7a1b3d5c60", "0c5d3b1a7e4c2f96"], days=30)
@transactional
def create_share(change: ChangingSecrets, new: NewShare) -> IssuedShare:
    comparison_of(change.session, new.runs, new.baseline)
    rows = [runs.get(change.session, run_id) for run_id in new.runs]
    row, secret = credentials.issue(
        change.session,
        "share",
        timedelta(days=new.days),
        user_id=change.caller.user_id,
        name=" / ".join(run.name or run.kind for run in rows)[:200],
        role="viewer",
        runs=",".join(new.runs),
        baseline=new.baseline,
    )
    change.record("created", "share", row, days=new.days)
    return IssuedShare(**dict(_shown(row)), path=f"{change.services.url_prefix}/api/v1/shared/{secret}")


@router.get("/shares", dependencies=WITH_ACCOUNTS)
@requires_role("planner")
def list_shares(tablier: Tablier, page: Page) -> list[Share]:
    """Those that still open, newest first."""
    with tablier.database.transaction() as session:
        rows = [row for row in credentials.list_all(session, "share") if _is_managed(session, row)]
        return [_shown(row) for row in page.of(rows)]


@router.delete("/shares/{share_id}", dependencies=WITH_ACCOUNTS)
@transactional
def revoke_share(change: ChangingSecrets, share_id: str) -> Share:
    row = credentials.revoke(change.session, "share", share_id)
    if not all(rights.admits(change.session, owner) for owner in _owners(change.session, row)):
        raise credentials.unknown(share_id)
    change.record("deleted", "share", row)
    return _shown(row)


@router.get("/shared/{secret}", response_class=HTMLResponse, responses={404: {"content": {"text/html": {}}}})
@requires_role(None)
def open_share(tablier: Tablier, secret: str) -> Response:
    """The printable comparison. It is for people, so its refusal is a page too."""
    with tablier.database.transaction() as session:
        row = credentials.find_by_secret(session, "share", secret)
    if row is not None:
        as_its_maker = tablier.database.limited_to(credentials.caller_of(row).rights)
        with suppress(NotFoundError):  # they are no longer a member
            with as_its_maker.transaction() as session:
                report = comparison_of(session, _shown(row).runs, row.baseline)
            return HTMLResponse(printable(report), headers=_SEALED)
    return error_page(404, _("This link has expired or was withdrawn. Ask its sender for a new one."))


def _owners(session: Session, row: CredentialRow) -> set[str | None]:
    return set(session.scalars(select(RunRow.owner_id).where(RunRow.id.in_(_shown(row).runs))))


def _is_managed(session: Session, row: CredentialRow) -> bool:
    """Whether the caller plans on every inventory that the link shows."""
    return all(rights.role_on(session, owner) in ("planner", "admin") for owner in _owners(session, row))


def _shown(row: CredentialRow) -> Share:
    return Share(
        id=row.id,
        name=row.name,
        runs=(row.runs or "").split(","),
        baseline=row.baseline,
        user_name=row.user.name,
        expires_at=row.expires_at,
    )
