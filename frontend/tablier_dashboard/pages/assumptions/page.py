"""Lays out the Assumptions page or its set-up, and saves what is typed."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from tablier_dashboard import api, client
from tablier_dashboard.api import RefusedError
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.fields import stock_choices
from tablier_dashboard.components.messages import alert, needs_an_inventory, notice
from tablier_dashboard.components.study_page import FORM, form_values
from tablier_dashboard.components.upload import drop_zone
from tablier_dashboard.dash_types import PatternId, Reply, Row
from tablier_dashboard.forms.form import Entries
from tablier_dashboard.i18n import _, write_moment, write_number
from tablier_dashboard.models import AssumptionsForm, AssumptionsVersion, Problem
from tablier_dashboard.navigation import PageRequest, address, go
from tablier_dashboard.origins import AssumptionsOrigin
from tablier_dashboard.pages.assumptions.form import GRID, declare
from tablier_dashboard.pages.assumptions.scope import BY_OWNER

_VERSIONS_SHOWN = 20


def layout(visit: PageRequest) -> Any:
    if (inventory_id := visit.inventory_id) is None:
        return needs_an_inventory()
    office, stock = client.assumptions_form(inventory_id), stock_choices(inventory_id)
    origin: AssumptionsOrigin = {
        **stock["display"],
        "inventory_id": inventory_id,
        "is_set_up": "set-up" in visit.query,
        "office": office,
        "currency": office["in_force"].get("currency"),
        "states": stock["states"],
        "form": {},
    }
    form = declare(origin, stock)
    origin["form"] = form.values(office["in_force"])
    problems = alert(
        "\n".join(
            [
                _("These assumptions no longer fit the inventory, so no plan is made."),
                *(one["message"] for one in office["problems"]),
            ]
        )
    )
    if origin["is_set_up"]:
        title = _("Four questions, and every page is yours.")
        actions, after = (
            [
                dmc.Button(_("Save and see the budget"), id="save-assumptions"),
                html.A(_("Skip"), href=visit.address("/"), className="button"),
            ],
            [],
        )
    else:
        title = _headline(office)
        export = html.A(
            _("Export"),
            href=api.link("inventories", inventory_id, "assumptions", "export"),
            className="button",
        )
        actions = [dmc.Button(_("Save"), id="save-assumptions", className="planning"), export]
        after = [_history(inventory_id, office["version"]), _import(inventory_id, office["version"])]
    return html.Div(
        [
            html.H1(title, className="headline"),
            problems if office["problems"] else None,
            html.Div(notice(_("The assumptions were saved.")), className="passing")
            if "saved" in visit.query
            else None,
            html.Fieldset(form.draw(origin["form"]), className="stack", disabled=not api.may_plan()),
            html.Div(
                [html.Div(id="assumptions-problem"), dmc.Group(actions, gap="xs")],
                className="save stack tight",
            ),
            *after,
            dcc.Store(id="assumptions", data=dict(origin)),
        ],
        className="assumptions stack" + " set-up" * origin["is_set_up"],
    )


def _headline(office: AssumptionsForm) -> str:
    if office["bridges_in_scope"] is None:
        return _("Every page plans on these assumptions.")
    return _(
        "Every page plans on these assumptions, for {count} bridges.",
        count=write_number(office["bridges_in_scope"]),
    )


def _history(inventory_id: str, latest: int) -> Any:
    def row(one: AssumptionsVersion) -> list[Any]:
        label, target = (
            (_("Undo"), latest - 1) if one["version"] == latest else (_("Go back to this"), one["version"])
        )
        button = dmc.Button(
            label,
            id={"restore-assumptions": target, "row": one["version"]},
            variant="subtle",
            size="compact-sm",
            className="planning",
        )
        changes = html.Td("; ".join(one["changes"]) or "–", className="reason")
        return [one["version"], write_moment(one["created_at"]), one["user_name"] or "–", changes, button]

    versions = client.list_assumption_versions(inventory_id, limit=_VERSIONS_SHOWN)
    titles = (_("Version"), _("Date"), _("User"), _("What changed"), _("Actions"))
    table = data_table("assumption-versions", titles, map(row, versions))
    return html.Section(
        [
            html.H2(_("History")),
            table if versions else html.P(_("All is as recommended."), className="quiet"),
        ],
        className="card",
    )


def _import(inventory_id: str, version: int) -> Any:
    zone = drop_zone(
        "assumptions-file",
        api.link("inventories", inventory_id, "assumptions", "import"),
        _("Take another office’s assumptions"),
        _("Drop the file that they exported. It replaces all of ours, and can be undone."),
        dcc.Input(type="hidden", name="version", value=str(version)),
        multiple=False,
    )
    return html.Div(zone, className="planning")


def _show_saved(origin: AssumptionsOrigin) -> None:
    page = "/budget" if origin["is_set_up"] else "/assumptions"
    go(
        address(page, inventory=origin["inventory_id"], saved=None if origin["is_set_up"] else 1),
        replace=not origin["is_set_up"],
    )


def _field_of(problem: Problem) -> str:
    return (problem["field"] or "").removeprefix("assumptions.").replace("[", ".").split(".")[0]


@callback(
    Output("assumptions-problem", "children"),
    Input("save-assumptions", "n_clicks"),
    State("assumptions", "data"),
    State(GRID, "rowData", allow_optional=True),
    State({"problem": ALL}, "id"),
    *FORM,
    running=[(Output("save-assumptions", "loading"), True, False)],
    prevent_initial_call=True,
)
def _save(
    clicks: int | None,
    origin: AssumptionsOrigin,
    rows: list[Row] | None,
    slots: list[PatternId],
    *_values: Any,
) -> Any:
    """A refusal shows beside its field, and what was typed stays."""
    if not clicks:
        return no_update
    try:
        values = form_values() | ({} if rows is None else {GRID: rows})
        changes: Any = Entries(declare(origin), values, origin["form"]).changes()
        client.change_assumptions(
            origin["inventory_id"], {"version": origin["office"]["version"], "assumptions": changes}
        )
    except RefusedError as error:
        problems: list[Any] = error.problems
        for slot in slots:
            set_props(
                slot,
                {
                    "children": " ".join(
                        one["message"] for one in problems if _field_of(one) == slot["problem"]
                    )
                },
            )
        return alert(_("Not saved. {reason}", reason=" ".join(one["message"] for one in problems)))
    _show_saved(origin)
    return None


@callback(
    Input({"restore-assumptions": ALL, "row": ALL}, "n_clicks"),
    State("assumptions", "data"),
    prevent_initial_call=True,
)
def _restore(_clicks: list[int | None], origin: AssumptionsOrigin) -> None:
    if was_clicked():
        client.restore_assumptions(
            origin["inventory_id"],
            ctx.triggered_id["restore-assumptions"],
            {"version": origin["office"]["version"]},
        )
        _show_saved(origin)


@callback(Input("assumptions-file-answer", "data"), State("assumptions", "data"), prevent_initial_call=True)
def _imported(answer: Reply | None, origin: AssumptionsOrigin) -> None:
    if answer and not answer["ok"]:
        set_props("assumptions-problem", {"children": alert(answer["body"]["detail"])})
    elif answer:
        _show_saved(origin)


@callback(
    Output({"form": "scope"}, "value"),
    Input({"form": "owners"}, "value"),
    prevent_initial_call=True,
)
def _choose_by_owner(owners: list[str]) -> Any:
    return BY_OWNER if owners else no_update
