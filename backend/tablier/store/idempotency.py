"""Answers kept for a day, so that a request that is sent again is not carried out again."""

from datetime import timedelta

import zstandard
from sqlalchemy import delete, update
from sqlalchemy.orm import Session

from tablier.errors import ForbiddenError, bad_input
from tablier.i18n import _
from tablier.store import rights
from tablier.store.tables import ReplyRow, insert_once, now

_KEPT_FOR = timedelta(days=1)


def reserve(session: Session, key: str, request_digest: str) -> bytes | None:
    """Gives the earlier answer, if there is one. Otherwise the key is held until the transaction ends."""
    if insert_once(session, ReplyRow, key=key, request_digest=request_digest, content=b""):
        return None
    earlier = session.get_one(ReplyRow, key)
    if earlier.request_digest != request_digest:
        message = _("This key was used for another request. Give each request its own.")
        raise bad_input(message, field="Idempotency-Key")
    if not all(rights.admits(session, one) for one in (earlier.inventory_ids or "").split(",") if one):
        raise ForbiddenError(_("You are no longer a member of this inventory. Ask an admin."))
    return zstandard.decompress(earlier.content)


def save_response(session: Session, key: str, content: bytes) -> None:
    values = {
        "content": zstandard.compress(content, 1),
        "inventory_ids": ",".join(rights.loaded_inventories(session)),
    }
    session.execute(update(ReplyRow).filter_by(key=key).values(values))


def remove_expired(session: Session) -> None:
    session.execute(delete(ReplyRow).where(ReplyRow.created_at < now() - _KEPT_FOR))
