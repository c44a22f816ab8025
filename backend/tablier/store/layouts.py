"""Reading options, remembered for the next table with the same columns."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy.orm import Session

from tablier.inventory.options import ReadOptions
from tablier.inventory.preview import TablePreview
from tablier.inventory.tables.header_detection import mapping_key
from tablier.store.tables import LayoutRow


def remember(session: Session, tables: Sequence[TablePreview], options: ReadOptions) -> None:
    # Next year's file has another date, and may have other sheets.
    lasting = {
        name: value
        for name, value in asdict(options).items()
        if value and name not in ("rated_on", "sheets", "renumbered", "absent")
    }
    for signature in {table.signature for table in tables}:
        session.merge(LayoutRow(signature=signature, options=lasting))


def recall(session: Session, tables: Sequence[TablePreview]) -> ReadOptions:
    options: dict[str, Any] = {}
    for table in tables:
        if row := session.get(LayoutRow, table.signature):
            options = row.options | options
    headers = {mapping_key(column.header) for table in tables for column in table.columns}
    columns = {
        header: role for header, role in options.pop("columns", {}).items() if mapping_key(header) in headers
    }
    return ReadOptions(**options, columns=columns)
