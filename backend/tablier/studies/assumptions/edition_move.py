"""Moves an office's set to the latest edition, with what the office itself has stated."""

from dataclasses import dataclass
from typing import Any

from tablier.inventory.model import Inventory
from tablier.studies.assumptions.editions import LATEST_EDITION
from tablier.studies.assumptions.office import PRICES, first_year_of, repriced, stated_fields
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.studies.markov import Treatment

_Document = dict[str, Any]
# The fields of each are kept or replaced together, as half of one price and half of another is neither.
_WHOLES = (PRICES, ("effect", "effects", "ratings"))
_ON_THE_OLD_PRICES = ("price_factor", "project_factor", "price_year", "treatments")


@dataclass(frozen=True)
class Move:
    document: _Document  # the set on the latest edition
    own_prices: list[str]  # the treatments that keep the price which the office gave them


def move_to_latest(document: _Document, inventory: Inventory) -> Move:
    """Give the set on the latest edition. What it had left as recommended follows that edition."""
    own = AssumptionSet.model_validate(document)
    if own.edition_in_force == LATEST_EDITION:
        return Move(document, [])
    moved = {name: value for name, value in document.items() if name not in _ON_THE_OLD_PRICES}
    moved["edition"] = LATEST_EDITION
    if own.treatments is None:
        return Move(moved, [])
    old = stated_fields(own.model_copy(update={"treatments": None}), inventory)
    new = stated_fields(AssumptionSet.model_validate(moved), inventory)
    # One list has one price year, so the recommended prices are brought to that of the office's.
    level = (1 + new["inflation"]) ** ((own.price_year or first_year_of(own)) - new["price_year"])
    before = {one["name"]: _plain(one) for one in old["treatments"]}
    after = {one["name"]: _plain(repriced(one, level)) for one in new["treatments"]}
    treatments, own_prices = [], []
    for given in map(_plain, document["treatments"]):
        usual, charged = before.get(given["name"], {}), repriced(given, own.price_factor or 1)
        changed = {name for name in given | usual if given.get(name) != usual.get(name)}
        kept = changed.union(*(whole for whole in _WHOLES if changed.intersection(whole)))
        latest = after.get(given["name"], charged) if usual else charged
        treatments.append(
            {name: value for name, value in latest.items() if name not in kept}
            | {name: value for name, value in charged.items() if name in kept}
        )
        own_prices += [given["name"]] * bool(kept.intersection(PRICES))
    known = {*before, *(one["name"] for one in treatments)}
    treatments += [one for name, one in after.items() if name not in known]
    if {one["name"]: one for one in treatments} == after:
        return Move(moved, [])
    year = {"price_year": own.price_year} if own.price_year else {}
    return Move(moved | {"treatments": treatments} | year, own_prices)


def _plain(treatment: _Document) -> _Document:
    """Leave out the defaults, so that equal treatments compare equal."""
    return Treatment.model_validate(treatment).model_dump(mode="json", exclude_defaults=True)
