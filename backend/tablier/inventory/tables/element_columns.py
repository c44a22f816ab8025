"""Which column of a table of elements holds what: by FHWA's tags, by the SNBI's, or by plain words."""

import re

from tablier.inventory.elements.records import STATES
from tablier.inventory.formats.sheet import header_key
from tablier.inventory.tables import columns, fhwa_items

_ELEMENT = "(elem|element|nbe)"
_NUMBER = "(n|no|nr|num|number|numero|id|key|code)"
_QUANTITY = "(qty|quantity|quantite)"
# For each role, from the surest to the vaguest. Spaces are optional.
_PATTERNS = {
    "id": ("strucnum",),
    "state_code": ("state|state (code|fips)",),
    "element": (f"en|{_ELEMENT} {_NUMBER}|{_NUMBER} (d )?{_ELEMENT}", _ELEMENT),
    "parent": (f"epn|({_ELEMENT} )?parent( {_ELEMENT})?( {_NUMBER})?|{_ELEMENT} parent key",),
    "defect": (f"(defect|defaut) {_NUMBER}", "defect|defaut"),
    "total_quantity": (
        f"({_ELEMENT} )?(total|tot) {_QUANTITY}|{_QUANTITY} totale?",
        f"total|({_ELEMENT} )?{_QUANTITY}",
    ),
    **{
        name: (
            f"({_ELEMENT} )?({_QUANTITY} )?(in )?(cs|condition state|state|etat) {name[-1]}( {_QUANTITY})?",
        )
        for name in STATES
    },
    "quantity_unit": (f"({_ELEMENT} |{_QUANTITY} )?(units?|unite|uom)",),
    "span": (f"(span|structure unit|str unit|travee)( {_NUMBER})?",),
    "environment": ("env|environment|env key",),
}
_ROLES_BY_ITEM = {
    **dict.fromkeys(("1", "bl01"), "state_code"),
    **dict.fromkeys(("8", "bid01"), "id"),
    **dict.fromkeys(("90", "bie02"), "date"),
    "be01": "element",
    "be02": "parent",
    "be03": "total_quantity",
    **{f"bcs0{name[-1]}": name for name in STATES},
}
_OF_THE_BRIDGE = ("id", "id_part", "date")


def roles_of(cells: list[str], chosen: dict[int, str]) -> list[str] | None:
    """Give each column's role, or None if this is no table of elements."""
    roles = dict(chosen)
    keys = [header_key(cell) if "%" not in cell else "" for cell in cells]
    for index, cell in enumerate(cells):
        if (role := _ROLES_BY_ITEM.get(fhwa_items.item_of(cell) or "")) and role not in roles.values():
            roles.setdefault(index, role)
    for role, patterns in _PATTERNS.items():
        for pattern in (pattern.replace(" ", " ?") for pattern in patterns if role not in roles.values()):
            roles |= {
                index: role
                for index, key in enumerate(keys)
                if index not in roles and re.fullmatch(pattern, key)
            }
    if "element" not in roles.values() or len(set(STATES) & set(roles.values())) < 2:
        return None
    free = ["" if index in roles else cell for index, cell in enumerate(cells)]
    for index, role in enumerate(columns.roles_of([*free, "rating"], {})[:-1]):
        if role in _OF_THE_BRIDGE and role not in roles.values():
            roles[index] = role
    read = {*_PATTERNS, *_OF_THE_BRIDGE}
    return [roles[index] if roles.get(index) in read else "ignore" for index in range(len(cells))]
