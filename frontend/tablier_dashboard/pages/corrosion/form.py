"""The form of the Corrosion page, in years and millimetres."""

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.forms import plan_controls
from tablier_dashboard.forms.controls import Box, Select, Switch
from tablier_dashboard.forms.form import Control, Entries, Form, Slot, Study
from tablier_dashboard.forms.layouts import in_pairs, more_settings, update_button
from tablier_dashboard.forms.parsers import MONEY, NUMBER, list_of, percentage
from tablier_dashboard.i18n import _
from tablier_dashboard.models import CorrosionChanges
from tablier_dashboard.origins import CorrosionOrigin
from tablier_dashboard.pages.corrosion.editors import editors
from tablier_dashboard.pages.corrosion.units import HOURS_A_YEAR, in_units, loss_unit

_OF_THE_PART = ("environments", "protection", "failure_mm", "thickness_mm", "failure_share")
_OF_THE_QUESTION = ("reward", "jumps", "contract_years", "repairs", "yearly_cost", "failure_cost")
_OF_THE_OFFICE = ("assumptions", "discount_rate", "inflation", "currency", "units")
_USUAL_SHAPE = 3
IN_MONEY = "girder-end-repairs"


def example(inventory_id: str | None) -> Json:
    return {"kind": "corrosion", "preset": IN_MONEY, "assumptions": "saved" if inventory_id else None}


def declare(origin: CorrosionOrigin, *, is_open: bool = False) -> Form:
    unit = loss_unit(origin)
    loss, (life, shape) = in_units(unit.millimetres), _coating()
    own, more = _repairs() if origin["has_repairs"] else _renewal(origin)
    return Form(
        _preset(origin),
        Box(
            "failure_mm",
            _("Failure limit ({unit})", unit=unit.name),
            loss,
            look={"description": _("Or give it as a share of the plate’s thickness, below.")},
        ),
        in_pairs(
            Box("thickness_mm", _("Plate ({unit})", unit=unit.name), loss),
            Box("failure_share", _("Limit (% of it)"), percentage()),
        ),
        life,
        Slot("protection"),
        *own,
        more_settings(
            shape,
            in_pairs(
                Box("grid_points", _("Grid points")),
                Box("paths", _("Simulated lives")),
                Box("seed", _("Seed")),
            ),
            *more,
        ),
        update_button("corrosion"),
        editors=[editors(origin, is_open=is_open)],
    )


def study_of(entries: Entries, origin: CorrosionOrigin) -> Json:
    """Lay the changes over the study, or start afresh from another preset."""
    if entries.changed("preset"):
        cleared = dict.fromkeys(("name", "analyses", *_OF_THE_PART, *_OF_THE_QUESTION, *_OF_THE_OFFICE))
        preset = entries["preset"]
        start = example(origin["inventory_id"]) if preset == IN_MONEY else {"preset": preset}
        return origin["study"] | cleared | start
    changes = entries.changes() | ({"analyses": None} if origin["has_repairs"] else {})
    # The limit is a thickness or a share of the plate, whichever was typed last.
    if changes.get("failure_share") or (changes.get("thickness_mm") and entries["failure_share"] is not None):
        changes["failure_mm"] = None
    elif "failure_mm" in changes:
        changes["failure_share"] = None
    return origin["study"] | changes


def _preset(origin: CorrosionOrigin) -> Select:
    presets = {
        IN_MONEY: _("Girder end: repairs in money"),
        "girder-end": _("Girder end: one renewal"),
        "three-environments": _("The three-environment study"),
    }
    return Select(
        "preset",
        _("Start from"),
        presets,
        shows=lambda _filled: origin["study"].get("preset"),
        unset="own",
        unlisted=lambda _own: _("Your own part"),
    )


def _coating() -> tuple[Box, Box]:
    label = _("Coating life (years)")

    def box(name: str, label: str, key: str, unit: float, if_none: float) -> Box:
        def shows(filled: Study) -> object:
            if "protection" not in filled and filled.get("preset"):  # a run that was cut short
                return None
            return (filled.get("protection") or {}).get(key, if_none)

        return Box(name, label, in_units(unit), field=f"protection.{key}", shows=shows, writes=writes)

    def writes(entries: Entries) -> CorrosionChanges:
        life, shape = entries["coating"], entries["shape"]
        if (life or 0) < 0 or (life is None and not entries.changed("coating")):
            raise RefusedError(_("{place}: give 0 or more.", place=label), "protection")
        shape = _USUAL_SHAPE if shape is None else shape
        return {"protection": {"weibull_scale_hours": life or 0, "weibull_shape": shape}}

    return (
        box("coating", label, "weibull_scale_hours", HOURS_A_YEAR, 0),
        box("shape", _("Weibull shape of the coating’s life"), "weibull_shape", 1, 1),
    )


def _repairs() -> tuple[list[Control], list[Control]]:
    return [Box("failure_cost", _("Cost of a failure"), MONEY), plan_controls.discount_rate()], []


def _renewal(origin: CorrosionOrigin) -> tuple[list[Control], list[Control]]:
    """Declare the controls of a study of one renewal: those on show, and the further settings."""
    sizing = _("Sizes the part for that long with no maintenance.")
    rules = {"measured-state": _("From the measured state"), "nearest-point": _("From the nearest point")}
    return [
        Box("confidence", _("Confidence (%)"), percentage(50, 99.9)),
        Box("contract_years", _("Contract (years)"), NUMBER, look={"description": sizing}),
    ], [
        Box("jumps", _("Most changes")),
        Box("report_years", _("Ages in the table"), list_of(NUMBER)),
        Select("rule", _("Rule"), rules, shows=lambda filled: filled.get("rule") or "measured-state"),
        Switch(
            "convergence",
            _("Study the convergence"),
            field="analyses",
            shows=lambda _filled: origin["study"].get("analyses"),
            writes=lambda entries: {"analyses": ["convergence"] if entries["convergence"] else None},
        ),
    ]
