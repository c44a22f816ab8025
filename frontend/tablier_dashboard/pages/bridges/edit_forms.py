"""The forms that record an inspection of a bridge, correct it, or remove it."""

from typing import Any, cast

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from tablier_dashboard import api, client
from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components.clicks import was_clicked
from tablier_dashboard.components.fields import select
from tablier_dashboard.components.messages import alert
from tablier_dashboard.i18n import _, read_day, read_number, today, write_number
from tablier_dashboard.models import BridgeEdit, BridgeHistory, Outline
from tablier_dashboard.navigation import address, go
from tablier_dashboard.origins import BridgeOrigin

_NUMBERS = ("year_built", "deck_area_m2", "traffic", "latitude", "longitude")
_NO_SUCH_PART = "N/A"
_ROUTINE = "routine"
_DETAILS = ("name", "year_built", "deck_area_m2", "latitude", "longitude", "material", "district", "traffic")


def edit_forms(inventory_id: str, bridge: BridgeHistory, outline: Outline) -> list[Any]:
    """Draw the forms, with the store that their callbacks read."""
    origin: BridgeOrigin = {
        "inventory": inventory_id,
        "id": bridge["id"],
        "texts": _texts(bridge, outline["area_per_m2"]),
        "area_per_m2": outline["area_per_m2"],
        "is_flagged": bool(bridge["safety_flag"]),
    }
    return [
        html.Div([*_inspection_form(bridge, outline), dmc.Divider()], className="stack tight planning"),
        *_details_form(bridge, outline),
        dcc.Store(id="bridge", data=dict(origin)),
    ]


def _texts(bridge: BridgeHistory, area_per_m2: float) -> dict[str, str]:
    """What each box holds at first, by the API's name for its field."""

    def text(value: str | float | None) -> str:
        return write_number(value) if isinstance(value, float) else "" if value is None else str(value)

    values: Json = dict(bridge)
    if bridge["deck_area_m2"] and area_per_m2 != 1:
        values["deck_area_m2"] = round(bridge["deck_area_m2"] * area_per_m2, 1)
    return {name: text(values[name]) for name in _DETAILS} | {
        f"extra.{name}": text(value) for name, value in bridge["extra"].items()
    }


def _inspection_form(bridge: BridgeHistory, outline: Outline) -> list[Any]:
    states = [{"value": state["name"], "label": state["name"]} for state in outline["states"]]
    latest: Json = dict(bridge)
    kinds = outline["inspection_kinds"]

    def rating(name: str, label: str, placeholder: str) -> Any:
        if outline["is_index"]:
            return dmc.TextInput(id={"visit": name}, label=label, value="", placeholder=placeholder)
        options = states + [{"value": _NO_SUCH_PART, "label": _("None")}] * (name != "rating")
        return dmc.Select(
            id={"visit": name}, label=label, data=options, clearable=True, placeholder=placeholder
        )

    parts = [
        rating(name, outline["field_labels"][name], latest[name] and _("Still {state}", state=latest[name]))
        for name in outline["components"]
    ]
    return [
        html.H2(_("Record an inspection")),
        dmc.TextInput(
            id={"visit": "date"},
            label=_("Date"),
            value=today(),
            description=_("It replaces any inspection of that date."),
        ),
        select({"visit": "kind"}, _("Kind"), _ROUTINE, kinds) if len(kinds) > 1 else None,
        rating(
            "rating",
            _("Score") if outline["is_index"] else _("Rating"),
            _("The worst component") if parts else "",
        ),
        dmc.SimpleGrid(parts, cols=2, spacing=6, className="pairs") if parts else None,
        html.Div(
            dmc.Checkbox(id="visit-flag", label=_("Safety flag"), checked=bool(bridge["safety_flag"])),
            hidden=not outline["has_safety_flags"],
        ),
        dmc.Button(_("Record"), id="record-visit", my=6),
    ]


def _details_form(bridge: BridgeHistory, outline: Outline) -> list[Any]:
    def box(field: str, text: str) -> Any:
        header = field.removeprefix("extra.")
        label = outline["field_labels"].get(field) or outline["labels"].get(header, header)
        meaning = outline["codes"].get(header, {}).get(text)
        return dmc.TextInput(
            id={"detail": field},
            label=label,
            description=meaning,
            value=text,
            size="xs",
            readOnly=not api.may_plan(),
        )

    name, *boxes = (box(*pair) for pair in _texts(bridge, outline["area_per_m2"]).items())
    usual, extras = boxes[: len(_DETAILS) - 1], boxes[len(_DETAILS) - 1 :]
    return [
        html.H2(_("Details")),
        name,
        dmc.SimpleGrid(usual, cols=2, spacing=6, className="pairs"),
        html.Details([html.Summary(_("Other columns")), *extras]) if extras else None,
        dmc.Button(
            _("Save the corrections"), id="save-details", className="planning", variant="default", mt=6
        ),
        dmc.Button(
            _("Remove this bridge"),
            id="remove-bridge",
            className="planning",
            variant="subtle",
            size="compact-sm",
        ),
    ]


