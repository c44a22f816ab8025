"""The US National Bridge Inventory: delimited in any year's layout, fixed width, InfoBridge and SNBI."""

import re

import polars as pl

from tablier.errors import bad_input, quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.coded_columns import coded_column
from tablier.inventory.custom_scale import scale_of
from tablier.inventory.formats import snbi
from tablier.inventory.model import COMPONENTS, EXTRA
from tablier.inventory.options import ReadOptions
from tablier.inventory.scales import OWN, Scale, is_same_scale, scales, us_bands
from tablier.inventory.tables import checks, columns, fhwa_items, numbers, us_codes, wide_format
from tablier.inventory.tables.dates import Moment, month_and_year, parse_date, with_dates
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table
from tablier.inventory.tables.highway_bridges import highway_bridges
from tablier.inventory.tables.ratings import read_ratings
from tablier.inventory.tables.units import units_of_sizes

_LENGTHS = ["length", "width", "approach_width"]
_AREAS = ["irregular_area", "deck_area"]
_DETAILS = ["date", "name", "year_built", "traffic", "latitude", "longitude", "material", "district"]


def read(
    table: Table, rows: pl.DataFrame, options: ReadOptions, known: Scale | None, findings: Findings
) -> tuple[Scale | None, pl.DataFrame]:
    rows = checks.with_blank(rows, [*fhwa_items.ROLES, *_LENGTHS, *_AREAS, *_DETAILS])
    rows = _with_ids(table, _bridge_records(rows, findings), findings)
    rows = _with_details(table, _without_side_records(table, rows), options, findings)
    _note_unknown_codes(rows, findings)
    if not options.all_structures:
        rows = highway_bridges(rows, findings)
    if not table.has_ratings:
        findings.note(checks.details_only(), table.header.last_line)
        return None, rows.drop("date")

    parts = [table.title(name) for name in COMPONENTS if name in table.roles]
    scale = scales()["nbi"]
    if len(parts) == len(COMPONENTS):
        rows = rows.drop("rating", strict=False)  # a derived column may be out of date
    elif parts and "rating" not in table.roles:
        findings.note(checks.missing_components(parts), table.header.last_line)
    elif "rating" not in table.roles and "band" in table.roles:
        scale, rows = us_bands(), rows.rename({"band": "rating"})
    elif not parts and _holds_bands(rows):
        scale = us_bands()
    chosen = known if options.scale is None else scale_of(options.scale)
    if chosen and chosen.id == OWN:
        scale = chosen
    elif chosen and options.scale and not is_same_scale(chosen, scale):
        message = _("This file is on the {scale} scale. Leave this option out.", scale=scale.name)
        raise bad_input(message, field="scale", file=findings.file)
    rows = _with_dates(read_ratings(rows, scale, findings), findings)
    return scale, wide_format.with_yearly_visits(rows, scale, options, findings)


