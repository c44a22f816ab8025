"""Bridges added or corrected by their owner's id. One fault refuses the whole request."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import Annotated, Any

import polars as pl
from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from tablier.errors import bad_input, quoted
from tablier.fields import Document, Flag, Name, Number, StateName, Whole
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory import limits
from tablier.inventory.merge import by_time
from tablier.inventory.model import BRIDGE_SCHEMA, COMPONENTS, EXTRA, FIELDS, INSPECTION_SCHEMA, Inventory
from tablier.inventory.scales import Scale
from tablier.inventory.statutory import InspectionKind, last_date_header
from tablier.inventory.tables.checks import bounds
from tablier.inventory.tables.columns import ROLES
from tablier.inventory.tables.dates import given_date
from tablier.inventory.tables.ratings import Rating, not_a_rating, rating_of
from tablier.inventory.text import clean_text

_Row = dict[str, Any]
_Visits = dict[date | None, _Row]  # of one bridge
_RATINGS = ("rating", "state", "score", *COMPONENTS)
_OF_A_SPAN = {"deck", "superstructure", "substructure"}
_as_text = BeforeValidator(lambda value: str(value) if type(value) in (int, float) else value)
_Short = Annotated[Name, _as_text]
_Text = Annotated[
    str,
    StringConstraints(max_length=10_000),
    AfterValidator(lambda text: clean_text(text).strip() or None),
    _as_text,
]


class InspectionEdit(Document):
    """It replaces any inspection of the same date.

    A component that is left out keeps its last rating, and `N/A` says that the bridge has none.
    """

    date: _Short | None = Field(description="2024-05-14, 2024-05 or 2024. Null names the undated one.")
    kind: InspectionKind = Field(
        "routine", description="Each has a clock of its own. Only a routine one needs a rating."
    )
    rating: _Short | None = Field(None, description="A state or a score. By default, the worst component.")
    state: _Short | None = Field(None, description="As it was read, in place of `rating`.")
    score: _Short | None = Field(None, description="Likewise. It must agree with `state`.")
    safety_flag: Flag | None = False
    deck: _Short | None = None
    superstructure: _Short | None = None
    substructure: _Short | None = None
    culvert: _Short | None = None
    remove: Flag = False


class BridgeEdit(Document):
    """A field that is left out stays as it is, and null clears it."""

    id: Annotated[StateName, AfterValidator(clean_text)]
    name: _Text | None = None
    year_built: Whole | None = None
    deck_area_m2: Number | None = None
    traffic: Number | None = None
    latitude: Number | None = None
    longitude: Number | None = None
    material: _Text | None = None
    district: _Text | None = None
    extra: dict[Name, _Text | None] = Field(default_factory=dict)
    inspections: list[InspectionEdit] = Field(default_factory=list)


def upsert(inventory: Inventory, edits: Sequence[BridgeEdit]) -> Inventory:
    """Give the inventory with these bridges added or corrected."""
    ids = pl.Series([edit.id for edit in edits], dtype=pl.String)
    rated = pl.Series([edit.id for edit in edits if edit.inspections], dtype=pl.String)
    inventory = inventory.reinstating(ids).settling(rated)
    touched, rest = inventory.only(ids), inventory.without(ids)
    bridges = {row["id"]: row for row in touched.bridges.to_dicts()}
    visits: defaultdict[str, _Visits] = defaultdict(dict)
    for row in touched.inspections.to_dicts():
        visits[row["id"]][row["date"]] = row
    columns = {name.casefold(): name for name in inventory.bridges.columns}
    for index, edit in enumerate(edits):
        place = f"bridges[{index}]"
        bridge = bridges.setdefault(edit.id, {})
        dates_before = _dates(bridge, visits[edit.id])
        _edit_details(bridge, edit, columns, place)
        for position, inspection in enumerate(edit.inspections):
            field = f"{place}.inspections[{position}]"
            if inspection.kind != "routine":
                column = EXTRA + last_date_header(inventory, inspection.kind)
                bridge[columns.setdefault(column.casefold(), column)] = _last_date(inspection, field)
            if inspection.kind == "routine" or any(getattr(inspection, name) for name in _RATINGS):
                _edit_visit(visits[edit.id], edit.id, inspection, inventory.scale, field)
        _check_year_built(dates_before, _dates(bridge, visits[edit.id]), edit, place)
    limits.check_columns(len(columns) - len(BRIDGE_SCHEMA), None)
    schema = {name: BRIDGE_SCHEMA.get(name, pl.String()) for name in columns.values()}
    inspections = pl.DataFrame([row for own in visits.values() for row in own.values()], INSPECTION_SCHEMA)
    return replace(
        inventory,
        bridges=pl.concat([rest.bridges, pl.DataFrame(list(bridges.values()), schema)], how="diagonal").sort(
            "id"
        ),
        inspections=by_time(pl.concat([rest.inspections, inspections])),
    )


def _edit_details(bridge: _Row, edit: BridgeEdit, columns: dict[str, str], place: str) -> None:
    given = edit.model_dump(include=edit.model_fields_set - {"extra", "inspections"})
    for name, (_label, low, high) in bounds().items():
        if given.get(name) is not None and not low <= given[name] <= high:
            low_text, high_text = (
                str(end) if name == "year_built" else number(end, 1, trim=True) for end in (low, high)
            )
            message = _("Give a number from {low} to {high}.", low=low_text, high=high_text)
            raise bad_input(message, field=f"{place}.{name}")
    bridge |= given
    if (bridge.get("latitude") is None) != (bridge.get("longitude") is None):
        missing = "latitude" if bridge.get("latitude") is None else "longitude"
        raise bad_input(_("Give both latitude and longitude, or neither."), field=f"{place}.{missing}")
    for name, text in edit.extra.items():
        if name in FIELDS:
            raise bad_input(_("A field has this name. Choose another."), field=f"{place}.extra.{name}")
        bridge[columns.setdefault((EXTRA + name).casefold(), EXTRA + name)] = text


def _dates(bridge: _Row, visits: _Visits) -> tuple[int | None, date | None]:
    """Give a bridge's year built, and the date of its latest inspection."""
    return bridge.get("year_built"), max(filter(None, visits), default=None)


