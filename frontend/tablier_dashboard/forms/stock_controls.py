"""The controls that say which bridges and ratings a study is about, and how they age."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tablier_dashboard.components.fields import component_names, default_matrix
from tablier_dashboard.forms.controls import Select
from tablier_dashboard.forms.form import Study
from tablier_dashboard.i18n import _
from tablier_dashboard.origins import StockChoices

WHOLE = "all"  # as a scope, and as a component
NO_GROUPS = "none"
USUAL = "*"  # as a choice that is left to the product


def scope_text(scope: object) -> str:
    return json.dumps(scope, sort_keys=True) if scope else WHOLE


@dataclass(frozen=True)
class ScopeSelect(Select):
    """Its options are filters, written out."""

    def write(self, value: object) -> str:
        return scope_text(value)

    def read(self, held: str) -> Any:
        return None if held == WHOLE else json.loads(held)


# These three show what the study asks for, and not what was filled in for it.
def scope(study: Study, stock: StockChoices) -> Select:
    options = {WHOLE: _("All")}
    if (
        study.get("assumptions") == "saved"
        and stock["office"]
        and stock["office"]["assumptions"].get("scope")
    ):
        options = {WHOLE: _("Those that we pay for"), scope_text({"name": _("All")}): _("All")}
    options |= {scope_text(one): one["name"] for one in stock["filters"]}
    return ScopeSelect(
        "scope",
        _("Bridges"),
        options,
        shows=lambda _filled: study.get("scope"),
        unlisted=lambda held: json.loads(held).get("name") or _("Those chosen on the Bridges page"),
        least_options=2,
    )


def component(study: Study, stock: StockChoices) -> Select:
    names = component_names()
    return Select(
        "component",
        _("Rating used"),
        {WHOLE: _("Overall")} | {name: names[name] for name in stock["components"]},
        shows=lambda _filled: study.get("component"),
        unset=WHOLE,
        unlisted=names.__getitem__,
        least_options=2,
    )


def saved_matrix(study: Study, stock: StockChoices) -> Select:
    default = default_matrix(stock["matrices"], study.get("component"))
    usual = _("Default ({name})", name=default["name"] if default else _("preset"))
    return Select(
        "saved_matrix",
        _("Ageing matrix"),
        {USUAL: _("As in our assumptions") if study.get("assumptions") else usual} | matrices(stock),
        shows=lambda _filled: study.get("saved_matrix"),
        unset=USUAL,
        clears=("deterioration", "group_by", "groups"),
        least_options=0 if study.get("assumptions") else 3,
    )


def matrices(stock: StockChoices) -> dict[str, str]:
    """Give the ageing matrices on offer, as options."""
    return {"preset": _("The preset")} | {one["name"]: one["name"] for one in stock["matrices"]}


@dataclass(frozen=True)
class ColumnSelect(Select):
    """It is greyed out where the inventory has no column to offer."""

    def component(self, component_id: Any, held: str) -> Any:
        drawn = super().component(component_id, held)
        drawn.disabled = len(drawn.data) == 1
        return drawn


def column(
    name: str, label: str, offered: Iterable[str], stock: StockChoices, none: str = "", **more: Any
) -> Select:
    """Declare a choice among an inventory's columns. `none` labels the choice of none."""

    def title(key: str) -> str:
        return stock["columns"].get(key, key)

    options = {NO_GROUPS: none or _("No column")} | {key: title(key) for key in offered}
    return ColumnSelect(name, label, options, unset=NO_GROUPS, unlisted=title, **more)
