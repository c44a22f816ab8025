"""Why a bridge that was searched for is not in a programme's list."""

import polars as pl

from tablier.errors import quoted
from tablier.formatting import listed
from tablier.i18n import _
from tablier.inventory.id_hints import with_id_hint
from tablier.reports.programme import reasons
from tablier.reports.programme.alternatives import why_no_work
from tablier.studies.programme.bridge_options import BridgeOptions


def matching_bridges(options: BridgeOptions, search: str) -> pl.DataFrame:
    """Find the ids and names that hold these words, as the list's own search does."""
    text = pl.concat_str("id", pl.col("name").fill_null(""), separator=" ").str.to_lowercase()
    bridges = options.inventory.with_retired.bridges.select("id", "name")
    return bridges.filter(text.str.contains(search.strip().lower(), literal=True))


def no_such_bridge(options: BridgeOptions, search: str) -> str:
    """Say that nothing matches, and which id was probably meant."""
    is_sought = pl.col("id").str.to_lowercase().str.contains(search.strip().lower(), literal=True)
    for bridge, file, line in options.inventory.skipped.filter(is_sought).iter_rows():
        place = _("{file}, line {line}", file=file, line=line)
        reason = _("Its row could not be read: {place}.", place=place)
        return _("{place}: {message}", place=bridge, message=reason)
    message = _("No bridge had {words} in its id or name when this was worked out.", words=quoted(search))
    return with_id_hint(message, search, options.inventory.bridges["id"])


def why_unlisted(options: BridgeOptions, bridge: str) -> str:
    """Say why a bridge has no work in the list, or in the year of it that is on show."""
    result = options.result
    inventory = options.inventory.rated_by(result.component) if result.component else options.inventory
    if works := [work for work in result.works if work.bridge == bridge]:
        named = listed(f"{work.treatment} ({result.calendar_year(work.year)})" for work in works)
        return _("It is listed in another year: {works}.", works=named)
    if bridge in inventory.retired_ids:
        return _("It is retired.")
    if (row := inventory.current["id"].index_of(bridge)) is None:
        return _("It was not in the inventory when this was worked out.")
    if not options.is_within(result.scope, bridge):
        return _("It is not among the bridges chosen for this programme.")
    if inventory.current["state"][row] is None:
        return _("This bridge has no rating yet.")
    return why_no_work(result, bridge, options.alternatives(bridge))


def with_outlook(options: BridgeOptions, bridge: str) -> str:
    """Say why a bridge is not listed, and what it will likely get later."""
    outlook = reasons.for_outlook(options.result, bridge) if bridge in options.result.outlook_of else None
    return " ".join(filter(None, [why_unlisted(options, bridge), outlook]))
