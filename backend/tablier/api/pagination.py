"""Lists, given a page at a time."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Protocol, TypeVar
from urllib.parse import urlencode

from fastapi import Depends, Query, Request, Response
from pydantic import BaseModel, Field


class _OfBridge(Protocol):
    @property
    def bridge(self) -> str: ...
    @property
    def name(self) -> str | None: ...


_Entry = TypeVar("_Entry", bound=_OfBridge)
_Row = TypeVar("_Row")


class Pagination(BaseModel):
    """For the bridges in a result. Their pages give a total."""

    search: str = Field("", max_length=200, description="A part of the bridge’s id or name.")
    limit: int = Field(100, ge=1, le=5000)
    offset: int = Field(0, ge=0, le=10**9)

    def of(self, entries: Sequence[_Entry]) -> tuple[int, Sequence[_Entry]]:
        found = self.matching(entries)
        return len(found), self.page_of(found)

    def matching(self, entries: Sequence[_Entry]) -> Sequence[_Entry]:
        if words := self.search.strip().casefold():
            return [one for one in entries if words in f"{one.bridge} {one.name or ''}".casefold()]
        return entries

    def page_of(self, entries: Sequence[_Entry]) -> Sequence[_Entry]:
        return entries[self.offset : self.offset + self.limit]


class _Page:
    """For what is stored. A `Link` header names the next page, if there is one."""

    def __init__(
        self,
        request: Request,
        response: Response,
        limit: Annotated[int, Query(ge=1, le=500)] = 100,
        offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    ) -> None:
        self._query, self._response, self._limit, self._offset = request.query_params, response, limit, offset

    def fetched(self, fetch: Callable[[int, int], Sequence[_Row]]) -> Sequence[_Row]:
        """`fetch` takes a limit and an offset."""
        rows = fetch(self._limit + 1, self._offset)
        if len(rows) > self._limit:
            query = urlencode({**self._query, "offset": self._offset + self._limit})
            self._response.headers["Link"] = f'<?{query}>; rel="next"'
        return rows[: self._limit]

    def of(self, rows: Sequence[_Row]) -> Sequence[_Row]:
        return self.fetched(lambda limit, offset: rows[offset : offset + limit])


Page = Annotated[_Page, Depends()]


def without_none(**conditions: Any) -> dict[str, Any]:
    return {name: value for name, value in conditions.items() if value is not None}
