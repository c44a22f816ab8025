"""The report on one bridge: its ratings so far, and how it may age if nothing is done."""

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.deterioration.chain import powers
from tablier.errors import quoted
from tablier.formatting import number, percent
from tablier.i18n import _
from tablier.inventory.coded_columns import FLAG_LABELS
from tablier.inventory.model import COMPONENTS
from tablier.inventory.queries import BridgeHistory
from tablier.inventory.scales import Scale
from tablier.reports.assumptions import matrix_note
from tablier.reports.colours import LIMIT, PLAN, RIVAL, category
from tablier.reports.labels import band_name, column_label, group_label
from tablier.reports.records import Axis, Chart, Drawing, KeyFigure, Note, Report, Series, Table, Value
from tablier.studies.assumptions.one_bridge import FORECAST_YEARS, BridgeAssumptions

_YEARS_DRAWN = 30
_BAND = (0.1, 0.9)


def bridge_report(bridge: BridgeHistory, scale: Scale, assumed: BridgeAssumptions | None) -> Report:
    """Report on a bridge, under the office's assumptions."""
    figures = {
        "state": KeyFigure(_("Rating"), bridge.state, "text"),
        "built": KeyFigure(_("Year built"), bridge.year_built, "year"),
        "area": KeyFigure(_("Deck area"), bridge.deck_area_m2, "area"),
    }
    title = bridge.name or bridge.id
    if bridge.state is None or bridge.band is None or assumed is None:
        return Report(title, _("This bridge has no rating yet."), key_figures=figures)
    eve = assumed.start_year - 1
    years = list(range(eve, eve + _YEARS_DRAWN + 1))
    chances = assumed.no_works[: len(years)]
    kept_up = powers(assumed.usual_upkeep, _YEARS_DRAWN)[:, scale.state_names.index(bridge.state)]
    poor = assumed.no_works @ np.isin(scale.state_names, scale.states_in("poor"))
    if bridge.band != "poor":
        figures["until_poor"] = _years_until_poor(poor)
    year = min(assumed.last_year, eve + FORECAST_YEARS)
    figures["risk"] = KeyFigure(_("Chance of poor in {year}", year=year), poor[year - eve], "share")
    charts: dict[str, Drawing] = {
        "history": _history(bridge, scale, _outlooks(years, chances, kept_up)),
        "forecast": _forecast(scale, years, chances),
    }
    return Report(
        title,
        _headline(bridge, years, poor[: len(years)]),
        alarming=bool(bridge.safety_flag),
        key_figures=figures,
        notes=_notes(bridge, scale, assumed),
        currency=assumed.currency,
        tables={"prices": _prices(scale.state_names, assumed)},
        charts=charts,
    )


def _years_until_poor(poor: Floats) -> KeyFigure:
    """The median, and the years between which eight such bridges in ten turn poor."""
    early, usual, late = (
        number(year) if year <= FORECAST_YEARS else f"> {FORECAST_YEARS}"
        for year in np.searchsorted(poor, (_BAND[0], 0.5, _BAND[1])).tolist()
    )
    text = _("{years} ({low} to {high})", years=usual, low=early, high=late)
    return KeyFigure(_("Years until poor, with no works"), text, "text")


def _outlooks(years: list[int], no_works: Floats, kept_up: Floats) -> list[Series]:
    """Each forecast's mean rating, and its band."""
    levels, found = np.arange(no_works.shape[1])[::-1], []
    for name, chances, colour in (
        (_("With no works"), no_works, LIMIT),
        (_("With the usual upkeep"), kept_up, RIVAL),
    ):
        high, low = (levels[(chances.cumsum(axis=1) >= share).argmax(axis=1)].tolist() for share in _BAND)
        found += [
            Series(name, high, "band", colour, low, in_legend=False, x=years),
            Series(name, (chances @ levels).round(2).tolist(), "line", colour, x=years),
        ]
    return found


