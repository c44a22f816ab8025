"""The card that says what a year in each rating costs."""

from dash import html

from tablier_dashboard.components.fields import priced
from tablier_dashboard.forms import plan_controls
from tablier_dashboard.forms.controls import Box
from tablier_dashboard.forms.form import Layout, Slot
from tablier_dashboard.forms.layouts import side_by_side, titled_card
from tablier_dashboard.forms.parsers import NUMBER, Parser, list_of, percentage, scaled
from tablier_dashboard.i18n import _
from tablier_dashboard.origins import AssumptionsOrigin

_KM_PER_MILE = 1.609344


def card(origin: AssumptionsOrigin) -> Layout:
    own = origin["office"]["own"].get("condition_costs")

    def cost(name: str, label: str, parser: Parser = NUMBER, description: str | None = None) -> Box:
        return Box(
            name,
            label,
            parser,
            field=f"condition_costs.{name}",
            writes=lambda entries: plan_controls.condition_costs(entries, own),
            look={"description": description},
        )

    def by_rating(name: str, label: str, parser: Parser) -> Box:
        return cost(name, label, list_of(parser), "; ".join(origin["states"]))

    distance, unit = (NUMBER, "km") if origin["area_per_m2"] == 1 else (scaled(_KM_PER_MILE), "mi")
    owner = priced(_("Owner’s yearly cost per {unit}", unit=origin["area_unit"]), origin)
    source = _(
        "The owner’s costs and the chances are illustrative. US costs of vehicles are USDOT’s for 2024, "
        "as quoted by others."
    )
    return titled_card(
        _("Costs of poor condition"),
        by_rating("owner_per_m2", owner, scaled(1 / origin["area_per_m2"], decimals=4)),
        plan_controls.users_costs(own),
        by_rating("posting_chance", _("Yearly chance of a posting (%)"), percentage()),
        by_rating("closure_chance", _("Yearly chance of a closure (%)"), percentage()),
        side_by_side(
            cost("posting_days", _("Days of a posting")),
            cost("closure_days", _("Days of a closure")),
            cost("posted_truck_share", _("Trucks diverted from a posted bridge (%)"), percentage()),
            cost("washout_chance", _("Yearly chance that a scour-critical bridge is lost (%)"), percentage()),
            cost(
                "owner_fixed_m2",
                _("Added to each deck for the owner’s cost ({unit})", unit=origin["area_unit"]),
                scaled(origin["area_per_m2"], decimals=4),
            ),
            cost("car_per_km", priced(_("A car, per {unit}", unit=unit), origin), distance),
            cost("truck_per_km", priced(_("A truck, per {unit}", unit=unit), origin), distance),
            cost("car_per_hour", priced(_("A car, per {unit}", unit=_("hour")), origin)),
            cost("truck_per_hour", priced(_("A truck, per {unit}", unit=_("hour")), origin)),
        ),
        Slot("condition_costs"),
        html.P(source, className="quiet"),
    )
