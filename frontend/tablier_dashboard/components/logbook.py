"""A log of what was done and found, with the advice that follows. Every entry is saved as it is made."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NotRequired, TypedDict, TypeVar, cast

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from tablier_dashboard import client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import answer
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.components.exports import export_menu
from tablier_dashboard.components.fields import name_box
from tablier_dashboard.components.messages import alert, notice
from tablier_dashboard.components.study_page import carry
from tablier_dashboard.dash_types import FormValues
from tablier_dashboard.i18n import _, today, write_moment
from tablier_dashboard.kinds import PAGES
from tablier_dashboard.models import LogChange, LogEntry, NewLog
from tablier_dashboard.navigation import address
from tablier_dashboard.origins import LogOrigin

TAB = "log"
_MAX_LISTED = 30
_LABELLING = ("rename", "tie")  # the actions that leave the entries alone
_Origin = TypeVar("_Origin", bound=LogOrigin)
_Advice = TypeVar("_Advice")


class DraftLog(TypedDict):
    """A log, which has the further fields once it is saved."""

    name: str
    run_id: str
    inventory_id: str | None
    bridge: str | None
    question: Json
    id: NotRequired[str]
    version: NotRequired[int]
    updated_at: NotRequired[str]
    advice: NotRequired[Json]
    is_another: NotRequired[bool]  # the user asked for it, though the bridge has a log


class _Held(TypedDict):
    """What the panel keeps in its store."""

    log: DraftLog
    advice: Any
    deleted: DraftLog  # while that can be undone


def log_address(log: LogEntry) -> str:
    return address(
        PAGES[log["kind"]], inventory=log["inventory_id"], run=log["run_id"], tab=TAB, log=log["id"]
    )


@dataclass(frozen=True)
class Logbook(Generic[_Origin, _Advice]):
    """Its controls have the id {"entry": name}, and `button` makes its buttons."""

    kind: str  # also the id of the page's store
    controls: Callable[[_Origin, DraftLog, _Advice], list[Any]]  # from that store, the log and its advice
    # The log's new fields, from that store, the log, its advice, the button and the controls' values.
    recorded: Callable[[_Origin, DraftLog, _Advice, str, FormValues], Json]
    # An entry is a dated fact, and not a step that follows the advice on show.
    has_dated_entries: bool = False

    def button(self, label: Any, action: str, **look: Any) -> Any:
        return dmc.Button(label, id={f"{self.kind}-log": action}, className="planning", **look)

    def panel(self, origin: _Origin, log_id: str | None) -> Any:
        log: DraftLog | None = None
        try:
            log = cast(DraftLog, client.get_log(log_id)) if log_id else self._bridges_own(origin)
            if origin["is_for_one_bridge"] and _is_anothers(log, origin):
                log = self._bridges_own(origin)
            content = self._content(origin, log)
        except RefusedError as error:
            content = [
                alert(_misfit(log, error) if log else str(error)),
                *self._content(origin, _blank(origin)),
            ]
        return html.Fieldset(content, id=f"{self.kind}-logbook", className="stack")

    def _bridges_own(self, origin: _Origin) -> DraftLog:
        """Reopen the latest log of the bridge that the study is for, or else start one."""
        if origin["is_for_one_bridge"] and origin["bridge"]:
            own = client.list_logs(
                kind=self.kind, inventory_id=origin["inventory_id"], bridge=origin["bridge"], limit=1
            )
            if own:
                return cast(DraftLog, client.get_log(own[0]["id"]))
        return _blank(origin)

    def _content(self, origin: _Origin, log: DraftLog, deleted: DraftLog | None = None) -> list[Any]:
        view = client.view_advice(origin["run_id"] or "", log["question"], saved_with=log["run_id"])
        entry = [
            html.H2(view["headline"], className="advice alarming" if view["alarming"] else "advice"),
            html.Div(id="log-problem"),
            html.Div(self.controls(origin, log, cast(_Advice, view["advice"])), className="stack planning"),
            answer.notes([note for note in view["notes"] if note["tone"] != "assumed"]),
        ]
        undo = self.button(_("Undo"), "restore", variant="subtle", size="compact-sm")
        return [
            deleted and notice([_("“{name}” was deleted.", name=deleted["name"]), undo]),
            self._trial() if log.get("advice", view["advice"]) != view["advice"] else None,
            html.Section(entry, className="card stack"),
            html.Div(self._keeping(origin, log), id="log-keeping") if "id" in log else None,
            answer.charts(view),
            *answer.tables(view),
            self._others(log),
            dcc.Store(id="log", data={"log": log, "advice": view["advice"], "deleted": deleted}),
        ]

    def _trial(self) -> Any:
        message = _("This advice is from the study on show. The log was saved with another.")
        return notice(
            [message, self.button(_("Save it with this one"), "adopt", variant="subtle", size="compact-sm")]
        )

    def _keeping(self, origin: _Origin, log: DraftLog) -> Any:
        saved = _("Log saved on {date}", date=write_moment(log["updated_at"]))
        tied = _("On bridge {id}", id=log["bridge"]) if log["bridge"] else _("Bridge id")
        tying = [
            name_box({f"{self.kind}-log-name": "tie"}, tied, log["bridge"] or "", maw=160),
            self.button(_("Tie it to this bridge"), "tie", variant="default"),
        ]
        controls = [
            name_box({f"{self.kind}-log-name": "rename"}, saved, log["name"]),
            self.button(_("Rename"), "rename", variant="default"),
            *(tying if origin["inventory_id"] and not origin["is_for_one_bridge"] else []),
            self.button(
                _("Undo the last entry"), "undo", variant="default", disabled=not log["question"]["history"]
            ),
            export_menu("logs", log["id"]),
            self.button(_("New log"), "new", variant="default"),
            self.button(_("Delete"), "delete", variant="subtle"),
        ]
        return html.Div(controls, className="toolbar")

    def _others(self, log: DraftLog) -> Any:
        rows = [
            [
                html.A(one["name"], href=log_address(one)),
                one["bridge"] or "–",
                write_moment(one["updated_at"]),
            ]
            for one in client.list_logs(kind=self.kind, limit=_MAX_LISTED)
            if one["id"] != log.get("id")
        ]
        table = data_table("logs", (_("Name"), _("Bridge"), _("Changed")), rows)
        return html.Section([html.H2(_("Latest logs")), table], className="card") if rows else None

    def listen(self) -> None:
        panel = f"{self.kind}-logbook"

        @callback(
            Output(panel, "children"),
            Input({f"{self.kind}-log": ALL}, "n_clicks"),
            Input({f"{self.kind}-log-name": ALL}, "n_submit"),
            State({"entry": ALL}, "value"),
            State({f"{self.kind}-log-name": ALL}, "value"),
            State(self.kind, "data"),
            State("log", "data"),
            running=[(Output(panel, "disabled"), True, False)],
            prevent_initial_call=True,
        )
        def _act(
            _clicks: list[Any],
            _enters: list[Any],
            _values: list[Any],
            _names: list[str],
            origin: _Origin,
            held: _Held,
        ) -> Any:
            if not was_clicked():
                return no_update
            (action,) = ctx.triggered_id.values()
            values = {box["id"]["entry"]: box.get("value") for box in ctx.states_list[0]}
            values |= {box["id"][f"{self.kind}-log-name"]: box["value"] for box in ctx.states_list[1]}
            try:
                latest = self._latest(origin, held["log"])
                if _is_newer(latest, held["log"]) and not self._fits_any_version(action):
                    stale = _("This log has changed elsewhere, so nothing was done. Here is how it stands.")
                    return [alert(stale), *self._content(origin, latest)]
                log = self._after(action, origin, held | {"log": latest}, values)
                if action in _LABELLING and not _is_newer(latest, held["log"]):
                    # Only the toolbar is drawn again, so that a half-typed entry stays.
                    set_props("log", {"data": held | {"log": log}})
                    set_props("log-keeping", {"children": self._keeping(origin, log)})
                    set_props("log-problem", {"children": None})
                    return no_update
                content = self._content(origin, log, latest if action == "delete" else None)
            except RefusedError as error:
                set_props(
                    "log-problem", {"children": alert("\n".join(one["message"] for one in error.problems))}
                )
                return no_update
            carry(
                self.kind,
                origin,
                tab=TAB,
                log=log.get("id"),
                on=None if origin["is_for_one_bridge"] else origin["bridge"],
            )
            return content

    def _latest(self, origin: _Origin, log: DraftLog) -> DraftLog:
        """Give the log as it is stored now. Another tab may have changed it, or begun the bridge's."""
        if "id" in log:
            return cast(DraftLog, client.get_log(log["id"]))
        own = log if log.get("is_another") else self._bridges_own(origin)
        return own if "id" in own else log

    def _fits_any_version(self, action: str) -> bool:
        return action in (*_LABELLING, "new", "restore") or (action == "record" and self.has_dated_entries)

    def _after(self, action: str, origin: _Origin, held: _Held, values: FormValues) -> DraftLog:
        log, question = held["log"], held["log"]["question"]
        match action:
            case "new":
                return _blank(origin) | {"is_another": True}
            case "delete":
                client.delete_log(log["id"])
                return _blank(origin) | {"is_another": True}
            case "restore":
                return _created(held["deleted"])
            case "adopt":
                change: Json = {}
            case "rename":
                change = {"name": values["rename"]}
            case "tie":
                change = {"bridge": values["tie"].strip() or None, "inventory_id": origin["inventory_id"]}
            case "undo":
                change = {"question": question | {"history": question["history"][:-1]}}
            case _:
                change = self.recorded(origin, log, held["advice"], action, values)
        if "id" not in log:
            return _created(cast(DraftLog, log | change))
        if action not in (*_LABELLING, "undo"):  # an entry follows the advice on show, and so does its log
            change["run_id"] = origin["run_id"]
        return cast(
            DraftLog, client.change_log(log["id"], cast(LogChange, change | {"version": log["version"]}))
        )


def _is_anothers(log: DraftLog, origin: LogOrigin) -> bool:
    return log["bridge"] != origin["bridge"] and log["run_id"] != origin["run_id"]


def _is_newer(latest: DraftLog, shown: DraftLog) -> bool:
    return latest.get("version") != shown.get("version")


def _misfit(log: DraftLog, error: RefusedError) -> list[Any]:
    reason = error.problems[0]["message"]
    message = _(
        "The log “{name}” is kept, but does not fit this study. {reason}", name=log["name"], reason=reason
    )
    return [message, " ", html.A(_("Open it with its own study."), href=log_address(cast(LogEntry, log)))]


def _blank(origin: LogOrigin) -> DraftLog:
    bridge = origin["bridge"]
    return {
        "name": bridge or origin["study"].get("name") or _("Log of {date}", date=today()),
        "run_id": origin["run_id"] or "",
        "inventory_id": origin["inventory_id"],
        "bridge": bridge,
        "question": {"history": []},
    }


def _created(log: DraftLog) -> DraftLog:
    fields = ("name", "run_id", "inventory_id", "bridge", "question")
    return cast(
        DraftLog,
        client.create_log(cast(NewLog, {name: value for name, value in log.items() if name in fields})),
    )