def _without_side_records(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """Blank what an SNBI row says of a road under the bridge, or of an inspection that is not routine."""
    items = {
        name: fhwa_items.item_of(table.header.cells[index]) or "" for name, index in table.positions.items()
    }
    if "feature_place" in table.roles:
        is_carried = pl.col("feature_place").is_in(snbi.CARRIED).fill_null(True)
        rows = rows.with_columns(
            pl.when(is_carried).then(name) for name, item in items.items() if item.startswith("bh")
        )
    if "inspection_type" in table.roles:
        is_other = ~pl.col("inspection_type").str.contains(
            rf"(?i)^0?[{''.join(snbi.ROUTINE)}]\b|routine|initial"
        )
        rows = rows.with_columns(non_routine=pl.when(is_other).then(True)).with_columns(
            pl.when(pl.col("non_routine").is_null()).then(name)
            for name, item in items.items()
            if item == "bie05"
        )
    return rows


def _note_unknown_codes(rows: pl.DataFrame, findings: Findings) -> None:
    """A posting or a scour code that is not understood would silently lift a flag."""
    for name in (name for name in rows.columns if name.startswith(EXTRA)):
        header = name.removeprefix(EXTRA)
        if (column := coded_column(header)) and column.subject in ("posting", "scour", "nhs"):
            codes = rows[name].drop_nulls().unique().sort()
            unknown = [code for code in codes if code != "0" and not column.meaning(code)]  # 0 fills a blank
            if unknown:
                found = rows["line"].filter(rows[name].is_in(unknown))
                message = _(
                    "The column {column} holds codes that are not FHWA’s, such as {value}, so they mark no "
                    "bridge. Rows: {count}. Correct them.",
                    column=quoted(header),
                    value=quoted(unknown[0]),
                    count=number(found.len()),
                )
                findings.note(message, found[0])


def _holds_bands(rows: pl.DataFrame) -> bool:
    """Tell whether the overall ratings are words, as InfoBridge's yearly ones are."""
    ratings = rows.select(pl.selectors.matches("^(rating|yearly_rating:.*)$")).unpivot()["value"].drop_nulls()
    return 2 * ratings.str.contains(r"(?i)^[gfp]").sum() > ratings.len()


def _code(column: str) -> pl.Expr:
    return pl.col(column).str.replace(r"[.,]0+$", "")


def _bridge_records(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Types 2 and A to Z describe routes under the bridge, and repeat its id."""
    kind = _code("record_type").str.strip_prefix("0").fill_null("1")
    rows = findings.reject(
        rows,
        ~kind.str.contains(r"^[12A-Za-z]$"),
        "record_type",
        lambda value: _("{value} in item 5A is not a record type. Write 1 for a bridge.", value=value),
    )
    bridges = rows.filter(kind == "1")
    findings.rows_read += rows.height - bridges.height
    return bridges


def _with_ids(table: Table, rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A structure number is unique only within its state."""
    by_name = pl.col("state_name").str.to_lowercase().replace(us_codes.STATE_CODES)
    # Older files add FHWA's region as a third digit.
    by_code = _code("state_code").str.zfill(2).str.replace(r"^(\d\d)\d$", "$1")
    rows = rows.with_columns(state_code=pl.coalesce(by_code, by_name))
    for column in ("state_code", "id") if {"state_code", "state_name"} & set(table.roles) else ("id",):
        rows = checks.reject_without_id(rows, column, findings)
    rows = _reject_damaged_states(checks.reject_rounded_ids(rows, "id", findings), findings)
    return rows.with_columns(id=pl.concat_str("state_code", "id", separator="-", ignore_nulls=True))


def _reject_damaged_states(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A damaged code would make a new bridge, and retire the real one. A file may have codes of its own."""
    is_sound = pl.col("state_code").str.contains(r"^[0-9]{2}$")
    if 2 * rows.select(is_sound.sum()).item() > rows.height:
        is_damaged = ~is_sound
    else:
        is_damaged = pl.col("state_code").str.contains(r"^#|[eE]\+")
    return findings.reject(
        rows.rename({"id": "number"}),  # without its state, it is no bridge's id
        is_damaged,
        "state_code",
        lambda value: _("{value} is not a US state. Give its two-digit code.", value=value),
    ).rename({"number": "id"})


def _with_dates(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    inspected = _code("date").str.replace(r"^0+$", "").replace("", None)
    # The year of an edition is the best date that an export without item 90 has.
    rows = rows.with_columns(inspected=pl.coalesce(inspected, "Y" + _code("edition"))).drop("date")
    rows = with_dates(
        rows, "inspected", {text: _moment(text) for text in rows["inspected"].drop_nulls().unique()}
    )
    findings.warn(
        rows,
        pl.col("inspected").is_not_null() & pl.col("date").is_null(),
        "inspected",
        lambda value: _(
            "{value} is not the date of a past inspection, so the rating has no date. Correct it.",
            value=value,
        ),
    )
    return rows


def _moment(text: str) -> Moment | None:
    """Item 90 is MMYY, often without its leading zero. Exports spell it out."""
    return month_and_year(re.sub(r"[\s.,'/]", "", text)) or parse_date(text.removeprefix("Y"), "month-first")


def _with_details(table: Table, rows: pl.DataFrame, options: ReadOptions, findings: Findings) -> pl.DataFrame:
    sizes = _LENGTHS + _AREAS
    mark = numbers.decimal_mark(rows, sizes, [], table.header.separator, findings.file, options.decimal)
    values = rows.select(numbers.decimal(role, mark).alias(role) for role in sizes)
    named = {role: fhwa_items.named_unit(table.title(role), role) for role in sizes}
    units = units_of_sizes(
        table, values, {role: named[role] for role in columns.UNITS}, None, options, findings
    )
    units["approach_width"] = (
        named["approach_width"] or units["width" if "width" in table.roles else "length"]
    )
    units["irregular_area"] = named["irregular_area"] or units["deck_area"]
    rows = rows.with_columns((values[role] * units[role]).alias(f"{role}_m") for role in sizes)
    no_width = pl.col("width").is_null() | (pl.col("width_m") == 0)
    product = numbers.surface(
        pl.col("length_m"), pl.when(no_width).then("approach_width_m").otherwise("width_m")
    )
    area = pl.coalesce(
        pl.when(pl.col("irregular_area_m") > 0).then("irregular_area_m"), product, "deck_area_m"
    )
    east = pl.when(pl.col("state_code").is_in(us_codes.EASTERN_STATES)).then(1).otherwise(-1)
    # With no state code, a sign is all that there is to go by.
    is_south = (pl.col("state_code") == us_codes.SAMOA).fill_null(pl.col("latitude").str.starts_with("-"))
    materials = {text: _material(text) for text in rows["material"].drop_nulls().unique()}
    route = pl.concat_str("carried", "crossing", separator=" / ", ignore_nulls=True).replace("", None)
    if {"name", "carried"} <= set(table.roles):  # else the road is the start of the name
        rows = rows.with_columns(pl.col("carried").alias(EXTRA + "Road carried"))
    rows = rows.with_columns(
        pl.col("name").fill_null(route),
        pl.col("material").replace(materials),
        district=_code("district").str.zfill(2),
        size=pl.coalesce(
            pl.concat_str("length", pl.col("width").fill_null("0"), separator=" × "), "deck_area"
        ),
    )
    for side in ("latitude", "longitude"):
        rows = rows.with_columns(
            numbers.small_decimal(side).abs().alias(f"{side}_decimal"),
            numbers.whole(side).abs().alias(f"{side}_packed"),
        )
    for name, value, written in (
        ("deck_area_m2", area, "size"),
        ("year_built", numbers.whole("year_built"), "year_built"),
        ("traffic", numbers.whole("traffic"), "traffic"),
        ("latitude", pl.when(is_south).then(-1).otherwise(1) * _degrees("latitude", least=11), "latitude"),
        ("longitude", east * _degrees("longitude", least=64), "longitude"),
    ):
        rows = checks.with_plausible_column(rows, name, value, written, findings)
    # Here a zero longitude is "not known", never Greenwich.
    rows = rows.with_columns(pl.when(pl.col("longitude") != 0).then("longitude"), metres_long="length_m")
    return rows.drop(
        *sizes, "carried", "crossing", "size", pl.selectors.matches("^[a-z_]+_(m|decimal|packed)$")
    )


def _material(text: str) -> str:
    code = re.sub(r"[.,]0+$", "", text.lower())
    return next((name for name, pattern in us_codes.MATERIALS.items() if re.match(pattern, code)), text)


def _degrees(column: str, least: int) -> pl.Expr:
    """From degrees or DDMMSSss. No US bridge lies below `least`; a file that says so has lost digits."""
    plain, packed = pl.col(f"{column}_decimal"), pl.col(f"{column}_packed")
    degrees, minutes, seconds = packed // 1_000_000, packed // 10_000 % 100, packed % 10_000 / 100
    sound = (degrees >= least) & (minutes <= 60) & (seconds <= 60)
    is_decimal = (plain == 0) | (plain.is_between(least, 180) & ~pl.col(column).str.starts_with("000"))
    return pl.when(is_decimal).then(plain).when(sound).then(degrees + minutes / 60 + seconds / 3600)
