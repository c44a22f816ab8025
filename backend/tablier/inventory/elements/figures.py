"""What a survey of elements says of each bridge: its health index, what is worn, and what its ratings miss.

    health index = 100 × Σ value × (CS1 + ⅔ CS2 + ⅓ CS3) / Σ value × total

The sums run over a bridge's elements and protective systems (Shepard and Johnson, TR News 215, 2001).
"""

from collections.abc import Callable, Sequence

import polars as pl

from tablier.i18n import N_, _
from tablier.inventory.elements.catalogue import GROUP_OF, GROUPS, Group, unit_name
from tablier.inventory.elements.records import STATES
from tablier.inventory.scales import Scale

TOTAL = pl.sum_horizontal(STATES)
SOUND = pl.col("cs1") + 2 / 3 * pl.col("cs2") + pl.col("cs3") / 3
WORN = pl.col("cs3") + pl.col("cs4")
# Illustrative shares of a component's structural elements, by value.
TOO_WORN_FOR_GOOD = 0.2  # in states 3 and 4
TOO_SEVERE_FOR_GOOD = 0.05  # in state 4
TOO_SOUND_FOR_POOR = 0.01  # in states 3 and 4

_OF_A_BRIDGE = {
    "health_index": N_("Health index"),
    "year_surveyed": N_("Year of the element survey"),
    "components_disagreeing": N_("Ratings that disagree"),
}
_OF_A_GROUP = {
    "cs3": N_("{group} in state 3 ({unit})"),
    "cs4": N_("{group} in state 4 ({unit})"),
    "cs34_percent": N_("{group} in states 3 and 4 (%)"),
}
_GROUP_COLUMNS = {f"{group}_{figure}": (group, figure) for group in GROUPS for figure in _OF_A_GROUP}
ELEMENT_COLUMNS = (*_OF_A_BRIDGE, *_GROUP_COLUMNS)


def element_column_label(name: str) -> str:
    if name in _OF_A_BRIDGE:
        return _(_OF_A_BRIDGE[name])
    key, figure = _GROUP_COLUMNS[name]
    return _(_OF_A_GROUP[figure], group=_(GROUPS[key].label), unit=unit_name(GROUPS[key].unit))


def with_groups(records: pl.DataFrame) -> pl.DataFrame:
    """Add each record's `group` and unit `value`. Defects go, as their parents count their quantities."""
    group = pl.col("element").replace_strict(GROUP_OF, default=None, return_dtype=pl.String)
    grouped = records.with_columns(group=group).drop_nulls("group")
    return grouped.with_columns(value=of_group(lambda group: group.value, pl.Float64()))


def groups_in(records: pl.DataFrame) -> set[str]:
    return {GROUP_OF[number] for number in records["element"].unique() if number in GROUP_OF}


def of_group(trait: Callable[[Group], object], kind: pl.DataType) -> pl.Expr:
    return pl.col("group").replace_strict(
        {key: trait(group) for key, group in GROUPS.items()}, return_dtype=kind
    )


def own_unit() -> pl.Expr:
    """Give a record's unit: its element's, or for a defect its parent's."""
    units = {number: GROUPS[group].unit for number, group in GROUP_OF.items()}
    return pl.coalesce(
        pl.col("element", "parent").replace_strict(units, default=None, return_dtype=pl.String)
    )


def health_index() -> pl.Expr:
    """Aggregate records that have a `value`."""
    return 100 * (pl.col("value") * SOUND).sum() / (pl.col("value") * TOTAL).sum()


def bridge_figures(
    survey: pl.DataFrame, groups: Sequence[str], inspections: pl.DataFrame, scale: Scale
) -> pl.DataFrame:
    """Give the `id` and the element columns of each bridge. A group that it lacks has nulls."""
    by_group = (
        with_groups(survey).group_by("id", "group").agg(pl.col("date", "value").first(), pl.col(STATES).sum())
    )
    figures = by_group.group_by("id").agg(
        health_index=health_index().round(1), year_surveyed=pl.col("date").first().dt.year()
    )
    counts = disagreements(survey, inspections, scale).group_by("id").len("components_disagreeing")
    figures = figures.join(counts, on="id", how="left").with_columns(
        pl.col("components_disagreeing").fill_null(0).cast(pl.Int32)
    )
    for group in groups:
        own = by_group.filter(group=group).select(
            "id", "cs3", "cs4", cs34_percent=(100 * WORN / TOTAL).round(1)
        )
        figures = figures.join(
            own.rename({name: f"{group}_{name}" for name in _OF_A_GROUP}), on="id", how="left"
        )
    return figures


def disagreements(survey: pl.DataFrame, inspections: pl.DataFrame, scale: Scale) -> pl.DataFrame:
    """List the components that are rated good with worn elements, or poor with sound ones.

    A row has the `id`, the `component`, its `rating` at the visit nearest to the survey, both dates (`date`
    and `rated_on`), the shares `worn` and `severe` of its structural elements, and `is_rated_good`.
    """
    structural = with_groups(survey).filter(of_group(lambda group: group.is_structural, pl.Boolean()))
    whole = (pl.col("value") * TOTAL).sum()
    shares = structural.group_by("id", component=of_group(lambda group: group.component, pl.String())).agg(
        pl.col("date").first(),
        worn=(pl.col("value") * WORN).sum() / whole,
        severe=(pl.col("value") * pl.col("cs4")).sum() / whole,
    )
    components = sorted({group.component for group in GROUPS.values()})
    ratings = (
        inspections.join(shares, on="id", how="semi")
        .select("id", *components, rated_on="date")
        .unpivot(components, index=["id", "rated_on"], variable_name="component", value_name="rating")
        .drop_nulls("rating")
    )
    apart = (pl.col("date") - pl.col("rated_on")).abs()
    nearest = (
        shares.join(ratings, on=["id", "component"])
        .sort(apart, "rated_on", descending=[False, True], nulls_last=True)
        .unique(["id", "component"], keep="first")
        .with_columns(is_rated_good=pl.col("rating").is_in(scale.states_in("good")))
    )
    is_worn = (pl.col("worn") >= TOO_WORN_FOR_GOOD) | (pl.col("severe") >= TOO_SEVERE_FOR_GOOD)
    is_sound = (pl.col("worn") < TOO_SOUND_FOR_POOR) & (pl.col("severe") == 0)
    return nearest.filter(
        (pl.col("is_rated_good") & is_worn) | (pl.col("rating").is_in(scale.states_in("poor")) & is_sound)
    ).sort("is_rated_good", "worn", "id", "component", descending=[True, True, False, False])