def _send(bridge: BridgeOrigin, edit: Json, boxes: list[Json]) -> Any:
    """A fault shows beside its box, or else above the page. What was typed stays."""
    try:
        done = client.upsert_bridges(
            bridge["inventory"], {"bridges": [cast(BridgeEdit, {"id": bridge["id"]} | edit)]}, add=False
        )
    except RefusedError as error:
        return _show(error, boxes)
    is_new = any(count for name, count in done["changes"].items() if name != "bridges")
    go(
        address(
            "/bridges",
            inventory=bridge["inventory"],
            bridge=bridge["id"],
            saved=done["revision"] if is_new else None,
        ),
        replace=True,
    )
    return None


def _show(error: RefusedError, boxes: list[Json]) -> Any:
    set_props("bridge-saved", {"hidden": True})  # it is about the change before, and would pass for this one
    unplaced = list(error.problems)
    for box in boxes:
        (name,) = box["id"].values()
        own = [one for one in error.problems if (one["field"] or "").endswith(f"].{name}")]
        unplaced = [one for one in unplaced if one not in own]
        set_props(box["id"], {"error": own[0]["message"] if own else None})
    return alert("\n".join(one["message"] for one in unplaced)) if unplaced else None


_PROBLEM = Output("bridge-problem", "children", allow_duplicate=True)
_BRIDGE = State("bridge", "data")


@callback(
    _PROBLEM,
    Input("record-visit", "n_clicks"),
    Input("save-details", "n_clicks"),
    State({"visit": ALL}, "value"),
    State({"detail": ALL}, "value"),
    State("visit-flag", "checked"),
    _BRIDGE,
    prevent_initial_call=True,
)
def _save(
    _records: int | None,
    _saves: int | None,
    _ratings: list[str | None],
    _details: list[str],
    is_flagged: bool,
    bridge: BridgeOrigin,
) -> Any:
    """Save what is typed in both forms, as the page is then built again."""
    if not was_clicked():
        return no_update
    visit_boxes, detail_boxes = ctx.states_list[:2]
    visit = {box["id"]["visit"]: text for box in visit_boxes if (text := (box.get("value") or "").strip())}
    typed = {box["id"]["detail"]: box["value"] for box in detail_boxes}
    # The rest is not sent, so that someone else's correction of another field stays.
    changed = {field: text.strip() for field, text in typed.items() if text != bridge["texts"][field]}
    try:
        edit = _corrections(changed, bridge["area_per_m2"])
        _check_unseen_corrections(changed, bridge)
    except RefusedError as error:
        return _show(error, [*visit_boxes, *detail_boxes])
    is_visit_typed = (
        bool(visit.keys() - {"date", "kind"})
        or visit.get("kind", _ROUTINE) != _ROUTINE
        or is_flagged != bridge["is_flagged"]
    )
    if ctx.triggered_id == "record-visit" or is_visit_typed:
        flag = {"safety_flag": is_flagged} if is_flagged or bridge["is_flagged"] else {}
        edit["inspections"] = [visit | {"date": read_day(visit.get("date", "")) or None} | flag]
    return _send(bridge, edit, [*visit_boxes, *detail_boxes])


def _corrections(texts: dict[str, str], area_per_m2: float) -> Json:
    edit: Json = {"extra": {}}
    for field, text in texts.items():
        if field.startswith("extra."):
            edit["extra"][field.removeprefix("extra.")] = text or None
        elif field not in _NUMBERS or not text:
            edit[field] = text or None
        elif (number := read_number(text)) is not None:
            number /= area_per_m2 if field == "deck_area_m2" else 1
            edit[field] = int(number) if number.is_integer() else number
        else:
            raise RefusedError(_("“{text}” is not a number. Write digits only.", text=text), f"].{field}")
    return edit


def _check_unseen_corrections(changed: dict[str, str], bridge: BridgeOrigin) -> None:
    """Refuse, once, to replace what someone else saved in these boxes since the page was built."""
    if not changed:
        return
    stored = _texts(client.get_bridge(bridge["inventory"], bridge["id"]), bridge["area_per_m2"])
    theirs = {
        field: stored.get(field, "")
        for field, text in changed.items()
        if stored.get(field, "") not in (text, bridge["texts"][field])
    }
    if theirs:
        set_props("bridge", {"data": {**bridge, "texts": bridge["texts"] | theirs}})
        refusals = [
            RefusedError(
                _("Someone saved “{text}” here meanwhile. Save again to replace it.", text=text),
                f"].{field}",
            )
            for field, text in theirs.items()
        ]
        raise RefusedError(str(refusals[0]), problems=[one.problems[0] for one in refusals])


@callback(_PROBLEM, Input({"remove-visit": ALL}, "n_clicks"), _BRIDGE, prevent_initial_call=True)
def _remove_visit(_clicks: list[int | None], bridge: BridgeOrigin) -> Any:
    if not was_clicked():
        return no_update
    return _send(
        bridge, {"inspections": [{"date": ctx.triggered_id["remove-visit"] or None, "remove": True}]}, []
    )


@callback(_PROBLEM, Input("remove-bridge", "n_clicks"), _BRIDGE, prevent_initial_call=True)
def _remove_bridge(_clicks: int, bridge: BridgeOrigin) -> Any:
    try:
        done = client.remove_bridge(bridge["inventory"], bridge["id"])
    except RefusedError as error:
        return _show(error, [])
    go(address("/bridges", inventory=bridge["inventory"], saved=done["revision"]), replace=True)
    return None
