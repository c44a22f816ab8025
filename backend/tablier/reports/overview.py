"""The report on an inventory: its size, its condition, and where its bridges are."""

from collections.abc import Mapping
from datetime import UTC, date, datetime
from typing import TypeVar

import polars as pl

from tablier.formatting import number, percent
from tablier.i18n import N_, _, ngettext
from tablier.inventory.model import Inventory
from tablier.inventory.scales import BANDS, Band, Scale
from tablier.inventory.summary import Summary
from tablier.reports.bridge_map import bridge_map
from tablier.reports.colours import BAND_COLOURS
from tablier.reports.labels import band_name, column_label
from tablier.reports.records import Axis, Chart, KeyFigure, Note, Report, Series, Table, Value

_OLDEST_DECADE = 10
_Key = TypeVar("_Key")


def overview(title: str, inventory: Inventory, summary: Summary) -> Report:
    """Report on an inventory's size and condition."""
    scale, (counts, areas) = inventory.scale, _by_band(inventory)
    by_count, by_area = _shares(counts), _shares(areas)
    charts = {
        "condition": _condition(scale, by_count, by_area),
        "condition_by_age": _condition_by_age(inventory),
        "map": bridge_map(inventory.current, scale),
    }
    tables = {"bands": band_table(inventory), "states": _state_table(inventory)}
    if inventory.components:
        tables["components"] = _component_table(inventory)
    return Report(
        title=title,
        headline=_headline(sum(counts.values()), counts["poor"], by_count["poor"], by_area["poor"]),
        key_figures={
            "bridges": KeyFigure(_("Bridges"), inventory.bridges.height, "count"),
            "deck_area": KeyFigure(_("Deck area"), sum(areas.values()) or None, "area"),
            "poor_by_count": KeyFigure(_("Poor, by count"), by_count["poor"], "share"),
            "poor_by_area": KeyFigure(_("Poor, by deck area"), by_area["poor"], "share"),
        },
        notes=_notes(scale, summary),
        charts={name: chart for name, chart in charts.items() if chart is not None},
        tables=tables,
    )


def _by_state(inventory: Inventory) -> tuple[dict[str, int], dict[str, float]]:
    """The count and the deck area. A bridge with no area gets the mean one, as in every plan."""
    rated = inventory.current.select("state", "deck_area_m2").drop_nulls("state")
    sums = rated.with_columns(pl.col("deck_area_m2").fill_null(strategy="mean")).group_by("state")
    found = {state: rest for state, *rest in sums.agg(pl.len(), pl.col("deck_area_m2").sum()).rows()}
    counts, areas = (
        {state: found.get(state, (0, 0))[place] for state in inventory.scale.state_names} for place in (0, 1)
    )
    return counts, areas


def _by_band(inventory: Inventory) -> tuple[dict[Band, int], dict[Band, float]]:
    counts, areas = _by_state(inventory)
    states = {band: inventory.scale.states_in(band) for band in BANDS}
    return (
        {band: sum(counts[state] for state in states[band]) for band in BANDS},
        {band: sum(areas[state] for state in states[band]) for band in BANDS},
    )


def _shares(amounts: Mapping[_Key, float]) -> dict[_Key, float | None]:
    total = sum(amounts.values())
    return {key: amount / total if total else None for key, amount in amounts.items()}


def _band_label(scale: Scale, band: Band) -> str:
    return f"{band_name(band)} ({', '.join(scale.states_in(band))})"


def _headline(rated: int, poor: int, by_count: float | None, by_area: float | None) -> str:
    if by_count is None:
        return _("No bridge has a rating yet.")
    share = percent(by_count)
    if by_area is not None:
        share = _("{count} by count, {area} by deck area", count=share, area=percent(by_area))
    return ngettext(
        "{poor} of {rated} rated bridges is in poor condition: {share}.",
        "{poor} of {rated} rated bridges are in poor condition: {share}.",
        poor,
        poor=number(poor),
        rated=number(rated),
        share=share,
    )


