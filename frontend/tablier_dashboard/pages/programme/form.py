"""The form of the Work programme page."""

from collections.abc import Sequence

from tablier_dashboard.components.fields import NO_STOCK
from tablier_dashboard.forms import plan_controls as plan
from tablier_dashboard.forms import stock_controls
from tablier_dashboard.forms.controls import Box, Switch
from tablier_dashboard.forms.form import Entries, Form, Slot
from tablier_dashboard.forms.layouts import in_pairs, more_settings, update_button
from tablier_dashboard.i18n import _
from tablier_dashboard.models import ProgrammeChanges
from tablier_dashboard.origins import ProgrammeOrigin, StockChoices
from tablier_dashboard.pages.programme.editors import editors


def declare(origin: ProgrammeOrigin, stock: StockChoices = NO_STOCK, *, at_fault: Sequence[str] = ()) -> Form:
    study = origin["study"]

    def limits(entries: Entries) -> ProgrammeChanges:
        is_ours = study.get("limits") == [] and "assumptions" in study
        return {"limits": (None if is_ours else plan.HOLD_TODAY) if entries["keep_limits"] else []}

    advice = _("A guess. Type your own, such as 20M.") if origin["budget_is_a_guess"] else ""
    return Form(
        stock_controls.scope(study, stock),
        *plan.yearly_budget(origin, advice, required=True),
        Switch("keep_limits", _("Keep to the targets"), field="limits", writes=limits),
        Slot("limits"),
        in_pairs(plan.years(), plan.firm_years()),
        plan.importance(stock, has_assumptions="assumptions" in study),
        *plan.first(origin),
        plan.users_costs(study.get("condition_costs"), hidden=not origin["in_money"]),
        stock_controls.saved_matrix(study, stock),
        more_settings(
            in_pairs(
                *plan.rules_on_works(),
                plan.start_year(),
                plan.discount_rate(),
                plan.inflation(),
                Box("benefit_years", _("Years of benefit")),
                plan.tolerance(),
            ),
            stock_controls.component(study, stock),
        ),
        update_button("programme"),
        editors=[editors(origin, at_fault)],
    )
