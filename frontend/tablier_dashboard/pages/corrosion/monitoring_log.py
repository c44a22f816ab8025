"""The monitoring log's form."""

from typing import Any

from dash import html

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.logbook import DraftLog, Logbook
from tablier_dashboard.dash_types import FormValues
from tablier_dashboard.forms.controls import Box, Select
from tablier_dashboard.forms.form import Entries, Form
from tablier_dashboard.forms.layouts import only_if, within
from tablier_dashboard.forms.parsers import NUMBER, TEXT
from tablier_dashboard.i18n import _, read_day, today
from tablier_dashboard.models import CorrosionAdvice
from tablier_dashboard.origins import CorrosionOrigin
from tablier_dashboard.pages.corrosion.units import in_units, loss_unit

_UNCHANGED = "same"


def _declare(origin: CorrosionOrigin, log: DraftLog, advice: CorrosionAdvice) -> Form:
    """Its controls write the fields of an entry, but for the bridge and the gauge, which are the log's."""
    unit, if_known = loss_unit(origin), {"placeholder": _("If known")}
    names, last = origin["environments"], next(reversed(advice["history"]), None)
    places = {
        str(index): _("Enters: {name}", name=name) if last else _("In: {name}", name=name)
        for index, name in enumerate(names)
    }
    if last:
        others = {
            key: text
            for key, text in places.items()
            if len(names) == 1 or names[int(key)] != last["environment"]
        }
        places = {_UNCHANGED: _("Still: {name}", name=last["environment"])} | others
    repairs = {_UNCHANGED: _("None")} | {str(index): name for index, name in enumerate(origin["repairs"])}
    loss = in_units(unit.millimetres)
    controls = [
        Box("date", _("Date"), TEXT, shows=lambda _log: today()),
        Select(
            "environment", _("Environment"), places, shows=lambda _log: next(iter(places)), unset=_UNCHANGED
        ),
        Box("loss_mm", _("Loss ({unit})", unit=unit.name), loss),
        Box("rate_mm_per_year", _("Rate ({unit} a year)", unit=unit.name), loss, look=if_known),
        Box("coating_years", _("Coating left (years)"), NUMBER, look=if_known),
        Box(
            "gauge_error_mm",
            _("Gauge error ({unit})", unit=unit.name),
            loss,
            field="question.gauge_error_mm",
            look={"placeholder": loss.write(advice["gauge_error_mm"])},
        ),
        only_if(origin["repairs"], Select("repair", _("Repair done that day"), repairs, unset=_UNCHANGED)),
        only_if(
            "id" not in log and origin["inventory_id"],
            Box("bridge", _("Bridge id"), TEXT, look={"placeholder": _("Optional")}),
        ),
    ]
    return Form(
        within(html.Div, *controls, className="entry"),
        html.Div(MONITORING.button(_("Record it"), "record")),
        id_of=lambda control: {"entry": control.name},
        has_slots=False,
    )


def _controls(origin: CorrosionOrigin, log: DraftLog, advice: CorrosionAdvice) -> list[Any]:
    form = _declare(origin, log, advice)
    return form.draw(form.values(log))


def _recorded(
    origin: CorrosionOrigin, log: DraftLog, advice: CorrosionAdvice, _action: str, values: FormValues
) -> Json:
    form = _declare(origin, log, advice)
    entries = Entries(form, values, form.values(log))
    entry = {name: entries[name] for name in form.controls} | {"date": read_day(entries.held("date"))}
    bridge = entry.pop("bridge")
    gauge = {"gauge_error_mm": entry.pop("gauge_error_mm")}
    question: Json = log["question"] | (gauge if entries.changed("gauge_error_mm") else {})
    if entry["loss_mm"] is None and entries.changed("gauge_error_mm"):
        return {"question": question}
    if entry["loss_mm"] is None:
        raise RefusedError(_("Give the loss that was measured."))
    for field, names in (("environment", origin["environments"]), ("repair", origin["repairs"])):
        entry[field] = entry[field] and names[int(entry[field])]
    history = question["history"]
    entry = {name: value for name, value in entry.items() if value is not None}
    if any(entry["date"] < one["date"] for one in history):
        entry["inserted"] = True
    # The same entry again is a second try after an answer that was lost.
    change: Json = {"question": question | {"history": history + [entry] * (history[-1:] != [entry])}}
    if bridge != log["bridge"]:
        change |= {"bridge": bridge, "inventory_id": origin["inventory_id"]}
        change |= {"name": bridge} if bridge else {}
    return change


MONITORING: Logbook[CorrosionOrigin, CorrosionAdvice] = Logbook(
    "corrosion", _controls, _recorded, has_dated_entries=True
)
MONITORING.listen()
