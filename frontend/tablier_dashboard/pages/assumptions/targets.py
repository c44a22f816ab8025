"""The controls of an office's targets. Limits that they cannot show are kept."""

from tablier_dashboard.api import Json
from tablier_dashboard.forms.controls import Box, Switch
from tablier_dashboard.forms.form import Entries, Slot
from tablier_dashboard.forms.layouts import only_if, side_by_side
from tablier_dashboard.forms.parsers import BOUND
from tablier_dashboard.forms.plan_controls import HOLD_TODAY, hold_today, limits_of
from tablier_dashboard.i18n import _
from tablier_dashboard.models import AssumptionsForm

_NHS_LINE = 0.1


def controls(office: AssumptionsForm) -> list[object]:
    poor, nhs, limits = office["poor_states"], office["nhs"], limits_of(office["in_force"])
    on_poor = [one for one in limits if one.keys() == {"states", "max"} and set(one["states"]) == set(poor)]
    on_nhs = [
        one
        for one in limits
        if nhs and one.get("max") == _NHS_LINE and (one.get("scope") or {}).get("where") == nhs["where"]
    ]

    def writes(entries: Entries) -> Json:
        written: list[object] = [*[HOLD_TODAY] * entries["hold_today"]]
        written += [one for one in limits if one not in (*on_poor, *on_nhs)]
        if (bound := entries["poor_limit"]) is not None:
            written.append({"states": poor, "max": bound})
        if entries["nhs_limit"]:
            written.append({"states": poor, "max": _NHS_LINE, "scope": nhs})
        return {"limits": written}

    federal = Switch(
        "nhs_limit",
        _("At most 10 % poor on the National Highway System"),
        field="limits",
        shows=lambda _in_force: on_nhs,
        writes=writes,
    )
    share_poor = Box(
        "poor_limit",
        _("At most this share poor"),
        BOUND,
        field="limits",
        shows=lambda _in_force: on_poor[0]["max"] if on_poor else None,
        writes=writes,
        look={"placeholder": _("No limit"), "description": _("You can type “from 3 % to 1 % in 20 years”.")},
    )
    return [
        hold_today(_("Hold today’s condition: as much good, and no more poor or urgent"), writes),
        only_if(nhs, federal),
        side_by_side(share_poor),
        Slot("limits"),
    ]