def _check_year_built(
    before: tuple[int | None, date | None],
    after: tuple[int | None, date | None],
    edit: BridgeEdit,
    place: str,
) -> None:
    """Refuse an edit that has a bridge built after its latest inspection.

    Earlier inspections may be of the bridge that it replaced.
    """
    built, inspected = after
    if built is None or inspected is None or built <= inspected.year:
        return
    message = _(
        "The bridge would be built in {built}, after its latest inspection in {inspected}. "
        "Check both years, or record the new bridge’s first inspection with it.",
        built=built,
        inspected=inspected.year,
    )
    if built != before[0]:
        raise bad_input(message, field=f"{place}.year_built")
    if inspected != before[1] and not any(visit.remove for visit in edit.inspections):
        raise bad_input(message, field=f"{place}.inspections[{len(edit.inspections) - 1}].date")


def _edit_visit(visits: _Visits, bridge_id: str, edit: InspectionEdit, scale: Scale, place: str) -> None:
    when = given_date(edit.date, f"{place}.date")
    day = when.day if when else None
    if edit.remove:
        visits.pop(day, None)
        return
    if when is None and any(visits):
        raise bad_input(
            _("With no date, this rating would count as the oldest. Give it one."), field=f"{place}.date"
        )
    # A day with a routine inspection stays one, and a visit that is sent back as it was read keeps its kind.
    was_routine = day in visits and not visits[day].get("non_routine")
    is_routine = edit.kind == "routine" and ("kind" in edit.model_fields_set or day not in visits)
    visits[day] = {
        "non_routine": None if was_routine or is_routine else True,
        "id": bridge_id,
        "date": day,
        "date_precision": when.precision if when else None,
        **_ratings(edit, _last_rated(visits, day), scale, place),
    }


def _last_date(edit: InspectionEdit, place: str) -> str | None:
    """Give what the bridge's column for an inspection of another kind is to hold."""
    if edit.remove:
        return None
    if (when := given_date(edit.date, f"{place}.date")) is None:
        raise bad_input(_("This field is needed. Add it."), field=f"{place}.date")
    return when.day.isoformat()


