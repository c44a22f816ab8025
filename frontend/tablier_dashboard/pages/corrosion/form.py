"""The inputs at the left of the Corrosion page, in years and millimetres."""

from typing import Any

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import boxes, fields
from tablier_dashboard.components.boxes import Box, update_button
from tablier_dashboard.components.fields import problem_slot
from tablier_dashboard.i18n import _
from tablier_dashboard.pages.corrosion.units import HOURS_A_YEAR, short

_OWN = "own"  # as a preset
_OF_THE_PART = ("environments", "protection", "failure_mm", "reward", "jumps")


def _boxes() -> dict[str, Box]:
    return {
        "failure_mm": Box(_("Failure limit (mm)"), "number"),
        "confidence": Box(_("Confidence (%)"), "share", (50, 99.9)),
        "contract_years": Box(_("Contract (years)"), "number"),
        "jumps": Box(_("Most changes")),
        "grid_points": Box(_("Grid points")),
        "paths": Box(_("Simulated lives")),
        "seed": Box(_("Seed")),
        "report_years": Box(_("Ages in the table"), "numbers"),
    }


def _coating() -> dict[str, Box]:
    return {
        "coating": Box(_("Coating life (years)"), "number"),
        "shape": Box(_("Weibull shape of the coating’s life"), "number"),
    }


def values_of(study: Json, used: Json) -> Json:
    """`used` is the study with what was assumed, once that is known."""
    coating = used.get("protection") or {}
    is_known = "protection" in used or not used.get("preset")  # a run that was cut short has not filled it in
    return {
        "preset": study.get("preset") or _OWN,
        "rule": used.get("rule") or "measured-state",
        "convergence": bool(study.get("analyses")),
        "coating": short(coating.get("weibull_scale_hours", 0) / HOURS_A_YEAR) if is_known else "",
        "shape": short(coating.get("weibull_shape", 1)) if is_known else "",
        **boxes.texts(_boxes(), used),
    }


def study_of(values: Json, origin: Json, from_grids: Json) -> Json:
    before, written = origin["form"], dict(from_grids)
    if values["preset"] != before["preset"]:  # another part: only what was typed just now goes with it
        written = dict.fromkeys(("name", *_OF_THE_PART)) | written | {"preset": values["preset"]}
    if values["rule"] != before["rule"]:
        written["rule"] = values["rule"]
    if boxes.changed_fields(_coating(), values, before):
        life, shape = (box.read(values[name], "protection") for name, box in _coating().items())
        if (life or 0) < 0 or before["coating"] == values["coating"] == "":
            raise RefusedError(_("{place}: give 0 or more.", place=_coating()["coating"].label), "protection")
        written["protection"] = {
            "weibull_scale_hours": (life or 0) * HOURS_A_YEAR,
            "weibull_shape": 3 if shape is None else shape,
        }
    written["analyses"] = ["convergence"] if values["convergence"] else None
    return dict(origin["study"] | written | boxes.changed_fields(_boxes(), values, before))


def controls(origin: Json) -> list[Any]:
    values, declared = origin["form"], _boxes() | _coating()
    presets = {
        "girder-end": _("Girder end under a joint"),
        "three-environments": _("The three-environment study"),
    }
    if values["preset"] == _OWN:
        presets[_OWN] = _("Your own part")
    rules = {"measured-state": _("From the measured state"), "nearest-point": _("From the nearest point")}
    more = [
        boxes.drawn("shape", declared["shape"].label, values),
        boxes.in_pairs(declared, values, "jumps", "grid_points", "paths", "seed"),
        boxes.drawn("report_years", declared["report_years"].label, values),
        fields.select({"form": "rule"}, _("Rule"), values["rule"], rules),
        boxes.switch("convergence", _("Study the convergence"), values),
    ]
    return [
        fields.select({"form": "preset"}, _("Start from"), values["preset"], presets),
        boxes.drawn("failure_mm", declared["failure_mm"].label, values),
        boxes.drawn("coating", declared["coating"].label, values),
        problem_slot("protection"),
        boxes.drawn("confidence", declared["confidence"].label, values),
        boxes.drawn(
            "contract_years",
            declared["contract_years"].label,
            values,
            description=_("Sizes the part for that long with no maintenance."),
        ),
        boxes.more_settings(more),
        update_button("corrosion"),
    ]
