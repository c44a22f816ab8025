"""Says, in every plan and paper, which bridges it could not see."""

from dataclasses import replace

from tablier.formatting import number
from tablier.i18n import _
from tablier.reports.records import Axis, LazyRows, Note, Report, Table, Value
from tablier.studies.omitted import Omitted, OmittedBridge
from tablier.studies.plans.result import AgeingResult

_MOST_NAMED = 3
_MOST_PRINTED = 100


def with_omitted(report: Report, result: AgeingResult) -> Report:
    """Add the warnings and the list. Skipped rows come first, as a page shows only two warnings."""
    tables = dict(report.tables)
    if result.omitted:
        tables["omitted"] = _table(result.omitted, is_excerpt=True)
        tables["all_omitted"] = _table(result.omitted, is_excerpt=False)
    notes = [*_on_skipped(result.omitted), *report.notes, *_on_unrated(result)]
    return replace(report, notes=notes, tables=tables)


def omitted_notes(result: AgeingResult) -> list[Note]:
    return [*_on_skipped(result.omitted), *_on_unrated(result)]


def _on_skipped(omitted: Omitted | None) -> list[Note]:
    if not (omitted and omitted.skipped):
        return []
    names = (one.bridge or _place(one) for one in omitted.bridges[: min(omitted.skipped, _MOST_NAMED)])
    message = _(
        "Bridges whose rows could not be read: {count} ({names}). They may be poor, and are missing from "
        "these figures or counted at an earlier rating. Mend those rows, and import them again.",
        count=number(omitted.skipped),
        names="; ".join(names) + "…" * (omitted.skipped > _MOST_NAMED),
    )
    return [Note(message, "warning")]


def _on_unrated(result: AgeingResult) -> list[Note]:
    if not (count := result.omitted.unrated if result.omitted else result.unrated_left_out):
        return []
    message = _("Bridges with no rating, left out of the plan: {count}.", count=number(count))
    # Many bridges rightly lack a component, as a culvert lacks a deck.
    return [Note(message, "assumed" if result.component else "warning")]


def _place(bridge: OmittedBridge) -> str:
    return _("{file}, line {line}", file=bridge.file, line=bridge.line)


def _table(omitted: Omitted, *, is_excerpt: bool) -> Table:
    def row(one: OmittedBridge) -> list[Value]:
        if one.why == "unrated":
            return [one.bridge, one.name, _("It has no rating.")]
        return [one.bridge, one.name, _("Its row could not be read: {place}.", place=_place(one))]

    bridges = omitted.bridges[: _MOST_PRINTED if is_excerpt else None]
    total = omitted.skipped + omitted.unrated
    caption = _("The first {shown} of {total} are listed.", shown=number(len(bridges)), total=number(total))
    return Table(
        _("Bridges of unknown condition"),
        [Axis(title, "text") for title in (_("Bridge"), _("Name"), _("Reason"))],
        LazyRows(bridges, row),
        printed=is_excerpt,
        is_excerpt=is_excerpt,
        caption=caption if len(bridges) < total else "",
    )
