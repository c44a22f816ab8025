"""Runs: what is being worked out, and what was."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, dcc, html, set_props

from tablier_dashboard import client
from tablier_dashboard.components import answer
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.exports import export_links
from tablier_dashboard.components.progress import (
    is_active,
    progress_bars,
    run_name,
    status_name,
    unfinished,
)
from tablier_dashboard.i18n import _, write_moment
from tablier_dashboard.kinds import kind_name
from tablier_dashboard.models import Run, RunEntry
from tablier_dashboard.navigation import PageRequest, address, reload
from tablier_dashboard.pages.editor_links import editor_address

_PAGE_SIZE = 30


def layout(visit: PageRequest) -> Any:
    content = _one(client.get_run(visit.query["run"], brief=True)) if "run" in visit.query else _all(visit)
    return html.Div(content, className="stack one-column")


def _one(run: Run) -> list[Any]:
    if is_active(run):
        return [progress_bars([run])]
    if run["status"] != "done":
        return [unfinished(run)]
    view = client.view_run(run["id"])
    actions = [export_links("runs", run["id"])]
    if editor := editor_address(run["kind"], run["inventory_id"], study=dict(run["study"] or {})):
        actions.append(html.A(_("Change the inputs"), href=editor, className="button main"))
    byline = html.P(f"{run_name(run)} · {write_moment(run['created_at'])}", className="quiet")
    return [
        dmc.Group([byline, dmc.Group(actions, gap="xs")], justify="space-between"),
        *answer.summary(view),
        answer.charts(view),
        *answer.tables(view),
    ]


def _all(visit: PageRequest) -> list[Any]:
    page = visit.page_number
    runs = client.list_runs(limit=_PAGE_SIZE + 1, offset=page * _PAGE_SIZE)
    shown = runs[:_PAGE_SIZE]
    active, ended = [run for run in shown if is_active(run)], [run for run in shown if not is_active(run)]
    headline = _("Runs under way: {count}.", count=len(active)) if active else _("Nothing is running.")
    parts = [html.H1(headline, className="headline"), progress_bars(active) if active else None]
    parts.append(
        _table(ended) if ended else html.P(_("Imports and studies are kept here with their results."))
    )
    if page:
        parts.append(html.A(_("Newer runs"), href=visit.address("/runs", page=page - 1)))
    else:
        parts += [
            dcc.Store(id="newest-run", data=[run["id"] for run in runs[:1]]),
            dcc.Interval(id="look-for-runs", interval=2000),
        ]
    if len(runs) > _PAGE_SIZE:
        parts.append(html.A(_("Older runs"), href=visit.address("/runs", page=page + 1)))
    return parts


def _table(runs: list[RunEntry]) -> Any:
    names = {inventory["id"]: inventory["name"] for inventory in client.list_inventories()}

    def row(run: RunEntry) -> Any:
        inventory = names.get(run["inventory_id"] or "")
        page = "/import" if run["kind"] == "import" else "/runs"
        target = address(page, inventory=run["inventory_id"] if inventory else None, run=run["id"])
        if run["inventory_changed"]:
            inventory = _("{name} (changed since)", name=inventory)
        choices = html.Div(" · ".join(run["own_choices"]), className="quiet")
        return [
            html.Td([html.A(run_name(run), href=target), choices], className="reason"),
            kind_name(run["kind"]),
            [inventory or "–", html.Div(_basis(run), className="quiet")],
            write_moment(run["created_at"], with_seconds=True),
            html.Span(status_name(run), className=f"status {run['status']}"),
        ]

    titles = (_("Name"), _("Kind"), _("Inventory"), _("Started"), _("Status"))
    return html.Section(data_table("past-runs", titles, map(row, runs)), className="card")


def _basis(run: RunEntry) -> str:
    """Say which revision and which assumptions a run rests on."""
    revision, version = run["inventory_revision"], run["assumptions_version"]
    parts = [_("Revision {number}", number=revision)] if revision else []
    if version is not None:
        parts.append(_("Assumptions, version {number}", number=version) if version else _("Recommended"))
    return " · ".join(parts)


@callback(Input("look-for-runs", "n_intervals"), State("newest-run", "data"), prevent_initial_call=True)
def _look_for_new_runs(ticks: int | None, newest: list[str]) -> None:
    if ticks and [run["id"] for run in client.list_runs(limit=1)] != newest:
        set_props("look-for-runs", {"disabled": True})  # or a slow page would be asked for again and again
        reload()
