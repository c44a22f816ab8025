"""The rules that keep treatments off some bridges, as sentences.

They are kept in the rows of the table of treatments, so that they follow a new name, and are saved with it.
"""

import hashlib
import json
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from tablier_dashboard import client
from tablier_dashboard.api import Json
from tablier_dashboard.components import treatments
from tablier_dashboard.components.cells import exact_values, text_of
from tablier_dashboard.components.data_table import data_table
from tablier_dashboard.dash_types import Row
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import WordedRule
from tablier_dashboard.origins import AssumptionsOrigin
from tablier_dashboard.pages.assumptions.prices import GRID

NEW = "new"  # in place of the key of a rule


def key_of(rule: Json) -> str:
    """Name a rule by its terms. The browser hands 5.0 back as 5."""
    terms = json.dumps(json.loads(json.dumps(rule), parse_int=float), sort_keys=True)
    return hashlib.sha256(terms.encode()).hexdigest()[:16]


def rules_of(row: Row) -> list[Json]:
    return list(exact_values(row).get("not_on") or [])


def distinct_rules(rows: list[Row]) -> dict[str, tuple[Json, list[int]]]:
    """Give each rule once, by its key, with the rows that have it."""
    found: dict[str, tuple[Json, list[int]]] = {}
    for index, row in enumerate(rows):
        for rule in rules_of(row) if text_of(row, "name") else []:
            found.setdefault(key_of(rule), (rule, []))[1].append(index)
    return found


def with_rule(rows: list[Row], old: Json | None, new: Json | None, chosen: list[int]) -> list[Row]:
    """Take a rule off every row, and put another in its place on the chosen ones."""

    def edited(row: Row, is_chosen: bool) -> Row:
        before = rules_of(row)
        rules = [rule for rule in before if rule != old]
        if new is not None and is_chosen and new not in rules:
            rules.insert(before.index(old) if old is not None and old in before else len(rules), new)
        if rules == before:
            return row
        exact = {name: value for name, value in exact_values(row).items() if name != "not_on"}
        return row | {"_exact": exact | ({"not_on": rules} if rules else {})}

    return [edited(row, index in chosen) for index, row in enumerate(rows)]


def card(origin: AssumptionsOrigin) -> Any:
    rows = treatments.treatment_rows(origin["office"]["in_force"].get("treatments", []), origin)
    advice = _("A rule keeps a treatment off some bridges. A committed or pinned work is exempt.")
    return html.Section(
        [
            html.H2(_("Bridges that may not get a treatment")),
            html.P(advice, className="quiet"),
            html.Div(_listing(rows, origin), id="rule-list"),
            html.Div(_button(_("Add a rule"), "edit", NEW, variant="default", size="xs")),
        ],
        className="card stack tight",
    )


def _button(label: str, action: str, key: str, variant: str = "subtle", size: str = "compact-sm") -> Any:
    look: Json = {"variant": variant, "size": size}
    return dmc.Button(label, id={"rule-action": action, "key": key}, className="planning", **look)


def _listing(rows: list[Row], origin: AssumptionsOrigin) -> Any:
    rules, words = distinct_rules(rows), {key_of(one["rule"]): one for one in origin["office"]["rules"]}
    if unknown := [key for key in rules if key not in words]:
        body: Any = {"rules": [rules[key][0] for key in unknown]}
        words |= zip(unknown, client.preview_rules(origin["inventory_id"], body), strict=True)
    lines = [
        _line(key, [text_of(rows[index], "name") for index in indexes], words[key])
        for key, (_rule, indexes) in rules.items()
    ]
    titles = (_("Treatments"), _("Rule"), html.Th(_("Bridges today"), className="figure"), _("Actions"))
    return data_table("rules", titles, lines) if lines else html.P(_("None."), className="quiet")


def _line(key: str, names: list[str], worded: WordedRule) -> list[Any]:
    remarks = [
        html.Div(worded["skipped"], className="flags"),
        html.Div(worded["refusal"], className="field-problem"),
    ]
    buttons = [_button(_("Edit"), "edit", key), _button(_("Remove"), "remove", key)]
    return [
        ", ".join(names),
        html.Td([worded["text"], *remarks]),
        html.Td("–" if worded["bridges"] is None else write_number(worded["bridges"]), className="figure"),
        dmc.Group(buttons, gap=0, wrap="nowrap"),
    ]


@callback(
    Output("rule-list", "children"),
    Input(GRID, "rowData", allow_optional=True),
    Input(GRID, "cellValueChanged", allow_optional=True),
    State("assumptions", "data"),
    prevent_initial_call=True,
)
def _follow_the_table(rows: list[Row], _edit: object, origin: AssumptionsOrigin) -> Any:
    return _listing(rows, origin)
