"""The corroding parts of a bridge: the next repair of each, and entering it in the work programme."""

from typing import Any

from dash import html

from tablier_dashboard import api, client
from tablier_dashboard.api import Json
from tablier_dashboard.components import study_runs
from tablier_dashboard.i18n import _
from tablier_dashboard.models import BridgeHistory, Log
from tablier_dashboard.navigation import PageRequest
from tablier_dashboard.pages.editor_links import editor_address

_LONGEST_NAME = 200
_AND = " + "  # between the names of repairs that are done together


def commit_link(visit: PageRequest, bridge: BridgeHistory, log: Log) -> Any:
    """Link to the latest programme, with the log's next repair as a committed project."""
    advice, inventory_id = log["advice"], visit.inventory_id or ""
    repair = advice["next_repair"] if advice["kind"] == "corrosion" else None
    if not (repair and bridge["state"] and api.may_plan()):
        return None
    planned = client.planned_works(inventory_id, bridge=bridge["id"])
    study: Any = {"kind": "programme", "assumptions": "saved"}
    if planned:
        study = client.get_run(planned["run_id"], brief=True)["study"]
    committed, used = study.get("committed") or [], study_runs.filled(study, inventory_id)
    name = f"{repair['name']} ({log['name']})"[:_LONGEST_NAME]
    own = [one for one in committed if one["bridge"] == bridge["id"]]
    if any(f"{_AND}{name}{_AND}" in f"{_AND}{one['treatment']}{_AND}" for one in own):
        return _("It is in the work programme.")
    if not used.get("start_year"):  # the programme is refused as it stands, and its page says why
        return None
    if (wait := max(int(repair["date"][:4]) - used["start_year"], 0)) >= used["years"]:
        return _("That is after the work programme ends.")
    part: Any = client.get_run(log["run_id"], brief=True)["result"]
    if part["currency"] not in (None, used.get("currency")):
        return _("Its price is in another currency than the work programme.")
    work = {
        "bridge": bridge["id"],
        "year": used["start_year"] + wait,
        "treatment": name,
        "cost": round(repair["cost"] * (1 + used.get("inflation", 0)) ** wait, 2),
        "keeps_rating": True,
    }
    words, entered = with_repair(study, used, work)
    if entered is None:
        return words
    return html.A(words, href=editor_address("programme", inventory_id, entered, search=bridge["id"]))


def with_repair(study: Json, used: Json, repair: Json) -> tuple[str, Json | None]:
    """Give a link's words and the study that it opens, or else the reason why there is none.

    A bridge's works keep some years apart, so a repair that falls near another joins it in one contract.
    `used` is the study with its assumptions filled in.
    """

    def year_of(work: Json) -> int:
        return int(work["year"] + (used["start_year"] - 1) * (work["year"] <= used["years"]))

    def gap(work: Json) -> int:
        return abs(year_of(work) - year_of(repair))

    committed = study.get("committed") or []
    own = [one for one in (*committed, *(study.get("pinned") or [])) if one["bridge"] == repair["bridge"]]
    near = min(own, key=gap, default=None)
    added = study | {"committed": [*committed, repair]}
    if near is None or gap(near) >= used["min_years_between_works"]:
        return _("Enter it in the work programme"), added
    name = f"{near['treatment']}{_AND}{repair['treatment']}"
    if near.get("keeps_rating") and len(name) <= _LONGEST_NAME:
        year, growth = min(year_of(near), year_of(repair)), 1 + used.get("inflation", 0)
        cost = sum(one["cost"] * growth ** (year - year_of(one)) for one in (near, repair))
        both = repair | {"treatment": name, "year": year, "cost": round(cost, 2)}
        words = _("Enter it with “{other}”, both in {year}", other=near["treatment"], year=year)
        return words, study | {"committed": [both if one is near else one for one in committed]}
    other = {"other": near["treatment"], "year": year_of(near)}
    if gap(near) == 0:
        return _("“{other}” is fixed for {year} too. Add this repair to that contract.", **other), None
    words = _(
        "Enter it beside “{other}” of {year}, and cut the years between works to {gap} on all bridges",
        gap=gap(near),
        **other,
    )
    return words, added | {"min_years_between_works": gap(near)}