def _notes(scale: Scale, summary: Summary) -> list[Note]:
    notes = [
        Note(
            _(
                "Rating scale: {scale}. Inspections: {count}. Each bridge counts at its latest rating.",
                scale=scale.name,
                count=number(summary.inspections),
            )
        )
    ]
    for count, text in (
        (
            summary.skipped or summary.rows_rejected,
            N_("Rows that the import skipped: {count}. Its report says why."),
        ),
        (summary.safety_flagged, N_("Bridges with a safety flag: {count}.")),
        (summary.unrated, N_("Bridges with no rating, left out of the shares: {count}.")),
        (summary.without_deck_area, N_("Bridges with no deck area, given the mean: {count}.")),
    ):
        if count:
            notes.append(Note(_(text, count=number(count)), "warning"))
    if summary.retired:
        notes.append(
            Note(_("Retired bridges, left out of every figure: {count}.", count=number(summary.retired)))
        )
    return notes


def _condition(scale: Scale, by_count: dict[Band, float | None], by_area: dict[Band, float | None]) -> Chart:
    return Chart(
        _("Good, fair and poor"),
        Axis("", "text"),
        Axis(_("Share of the stock"), "share"),
        [_("By count"), _("By deck area")],
        [
            Series(_band_label(scale, band), [by_count[band], by_area[band]], "bar", BAND_COLOURS[band])
            for band in reversed(BANDS)
        ],
    )


def _condition_by_age(inventory: Inventory) -> Chart | None:
    today = datetime.now(UTC).date()
    age = pl.col("date").fill_null(date(today.year, 1, 1)).dt.year() - pl.col("year_built")
    bridges = inventory.current.select("state", "year_built", "date").drop_nulls(["state", "year_built"])
    counted = bridges.group_by("state", decade=(age // 10).clip(0, _OLDEST_DECADE)).len()
    if counted.is_empty():
        return None
    counts = {(state, decade): count for state, decade, count in counted.rows()}
    totals = dict(counted.group_by("decade").agg(pl.col("len").sum()).rows())
    decades = range(min(totals), max(totals) + 1)
    return Chart(
        _("Condition by age"),
        Axis(_("Age when rated (years)"), "text"),
        Axis(_("Share of bridges"), "share"),
        [
            f"{10 * decade}+" if decade == _OLDEST_DECADE else f"{10 * decade}–{10 * decade + 9}"
            for decade in decades
        ],
        [
            Series(
                state.name,
                [counts.get((state.name, decade), 0) / totals.get(decade, 1) for decade in decades],
                "bar",
                state.colour,
            )
            for state in reversed(inventory.scale.states)
        ],
    )


def _breakdown(title: str, label: str, counts: dict[str, int], areas: dict[str, float]) -> Table:
    by_count, by_area = _shares(counts), _shares(areas)
    return Table(
        title,
        [
            Axis(label, "text"),
            Axis(_("Bridges"), "count"),
            Axis(_("By count"), "share"),
            Axis(_("Deck area"), "area"),
            Axis(_("By deck area"), "share"),
        ],
        [
            [name, count, by_count[name], areas[name] if any(areas.values()) else None, by_area[name]]
            for name, count in counts.items()
        ],
    )


def band_table(inventory: Inventory) -> Table:
    """Tabulate the good, fair and poor bridges, by count and by deck area."""
    scale, (counts, areas) = inventory.scale, _by_band(inventory)
    return _breakdown(
        _("Good, fair and poor"),
        _("Condition"),
        {_band_label(scale, band): counts[band] for band in BANDS},
        {_band_label(scale, band): areas[band] for band in BANDS},
    )


def _component_table(inventory: Inventory) -> Table:
    rows: list[list[Value]] = []
    for name in inventory.components:
        counts = dict(inventory.current[name].value_counts().rows())
        by_band = {
            band: sum(counts.get(state, 0) for state in inventory.scale.states_in(band)) for band in BANDS
        }
        rows.append([column_label(name), sum(by_band.values()), *_shares(by_band).values()])
    columns = [
        Axis("", "text"),
        Axis(_("Bridges"), "count"),
        *(Axis(band_name(band), "share") for band in BANDS),
    ]
    return Table(_("By component"), columns, rows)


def _state_table(inventory: Inventory) -> Table:
    return _breakdown(_("Bridges by rating"), _("Rating"), *_by_state(inventory))
