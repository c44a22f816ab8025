"""The report on one bridge: its ratings so far, and how it may age if nothing is done."""

import numpy as np

from tablier.engine.arrays import Floats
from tablier.engine.deterioration.chain import powers
from tablier.errors import quoted
from tablier.formatting import number, percent
from tablier.i18n import _
from tablier.inventory.model import COMPONENTS
from tablier.inventory.queries import BridgeHistory
from tablier.inventory.scales import Scale
from tablier.inventory.traits import TRAIT_LABELS
from tablier.reports.assumptions import matrix_note
from tablier.reports.colours import LIMIT, PLAN, RIVAL, category
from tablier.reports.estimates import estimate_text
from tablier.reports.labels import band_name, column_label, group_label
from tablier.reports.records import Axis, Chart, Drawing, KeyFigure, Note, Report, Series, Table, Value
from tablier.reports.rules import rule_text
from tablier.studies.assumptions.one_bridge import FORECAST_YEARS, BridgeAssumptions
from tablier.studies.markov import Treatment
from tablier.studies.programme.estimates import estimate_of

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
        tables={"prices": _prices(scale.state_names, assumed)}
        | ({"ruled_out": _ruled_out(assumed)} if assumed.ruled_out else {}),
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
    def row(one: Treatment, price: float) -> list[Value]:
        cost = estimate_text(estimate_of(price), assumed.currency) if assumed.has_estimates else price
        ratings = ", ".join(one.ratings or one.overall_effect(states)) or _("Any")
        return [one.name, cost, ratings, *[assumed.start_year + (one.lead_years or 0)] * has_lead_years]

    open_to_it = [(one, price) for one, price in assumed.prices if one.name not in assumed.ruled_out]
    has_lead_years = any(one.lead_years for one, _price in open_to_it)
    columns = [
        Axis(_("Treatment"), "text"),
        Axis(_("Estimate"), "text") if assumed.has_estimates else Axis(_("Cost"), "money"),
        Axis(_("For ratings"), "text"),
        *[Axis(_("Ready in"), "year")] * has_lead_years,
    ]
    title = _("What each work would cost in {year}", year=assumed.start_year)
    if has_lead_years:
        title = _("What each work would cost, at the prices of {year}", year=assumed.start_year)
    return Table(title, columns, [row(*pair) for pair in open_to_it], assumed.currency)


def _ruled_out(assumed: BridgeAssumptions) -> Table:
    names: dict[str, list[str]] = {}
    for name, rules in assumed.ruled_out.items():
        for rule in rules:
            names.setdefault(rule_text(rule), []).append(name)
    columns = [Axis(_("Treatments"), "text"), Axis(_("Rule"), "text")]
    rows = [[", ".join(treatments), text] for text, treatments in names.items()]
    return Table(_("Works that the rules keep from it today"), columns, rows)


def _facts(assumed: BridgeAssumptions) -> list[Note]:
    """Give one note, so that no fact is folded away behind the others."""
    facts = [fact for fact in (*assumed.flags, *assumed.traits) if fact != "full-load-rating"]
    texts = [f"{_(TRAIT_LABELS[fact])}." for fact in facts]
    if {"movable", "historic"} & {*facts}:
        texts.append(_("It needs a special estimate, as the bridge is movable or historic."))
    return [Note(" ".join(texts), "warning")] if texts else []


def _notes(bridge: BridgeHistory, scale: Scale, assumed: BridgeAssumptions) -> list[Note]:
    notes = [Note(_("Its latest inspection raised a safety flag."), "warning")] if bridge.safety_flag else []
    notes += _facts(assumed)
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
