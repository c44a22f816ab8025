"""Answers that a browser saves as a file."""

import re
import unicodedata
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Depends, Query, Response

from tablier.reports.exports import Format, export
from tablier.reports.records import Report

# For OpenAPI, on the routes that answer with a file.
A_FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"description": "A file.", "content": {"*/*": {}}}},
}


def attachment(content: bytes, media_type: str, title: str, extension: str) -> Response:
    stem = "-".join(re.findall(r"\w+", title))[:80] or "tablier"
    name = f"{stem}.{extension}"
    plain = re.sub(r"[^\w.-]", "", unicodedata.normalize("NFKD", name), flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


class _Exporter:
    def __init__(
        self,
        file_format: Annotated[Format, Query(alias="format")] = "xlsx",
        table: Annotated[str | None, Query(description="For CSV: which table. By default the first.")] = None,
    ) -> None:
        self._format, self._table = file_format, table

    def answer(self, report: Report) -> Response:
        file = export(report, self._format, self._table)
        return attachment(file.content, file.media_type, report.title, self._format)


Exporter = Annotated[_Exporter, Depends()]
