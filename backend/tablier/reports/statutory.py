"""Statutory inspections in words, the same on every page."""

from datetime import date

import polars as pl

from tablier.formatting import day
from tablier.i18n import N_, _
from tablier.reports.records import Axis, Note, Table, Value

_KINDS = {
    "routine": N_("Routine"),
    "underwater": N_("Underwater"),
    "fracture-critical": N_("Fracture-critical"),
    "special": N_("Special"),
}


def kind_name(kind: str) -> str:
    return _(_KINDS[kind])


def status_name(status: str | None) -> str | None:
    return status and (_("Overdue") if status == "overdue" else _("Due"))


def stale_note(end: str, at: str) -> Note:
    """Say what a count at that date is worth, from a file whose inspections `end` long ago."""
    text = _(
        "The inventory’s inspections end on {date}, so what is due or overdue is counted at that date. "
        "Import a newer file to see where you stand today.",
        date=day(end),
    )
    if at != end:
        text = _(
            "The inventory’s inspections end on {date}. Any made since are unknown, and count as missed.",
            date=day(end),
        )
    return Note(text, "warning")


def bridge_schedule(schedule: pl.DataFrame, at: date) -> Table:
    """Lay out one bridge's rows of a statutory schedule."""
    columns = [
        Axis(_("Kind"), "text"),
        Axis(_("Every (months)"), "count"),
        Axis(_("Last made"), "text"),
        Axis(_("Due on"), "text"),
        Axis(_("At {date}", date=day(at.isoformat())), "text"),
    ]
    rows: list[list[Value]] = [
        [
            kind_name(row["kind"]),
            row["months"],
            *(row[name] and day(row[name].isoformat()[:7]) for name in ("last", "due")),
            status_name(row["status"]),
        ]
        for row in schedule.iter_rows(named=True)
    ]
    return Table(_("Statutory inspections"), columns, rows)
