"""The stock by its elements: the quantities to treat, their price, and the ratings that they contradict."""

from collections.abc import Collection

import polars as pl

from tablier.formatting import money, number, percent
from tablier.i18n import _
from tablier.inventory.elements import figures
from tablier.inventory.elements.catalogue import GROUP_OF, GROUPS, element_name, unit_name
from tablier.inventory.elements.records import STATES
from tablier.inventory.model import Inventory
from tablier.reports.labels import component_name
from tablier.reports.records import Axis, KeyFigure, Note, Report, Table, Value
from tablier.studies.assumptions.element_costs import ElementCosts, element_needs

_STALE_YEARS = 4  # the longest usual interval between two routine inspections
_MOST_LISTED = 50_000


def needs_report(
    inventory: Inventory, costs: ElementCosts, own_prices: Collection[str], currency: str | None
) -> Report:
    """`own_prices` are the keys of `costs` that the office has stated."""
    needs = element_needs(inventory, costs)
    if needs.is_empty():
        return Report(_("Element needs"), _("None of these bridges has elements."))
    total = float(needs["cost"].sum())
    surveyed = needs["id"].n_unique()
    disagreeing = figures.disagreements(inventory.survey, inventory.inspections, inventory.scale)
    return Report(
        _("Element needs"),
        _(
            "Treating every element in states 3 and 4 would cost about {amount}.",
            amount=money(total, currency),
        ),
        currency,
        key_figures={
            "surveyed": KeyFigure(_("Bridges with elements"), surveyed, "count"),
            "health_index": KeyFigure(
                _("Health index, by value"), round(needs.select(figures.health_index()).item(), 1), "number"
            ),
            "in_need": KeyFigure(
                _("Bridges with elements to treat"), needs.filter(figures.WORN > 0)["id"].n_unique(), "count"
            ),
            "disagreeing": KeyFigure(
                _("Bridges whose ratings disagree"), disagreeing["id"].n_unique(), "count"
            ),
        },
        notes=_notes(inventory, needs, own_prices),
        tables={
            "needs": _by_group(needs, currency),
            "by_element": _by_element(needs, currency),
            "unit_costs": _unit_costs(inventory, costs, own_prices, currency),
            "disagreements": _disagreements(disagreeing),
        },
    )


def _notes(inventory: Inventory, needs: pl.DataFrame, own_prices: Collection[str]) -> list[Note]:
    notes = []
    bridges = inventory.current.drop_nulls("health_index")
    if stale := bridges.filter(pl.col("year_rated") - pl.col("year_surveyed") > _STALE_YEARS).height:
        message = _(
            "Bridges whose elements are over {years} years older than their rating: {count}. Their needs may "
            "have changed since, and so may any disagreement.",
            years=_STALE_YEARS,
            count=number(stale),
        )
        notes.append(Note(message, "warning"))
    is_own = pl.col("group").is_in(list(own_prices)) | pl.col("element").cast(pl.String).is_in(
        list(own_prices)
    )
    if needs.filter(~is_own, figures.WORN > 0).height:
        notes.append(Note(_("Some unit costs are illustrative. Give your own before you decide."), "assumed"))
    years = bridges["year_surveyed"].drop_nulls().sort()
    if years.len():
        span = "–".join(map(str, dict.fromkeys([years[0], years[-1]])))
        message = _(
            "Elements are known for {count} of {all} bridges, as surveyed in {years}.",
            count=number(bridges.height),
            all=number(inventory.bridges.height),
            years=span,
        )
        notes.append(Note(message, "verdict"))
    return [
        *notes,
        Note(
            _(
                "These are the quantities as found, at their unit costs alone: no ageing, traffic control or "
                "design. Plans rest on ratings, so do not add this need to a plan’s."
            ),
            "assumed",
        ),
        Note(
            _(
                "A health index weights elements by illustrative values. A component disagrees if it is "
                "rated good with {worn} in states 3 and 4, or {severe} in state 4; or poor with under "
                "{sound} in state 3 and none in state 4.",
                worn=percent(figures.TOO_WORN_FOR_GOOD),
                severe=percent(figures.TOO_SEVERE_FOR_GOOD),
                sound=percent(figures.TOO_SOUND_FOR_POOR),
            ),
            "assumed",
        ),
    ]


