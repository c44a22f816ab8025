"""Long lists of bridges in a result, searched and given a page at a time."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from pydantic import BaseModel, Field


class _OfBridge(Protocol):
    @property
    def bridge(self) -> str: ...
    @property
    def name(self) -> str | None: ...


_Entry = TypeVar("_Entry", bound=_OfBridge)


class Paging(BaseModel):
    search: str = Field("", max_length=200, description="A part of the bridge’s id or name.")
    limit: int = Field(100, ge=1, le=5000)
    offset: int = Field(0, ge=0, le=10**9)

    def of(self, entries: Sequence[_Entry]) -> tuple[int, Sequence[_Entry]]:
        if words := self.search.strip().casefold():
            entries = [one for one in entries if words in f"{one.bridge} {one.name or ''}".casefold()]
        return len(entries), entries[self.offset : self.offset + self.limit]
