"""The tables of an inspection plan."""

from collections.abc import Sequence
from dataclasses import replace

from tablier.formatting import day, number, percent
from tablier.i18n import _
from tablier.reports.inspection import tree
from tablier.reports.inspection.labels import amount, cost_axis, first_option_name, sequence_name
from tablier.reports.records import Axis, LazyRows, Table, Value, from_columns
from tablier.reports.statutory import kind_name, status_name
from tablier.studies.inspection.result import BridgeAdvice, InspectionResult, StockList

_MAX_PRINTED, _MOST_DUE = 25, 100


def tables(result: InspectionResult) -> dict[str, Table]:
    found = _stock(result, result.stock) if result.stock else {}
    if result.stock and result.study.statutory_months:
        found |= _statutory(result, result.stock)
    found["what_if"] = _what_if(result)
    if not result.is_file:
        found["tree"] = tree.table(result)
    found |= {"later_costs": _later_costs(result), "years": _years(result)}
    if result.by_horizon:
        found["horizons"] = _horizons(result)
    if result.fixed_intervals:
        found["intervals"] = _intervals(result)
    return found


def _what_if(result: InspectionResult) -> Table:
    rows: list[tuple[str, float, float | None, float]] = [
        (first_option_name(result, one.option), one.price, one.pays_up_to, one.expected_cost)
        for one in result.what_if
    ]
    if result.cost_uninspected is not None and result.sequence[1:2] == ["inspect"]:
        rows.insert(0, (_("No inspection all year"), 0, None, result.cost_uninspected))
    names, prices, worths, costs = zip(*rows, strict=True)
    columns = [
        (Axis(_("First decision"), "text"), names),
        (cost_axis(result, _("Price")), prices),
        (cost_axis(result, _("Pays up to")), worths),
        (cost_axis(result, _("Expected cost")), costs),
        (cost_axis(result, _("More than the best")), [max(cost - result.expected_cost, 0) for cost in costs]),
    ]
    return from_columns(_("Each first decision"), columns, result.currency)


def _later_costs(result: InspectionResult) -> Table:
    columns = [
        (cost_axis(result, first_option_name(result, one.option)), one.direct_cost_by_year)
        for one in result.what_if
    ]
    years = Axis(_("Year"), "year"), result.calendar_years
    return from_columns(_("Spending by first decision"), [years, *columns], result.currency)


def _years(result: InspectionResult) -> Table:
    kinds = result.costs_by_kind
    costs = {
        _("Inspections"): kinds.inspections,
        _("Actions") if result.is_file else _("Works"): kinds.treatments,
        _("Cost of the condition"): kinds.states,
    }
    shares = zip(result.states, zip(*result.shares_by_year, strict=True), strict=True)
    columns: list[tuple[Axis, Sequence[Value]]] = [
        (Axis(_("Year"), "year"), result.calendar_years),
        *((cost_axis(result, title), values) for title, values in costs.items() if any(values)),
        *((Axis(state, "share"), chances) for state, chances in shares),
    ]
    return from_columns(_("Year by year"), columns, result.currency)


def _horizons(result: InspectionResult) -> Table:
    first, *others = result.by_horizon
    columns = [
        (Axis(_("Horizon (years)"), "year"), list(map(float, first.horizons))),
        (cost_axis(result, sequence_name(first.sequence)), first.expected_costs),
    ]
    for curve in others:
        columns.append((cost_axis(result, sequence_name(curve.sequence)), curve.expected_costs))
        columns.append((Axis(_("Saving"), "share"), curve.shares_saved))
    return from_columns(_("Cost against horizon"), columns, result.currency)


def _intervals(result: InspectionResult) -> Table:
    columns = [
        Axis(_("Inspection"), "text"),
        Axis(_("Years between inspections"), "count"),
        cost_axis(result, _("Expected cost")),
        cost_axis(result, _("No plan costs less than")),
        cost_axis(result, _("This plan saves")),
    ]
    rows: list[list[Value]] = [
        [one.inspection, one.interval, one.expected_cost, one.lower_bound, one.saving]
        for one in result.fixed_intervals
    ]
    return Table(_("Against fixed intervals"), columns, rows, result.currency)


