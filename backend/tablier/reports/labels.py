"""The names of an inventory's bands, columns and filters, in the reader's language."""

from tablier.errors import quoted
from tablier.formatting import area_unit, number, shown_area
from tablier.i18n import N_, _
from tablier.inventory.coded_columns import header_label, value_label
from tablier.inventory.elements.figures import ELEMENT_COLUMNS, element_column_label
from tablier.inventory.filters import Filter, Range
from tablier.inventory.scales import BANDS
from tablier.inventory.tables import columns, fhwa_items
from tablier.studies.assumptions.ageing_classes import AGE_AND_MARGIN
from tablier.studies.assumptions.groups import ERA

_BAND_NAMES = {"good": N_("Good"), "fair": N_("Fair"), "poor": N_("Poor")}
_COMPONENT_NAMES = {
    "deck": N_("Deck"),
    "superstructure": N_("Superstructure"),
    "substructure": N_("Substructure"),
    "culvert": N_("Culvert"),
}
_GROUPINGS = {ERA: N_("Era"), AGE_AND_MARGIN: N_("Age and margin")}
_MARGINS = {
    "?": N_("Margin unknown"),
    "narrow": N_("Barely in its rating"),
    "medium": N_("Midway in its rating"),
    "wide": N_("Solid in its rating"),
}
_COLUMN_NAMES = {
    "state": N_("Rating"),
    "band": N_("Condition"),
    "date": N_("Rated on"),
    "year_rated": N_("Year rated"),
    "score": N_("Score"),
}


def band_name(band: str) -> str:
    return _(_BAND_NAMES[band])


def column_label(name: str) -> str:
    """For a field of a bridge. An extra column is its own label, unless it is one of FHWA's codes."""
    if name in ELEMENT_COLUMNS:
        return element_column_label(name)
    shared = name in columns.ROLES and name not in (
        *columns.OF_ELEMENTS,
        "rating",
        "length",
        "width",
        "deck_area",
        "extra",
        "ignore",
    )
    message = _COLUMN_NAMES.get(name) or (columns.ROLES[name] if shared else None)
    if name == "deck_area_m2":
        return _("Deck area ({unit})", unit=area_unit())
    return _(message) if message else header_label(name)


def rating_label(scale: str | None) -> str:
    """Head a column of ratings in the words of their scale, which is given by its name."""
    return _("IQOA class") if scale == "IQOA" else _("Rating")


def component_name(component: str) -> str:
    return _(_COMPONENT_NAMES[component])


def grouping_label(name: str) -> str:
    return _(_GROUPINGS[name]) if name in _GROUPINGS else column_label(name)


def group_label(group_by: str | None, name: str) -> str:
    """Word a group's name. Only the classes by age and margin have names that are not their values."""
    if group_by != AGE_AND_MARGIN:
        return name
    age, margin = name.split("/")
    return ", ".join([age_label(age), *[margin_label(margin).lower()] * (margin != "?")])


def age_label(band: str) -> str:
    return _("Age unknown") if band == "?" else _("{band} years old", band=band)


def margin_label(margin: str) -> str:
    return _(_MARGINS[margin])


def role_label(role: str) -> str:
    return _((columns.ROLES | fhwa_items.ROLES)[role])


def describe_filter(wanted: Filter) -> str:
    parts = [quoted(wanted.search)] if wanted.search else []
    for name, condition in wanted.where.items():
        if isinstance(condition, Range):
            ends = (("≥", condition.min), ("≤", condition.max))
            text = ", ".join(f"{sign} {_bound(name, end)}" for sign, end in ends if end is not None)
        else:
            text = ", ".join(_value(name, value) for value in condition[:20]) + "…" * (len(condition) > 20)
        parts.append(_("{place}: {message}", place=column_label(name), message=text))
    return " · ".join(parts) or _("All bridges")


def _bound(name: str, value: float) -> str:
    value = shown_area(value) if name == "deck_area_m2" else value
    return f"{value:g}" if name.startswith("year_") else number(value, 4, trim=True)


def _value(name: str, value: str | None) -> str:
    if value is None:
        return _("(blank)")
    return band_name(value) if name == "band" and value in BANDS else value_label(name, value)