def _last_rated(visits: _Visits, day: date | None) -> _Row:
    """Give the latest rated visit up to that day, or an empty row."""
    rated = {when or date.min: row for when, row in visits.items() if row["state"]}
    earlier = [when for when in rated if when <= (day or date.min)]
    return rated[max(earlier)] if earlier else {}


def _ratings(edit: InspectionEdit, last: _Row, scale: Scale, place: str) -> _Row:
    """Give a visit's ratings. What it did not look at stands as the `last` visit found it."""
    overall = _overall(edit, scale, place)
    given = {
        name: _rating(getattr(edit, name), scale, f"{place}.{name}").state
        for name in COMPONENTS
        # A visit that was read has a null for each part that the bridge lacks, beside its overall rating.
        if getattr(edit, name) is not None or (overall is not None and name in edit.model_fields_set)
    }
    if overall is None and not any(given.values()):
        raise bad_input(_("This field is needed. Add it."), field=f"{place}.rating")
    carried = {name: last[name] for name in COMPONENTS if name not in given and last.get(name)}
    if overall is not None and not any(given.values()) and overall.state != last.get("state"):
        carried = {}  # the bridge has changed, and nothing says in which part
    parts = dict.fromkeys(COMPONENTS) | carried | given
    state = _worst(parts.values(), scale)
    is_flagged = bool(edit.safety_flag)
    if overall is not None and overall.state:
        if any(last.get(name) != value for name, value in (parts | {"state": overall.state}).items()):
            _check_overall(overall.state, parts, carried, scale, place)
        state = overall.state
    elif state and last and _is_partial(given, last):
        # The last overall rating may have come from a part that has no rating of its own.
        if last["state"] != _worst((last[name] for name in COMPONENTS), scale):
            state = _worst([state, last["state"]], scale)
        if "safety_flag" not in edit.model_fields_set:
            is_flagged = bool(last["safety_flag"])
    overall = overall or Rating(None)
    return {"state": state, "safety_flag": is_flagged or overall.safety_flag, "score": overall.score, **parts}


def _is_partial(given: dict[str, str | None], last: _Row) -> bool:
    """Tell whether a visit leaves out some part of the bridge."""
    known = {name for name in COMPONENTS if last[name]}
    return not given.keys() >= (known or ({"culvert"} if given.get("culvert") else _OF_A_SPAN))


def _worst(states: Iterable[str | None], scale: Scale) -> str | None:
    return max(filter(None, states), key=scale.state_names.index, default=None)


def _check_overall(
    overall: str, parts: dict[str, str | None], carried: _Row, scale: Scale, place: str
) -> None:
    """Refuse an overall rating that is better than a component's, but for an index, which is a mean."""
    worst = _worst([overall, *parts.values()], scale)
    if worst == overall or scale.ranges:
        return
    name = next(name for name, state in parts.items() if state == worst)
    values = {"component": _(ROLES[name]), "state": worst, "overall": overall}
    message = _(
        "{component} is {state}, so the bridge cannot be {overall}. "
        "Correct one, or leave the overall rating empty.",
        **values,
    )
    if name in carried:
        message = _(
            "{component} was last {state}, so the bridge cannot be {overall}. "
            "Give its new rating too, or leave the overall rating empty.",
            **values,
        )
    raise bad_input(message, field=f"{place}.rating")


def _overall(edit: InspectionEdit, scale: Scale, place: str) -> Rating | None:
    texts = {name: text for name in ("rating", "score", "state") if (text := getattr(edit, name))}
    ratings = [_rating(text, scale, f"{place}.{name}") for name, text in texts.items()]
    if len({rating.state for rating in ratings}) > 1:
        message = _("{fields} disagree. Give one of them.", fields=", ".join(texts))
        raise bad_input(message, field=place)
    return next(iter(ratings), None)


def _rating(text: str | None, scale: Scale, field: str) -> Rating:
    rating = Rating(None) if text is None else rating_of(text, scale)
    if rating is None:
        raise bad_input(not_a_rating(quoted(text), scale), field=field)
    return rating