def stock_columns(result: InspectionResult) -> list[Axis]:
    is_extra = result.study.statutory_months is not None
    return [
        Axis(_("Bridge"), "text"),
        Axis(_("Name"), "text"),
        Axis(_("Rating"), "text"),
        Axis(_("Year rated"), "year"),
        Axis(_("Inspection"), "text"),
        cost_axis(result, _("Price")),
        *[cost_axis(result, _("Follow-up"))] * (not is_extra),
        cost_axis(result, _("Expected saving")),
        Axis(_("Within the budget"), "text"),
        Axis(_("What the result could change") if is_extra else _("If not inspected"), "text"),
    ]


def stock_row(one: BridgeAdvice, saving: str | None = None) -> list[Value]:
    """Lay out one bridge of the list. A page may give its `saving` as text."""
    return [
        one.bridge,
        one.name,
        one.rating,
        one.year_rated,
        one.inspection or _("No inspection"),
        one.price,
        *[one.follow_up] * (one.chance is None),
        saving or one.saving,
        one.inspection and (_("Yes") if one.funded else _("No")),
        one.otherwise or _("No work") if one.chance is None else decision_at_stake(one),
    ]


def listed_bridges(result: InspectionResult, stock: StockList) -> list[BridgeAdvice]:
    """Beside statutory inspections, the list holds only the extra ones that pay."""
    if result.study.statutory_months is None:
        return stock.bridges
    return [one for one in stock.bridges if one.inspection]


def saving_text(result: InspectionResult, one: BridgeAdvice) -> str:
    """Write an estimate like one, as the bridge's own plan will give a slightly different figure."""
    if not (one.is_estimate and one.saving):
        return amount(result, one.saving)
    return _("about {amount}", amount=amount(result, float(f"{one.saving:.2g}")))


def at_its_date(result: InspectionResult, label: str) -> str:
    """Add the date at which statutory inspections were counted, which older results do not have."""
    at = result.study.statutory_date
    return _("{label}, at {date}", label=label, date=day(at.isoformat())) if at else label


def decision_at_stake(one: BridgeAdvice) -> str:
    """Say which decision the result of an extra inspection could change."""
    figures = {"chance": percent(one.chance or 0, 0), "work": one.otherwise, "other": one.instead}
    if not one.chance:
        return _("Nothing this year, but it times later works better.")
    if one.otherwise is None:
        return _("{chance} chance that it shows {other} to be worth doing now.", **figures)
    if one.instead is None:
        return _("{chance} chance that it shows that {work} can wait.", **figures)
    return _("{chance} chance that it calls for {other} in place of {work}.", **figures)


def _statutory(result: InspectionResult, stock: StockList) -> dict[str, Table]:
    late: list[tuple[BridgeAdvice, str, str | None, str]] = []
    for bridge in stock.bridges:
        late += [(bridge, "routine", bridge.statutory_due, bridge.statutory)] if bridge.statutory else []
        late += [(bridge, other.kind, other.due, other.status) for other in bridge.other_statutory]
    late.sort(key=lambda entry: (entry[3] != "overdue", entry[2] or "9"))

    def row(entry: tuple[BridgeAdvice, str, str | None, str]) -> list[Value]:
        bridge, kind, due, status = entry
        return [
            bridge.bridge,
            bridge.name,
            bridge.rating,
            kind_name(kind),
            due and day(due),
            status_name(status),
        ]

    titles = (_("Bridge"), _("Name"), _("Rating"), _("Kind"), _("Due on"), _("Status"))
    columns, rows = [Axis(title, "text") for title in titles], LazyRows(late, row)
    title = at_its_date(result, _("Statutory inspections due or overdue"))
    shown = _(
        "{title} ({shown} of {total}; the workbook has all)",
        title=title,
        shown=_MOST_DUE,
        total=number(len(late)),
    )
    return {
        "statutory": Table(title, columns, rows, printed=False),
        "statutory_first": Table(
            title if len(late) <= _MOST_DUE else shown, columns, rows[:_MOST_DUE], is_excerpt=True
        ),
    }


def _stock(result: InspectionResult, stock: StockList) -> dict[str, Table]:
    rows = LazyRows(listed_bridges(result, stock), stock_row)
    whole = Table(_("This year’s inspections"), stock_columns(result), rows, result.currency)
    if len(rows) <= _MAX_PRINTED:
        return {"stock": whole}
    title = _("The first {count} in rank", count=_MAX_PRINTED)
    return {
        "stock": replace(whole, printed=False),
        "stock_first": replace(whole, title=title, rows=rows[:_MAX_PRINTED], is_excerpt=True),
    }