def _headline(bridge: BridgeHistory, years: list[int], poor: Floats) -> str:
    values = {"state": bridge.state, "band": band_name(bridge.band or "good").lower()}
    rated = _("Rated {state} ({band}).", **values)
    if bridge.date:
        rated = _("Rated {state} ({band}) in {year}.", year=bridge.date[:4], **values)
    if bridge.band == "poor":
        return rated
    if poor[-1] <= 0.5:
        outlook = _(
            "With no works, the chance that it is poor reaches {chance} in {year}.",
            chance=percent(poor[-1], 0),
            year=years[-1],
        )
    else:
        outlook = _(
            "With no works, it is more likely poor than not from {year}.", year=years[np.argmax(poor > 0.5)]
        )
    return f"{rated} {outlook}"


def _prices(states: list[str], assumed: BridgeAssumptions) -> Table:
    columns = [
        Axis(_("Treatment"), "text"),
        Axis(_("Cost"), "money"),
        Axis(_("For ratings"), "text"),
    ]
    rows: list[list[Value]] = [
        [one.name, price, ", ".join(one.ratings or one.overall_effect(states))]
        for one, price in assumed.prices
    ]
    return Table(
        _("What each work would cost in {year}", year=assumed.start_year), columns, rows, assumed.currency
    )


def _notes(bridge: BridgeHistory, scale: Scale, assumed: BridgeAssumptions) -> list[Note]:
    notes = [Note(_("Its latest inspection raised a safety flag."), "warning")] if bridge.safety_flag else []
    notes += [Note(_(FLAG_LABELS[flag]) + ".", "warning") for flag in assumed.flags]
    ageing = _(
        "The forecast is assumed from the {scale} preset, not measured on your bridges.", scale=scale.name
    )
    if assumed.origin:
        ageing = matrix_note(assumed.origin, None).text
        if assumed.group and bridge.band != "poor":
            ageing += " " + _(
                "This bridge is in its group {name}.",
                name=quoted(group_label(assumed.group_by, assumed.group)),
            )
    elif not assumed.is_preset:
        ageing = _("The forecast follows the matrix in our assumptions.")
    elif "deterioration" in scale.preset.illustrative:
        ageing += " " + _("It is illustrative.")
    if (bridge.date or "")[:4] != str(eve := assumed.start_year - 1):
        ageing += " " + _(
            "As in the plans, its latest rating is taken to hold until the end of {year}.", year=eve
        )
    return [*notes, Note(ageing, "assumed")]


def _history(bridge: BridgeHistory, scale: Scale, outlooks: list[Series]) -> Chart:
    visits = [visit for visit in bridge.inspections if visit.date and visit.state]
    months = [(visit.date or "")[5:7] for visit in visits]
    times = [
        int((visit.date or "")[:4]) + (int(month) - 1) / 12 if month else int(visit.date or 0)
        for visit, month in zip(visits, months, strict=True)
    ]
    levels = scale.state_names[::-1]

    def series(field: str, colour: str) -> Series:
        states = [getattr(visit, field) for visit in visits]
        values = [levels.index(state) if state else None for state in states]
        return Series(column_label(field), values, "points" if field == "state" else "dot", colour)

    parts = [series(name, category(index)) for index, name in enumerate(COMPONENTS, 2)]
    return Chart(
        _("Rating history and forecasts"),
        Axis(_("Year"), "year"),
        Axis(_("Rating"), "number"),
        times,
        [
            *outlooks,
            *(
                one
                for one in (series("state", PLAN), *parts)
                if any(value is not None for value in one.values)
            ),
        ],
        _("Lines are the mean rating to expect. Eight such bridges in ten stay within the bands."),
        x_range=(int(min([*times, *outlooks[0].x])) - 0.5, outlooks[0].x[-1]),
        y_levels=levels,
    )


def _forecast(scale: Scale, years: list[int], chances: Floats) -> Chart:
    states = reversed(list(enumerate(scale.states)))
    return Chart(
        _("Forecast with no works"),
        Axis(_("Year"), "year"),
        Axis(_("Chance of each rating"), "share"),
        years,
        [
            Series(state.name, chances[:, index].tolist(), "area", state.colour)
            for index, state in states
            if chances[:, index].any()
        ],
    )
