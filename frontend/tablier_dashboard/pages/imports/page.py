"""Lays out the Import page: a preview, or else the latest report and the history."""

from typing import Any, cast

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard import api, client
from tablier_dashboard.components import answer
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.progress import is_active, progress_bars, unfinished
from tablier_dashboard.components.restore_revision import restore_button, restore_problem
from tablier_dashboard.i18n import _, write_moment, write_number
from tablier_dashboard.models import Revision, Run, Summary
from tablier_dashboard.navigation import PageRequest
from tablier_dashboard.pages.imports import left_out, preview, rename_archive
from tablier_dashboard.pages.imports.start import upload_card

_REVISIONS_SHOWN = 20


def layout(visit: PageRequest) -> Any:
    if "upload" in visit.query:
        return preview.layout(visit)
    latest = visit.inventory["revision"] if visit.inventory else None
    parts: list[Any] = [html.H1(_("Add files to an inventory, or start a new one."), className="headline")]
    if "run" in visit.query:
        parts = _report(visit, client.get_run(visit.query["run"]))
    if visit.inventory and latest:
        parts += [
            *left_out.cards(visit, latest),
            rename_archive.name_card(visit.inventory),
            _history(visit, latest),
        ]
    parts.append(rename_archive.archive())
    return html.Div(
        [upload_card(visit), html.Div([restore_problem(), *parts], className="stack")],
        className="two-columns",
    )


def _report(visit: PageRequest, run: Run) -> list[Any]:
    if is_active(run):
        return [progress_bars([run])]
    if run["status"] != "done":
        return [unfinished(run)]
    view = client.view_run(run["id"])
    inventory_id = run["inventory_id"] or ""
    is_unset = not client.get_assumptions(inventory_id)["version"]
    set_up = html.A(
        _("Answer four questions"),
        href=visit.address("/assumptions", **{"set-up": 1}),
        className="button main planning",
    )
    links = [
        set_up if is_unset else None,
        html.A(
            _("See the stock"), href=visit.address("/"), className="button" if is_unset else "button main"
        ),
        html.A(_("Browse the bridges"), href=visit.address("/bridges"), className="button"),
    ]
    if cast(Summary, run["result"])["rows_rejected"]:
        links.append(
            html.A(
                _("Download the skipped rows"),
                href=api.link("runs", run["id"], "rejected"),
                className="button",
            )
        )
    latest = visit.inventory["revision"] if visit.inventory else None
    if (
        latest
        and latest > 1
        and client.list_revisions(visit.inventory_id or "", limit=1)[0]["run_id"] == run["id"]
    ):
        links.append(
            restore_button(_("Undo this import"), inventory_id, latest - 1, latest, visit.address("/import"))
        )
    return [*answer.summary(view), dmc.Group(links, gap="xs"), *answer.tables(view)]


def _history(visit: PageRequest, latest: int) -> Any:
    inventory_id, here = visit.inventory_id or "", visit.address("/import")
    page = visit.page_number
    revisions = client.list_revisions(inventory_id, limit=_REVISIONS_SHOWN, offset=page * _REVISIONS_SHOWN)

    def row(revision: Revision) -> list[Any]:
        number, action = revision["number"], None
        if number < latest:
            action = restore_button(_("Go back to this"), inventory_id, number, latest, here)
        elif number > 1:
            action = restore_button(_("Undo"), inventory_id, number - 1, latest, here)
        changes = [
            _("{place}: {message}", place=label, message=write_number(count))
            for label, count in revision["changes_in_words"].items()
        ]
        return [
            _cause(visit, revision),
            number,
            write_moment(revision["created_at"]),
            write_number(revision["bridges"]),
            " · ".join(changes) or "–",
            action,
        ]

    titles = [_("Origin"), _("Revision"), _("Date"), _("Bridges"), _("What changed"), _("Actions")]
    parts = [
        html.H2(_("History of {name}", name=visit.inventory["name"] if visit.inventory else "")),
        data_table("revisions", titles, map(row, revisions)),
    ]
    if revisions and revisions[-1]["number"] > 1:
        parts.append(html.A(_("Older revisions"), href=visit.address("/import", page=page + 1)))
    return html.Section(parts, className="card")


def _cause(visit: PageRequest, revision: Revision) -> Any:
    if revision["run_id"]:
        return html.A(revision["description"], href=visit.address("/import", run=revision["run_id"]))
    causes = {
        "import": _("Import"),
        "edit": _("Change to {bridges}", bridges=revision["description"]),
        "restore": _("Back to revision {number}", number=revision["description"]),
    }
    return causes[revision["cause"]]