def _totals(needs: pl.DataFrame, key: str) -> dict[str | int, list[float]]:
    """Give the cells of `_figure_columns`, by group or by element."""
    sums = needs.group_by(key).agg(
        pl.col(*STATES, "cost").sum(), bridges=pl.col("id").filter(figures.WORN > 0).n_unique()
    )
    index = (100 * figures.SOUND / figures.TOTAL).round(1)
    cells = sums.select(
        key, figures.TOTAL.alias("total"), index.alias("index"), "cs3", "cs4", "bridges", "cost"
    )
    return {row[0]: list(row[1:]) for row in cells.iter_rows()}


def _figure_columns(first: str) -> list[Axis]:
    return [
        Axis(first, "text"),
        Axis(_("Unit"), "text"),
        Axis(_("Total quantity"), "count"),
        Axis(_("Health index"), "number"),
        Axis(_("In state 3"), "count"),
        Axis(_("In state 4"), "count"),
        Axis(_("Bridges to treat"), "count"),
        Axis(_("Cost"), "money"),
    ]


def _by_group(needs: pl.DataFrame, currency: str | None) -> Table:
    totals = _totals(needs, "group")
    dearest_first = sorted((key for key in GROUPS if key in totals), key=lambda key: -totals[key][-1])
    rows: list[list[Value]] = [[*cost_label(key), *totals[key]] for key in dearest_first]
    bridges = needs.filter(figures.WORN > 0)["id"].n_unique()
    whole: list[Value] = [_("Total"), *[None] * 5, bridges, float(needs["cost"].sum())]
    return Table(
        _("Quantities to treat"),
        _figure_columns(_("Elements")),
        [*rows, whole],
        currency,
        row_roles={len(rows): "total"},
    )


def _by_element(needs: pl.DataFrame, currency: str | None) -> Table:
    totals = _totals(needs, "element")
    rows: list[list[Value]] = [
        [*cost_label(str(key)), *totals[key]] for key in sorted(GROUP_OF) if key in totals
    ]
    return Table(_("By element"), _figure_columns(_("Element")), rows, currency)


def cost_label(key: str) -> tuple[str, str]:
    """Give the name and the unit of a group, or of an element's number."""
    if key in GROUPS:
        return _(GROUPS[key].label), unit_name(GROUPS[key].unit)
    return f"{key} {element_name(int(key))}", unit_name(GROUPS[GROUP_OF[int(key)]].unit)


def _unit_costs(
    inventory: Inventory, costs: ElementCosts, own: Collection[str], currency: str | None
) -> Table:
    rows: list[list[Value]] = [
        [*cost_label(key), cost.cs3, cost.cs4, _("Our own") if key in own else _("Illustrative")]
        for key, cost in costs.items()
        if key in inventory.element_groups or key not in GROUPS
    ]
    return Table(
        _("Unit costs"),
        [
            Axis(_("Elements"), "text"),
            Axis(_("Unit"), "text"),
            Axis(_("In state 3"), "number"),
            Axis(_("In state 4"), "number"),
            Axis(_("Source"), "text"),
        ],
        rows,
        currency,
    )


def _disagreements(found: pl.DataFrame) -> Table:
    rows = found.head(_MOST_LISTED).select(
        "id", "component", "rating", pl.col("rated_on").dt.year(), "worn", "severe", pl.col("date").dt.year()
    )
    return Table(
        _("Where elements and ratings disagree"),
        [
            *(Axis(title, "text") for title in (_("Bridge"), _("Component"), _("Rating"))),
            Axis(_("Year rated"), "year"),
            Axis(_("In states 3 and 4"), "share"),
            Axis(_("In state 4"), "share"),
            Axis(_("Year of the element survey"), "year"),
        ],
        [[bridge, component_name(component), *others] for bridge, component, *others in rows.iter_rows()],
        printed=False,
    )


def disagreement_sentences(inventory: Inventory) -> list[str]:
    """Word the disagreements of an inventory of one bridge."""
    found = figures.disagreements(inventory.survey, inventory.inspections, inventory.scale)
    return [
        _(
            "{component}: rated {rating}, while {worn} of its elements are in states 3 and 4, and {severe} "
            "in state 4. Check which is right.",
            component=component_name(row["component"]),
            rating=row["rating"] + (f" ({row['rated_on'].year})" if row["rated_on"] else ""),
            worn=percent(row["worn"]),
            severe=percent(row["severe"]),
        )
        for row in found.iter_rows(named=True)
    ]
