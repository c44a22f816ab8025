"""A table of elements, checked row by row and laid beside its bridges. A bad row costs only itself."""

import polars as pl

from tablier.errors import quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.elements.catalogue import DEFECTS, GROUP_OF
from tablier.inventory.elements.figures import own_unit
from tablier.inventory.elements.records import ELEMENT_SCHEMA, RECORD, STATES
from tablier.inventory.model import Inventory
from tablier.inventory.options import ReadOptions
from tablier.inventory.tables import checks, numbers, us_codes
from tablier.inventory.tables.columns import FOOT
from tablier.inventory.tables.dates import not_a_date, read_dates
from tablier.inventory.tables.findings import Findings
from tablier.inventory.tables.header_detection import Table
from tablier.inventory.text import BLANKS

_QUANTITIES = ("total_quantity", *STATES)
_ROUNDING_SHARE = 0.005  # files round each state by itself, so a large total may be a unit or two off
_ROUNDING_UNITS = 2
_LARGEST = 1e9
# Each spelling of a unit, without spaces or points: the US unit that it measures, and its size in it.
_UNITS = {
    spelling: measure
    for measure, spellings in {
        ("ft2", 1.0): "sf sqft ft2 ft² sqfeet squarefeet pi2",
        ("ft2", FOOT**-2): "m2 m² sqm",
        ("ft", 1.0): "ft lf feet linft pi",
        ("ft", 1 / FOOT): "m ml metres meters",
        ("each", 1.0): "ea each u count",
    }.items()
    for spelling in spellings.split()
}


def checked(table: Table, rows: pl.DataFrame, options: ReadOptions, findings: Findings) -> pl.DataFrame:
    """Give the sound rows: `line`, `state_code`, `id`, the date, `element`, `parent` and the quantities."""
    if "total_quantity" not in table.roles and not set(STATES) <= set(table.roles):
        raise table.refusal(_("Give the quantities in all four states, or their total too."))
    rows = checks.with_blank(
        rows, ["state_code", "id_part", "date", "parent", "defect", "span", "environment", *_QUANTITIES]
    )
    rows = checks.reject_rounded_ids(checks.reject_without_id(rows, "id", findings), "id", findings)
    by_name = pl.col("state_code").str.to_lowercase().replace_strict(us_codes.STATE_CODES, default=None)
    by_code = pl.col("state_code").str.extract(r"^(\d{1,3})(?:[.,]0)?$").str.zfill(2).str.slice(0, 2)
    rows = rows.rename({"date": "date_text"}).with_columns(
        id=pl.concat_str("id", "id_part", separator="-", ignore_nulls=True),
        state_code=pl.coalesce(by_code, by_name),
    )
    rows = _with_quantities(table, _with_numbers(rows, findings), options, findings)
    rows = read_dates(rows, "date_text", options.date_order, findings.file)
    is_misdated = pl.col("date_text").is_not_null() & pl.col("date").is_null()
    return findings.reject(rows, is_misdated, "date_text", not_a_date)


def _number(column: str) -> pl.Expr:
    """A name may follow it, as in "12 - Deck", and a spreadsheet may group its digits, as in "1,080"."""
    ungrouped = pl.col(column).str.replace(r"^(\d)[\s,.](\d{3})$", "${1}${2}")
    return ungrouped.str.extract(r"^0*(\d{1,5})(?:[.,]0+)?(?:$|[\s:-])").cast(pl.Int32)


def _is_given(column: str) -> pl.Expr:
    return (~pl.col(column).str.to_uppercase().is_in(BLANKS) & _number(column).ne_missing(0)).fill_null(False)


def _with_numbers(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """A row that names a defect beside its element is that defect's."""
    has_defect = _is_given("defect")
    rows = rows.with_columns(
        element=pl.when(has_defect).then("defect").otherwise("element"),
        parent=pl.when(has_defect).then("element").when(_is_given("parent")).then("parent"),
    )
    known = [*GROUP_OF, *DEFECTS]
    rows = findings.reject(
        rows,
        ~_number("element").is_in(known).fill_null(False),
        "element",
        lambda value: _(
            "{value} is not a national element or defect. Give the number of the one that it counts under.",
            value=value,
        ),
    )
    rows = findings.reject(
        rows,
        pl.col("parent").is_not_null() & ~_number("parent").is_in(list(GROUP_OF)).fill_null(False),
        "parent",
        lambda value: _("The parent {value} is not a national element. Correct it.", value=value),
    )
    rows = findings.reject(
        rows,
        _number("element").is_in(list(DEFECTS)) & pl.col("parent").is_null(),
        "element",
        lambda value: _("The defect {value} is on no element. Give its parent.", value=value),
    )
    return rows.with_columns(_number("element"), _number("parent"))


def _with_quantities(
    table: Table, rows: pl.DataFrame, options: ReadOptions, findings: Findings
) -> pl.DataFrame:
    mark = numbers.decimal_mark(rows, _QUANTITIES, [], table.header.separator, findings.file, options.decimal)
    for name in _QUANTITIES:
        rows = rows.with_columns(value=numbers.decimal(name, mark))
        rows = findings.reject(
            rows,
            ~pl.col(name).is_in(BLANKS) & ~pl.col("value").is_between(0, _LARGEST).fill_null(False),
            name,
            lambda value: _("{value} is not a quantity. Give a number of 0 or more.", value=value),
        ).with_columns(pl.col("value").alias(name))
    rows = rows.with_columns(pl.col(STATES).fill_null(0))
    added, total = pl.sum_horizontal(STATES), pl.col("total_quantity")
    is_off = (added - total).abs() > (_ROUNDING_SHARE * total).clip(1e-6, _ROUNDING_UNITS)
    both = (one.round(3).cast(pl.String).str.strip_suffix(".0") for one in (added, total))
    rows = findings.reject(
        rows.with_columns(sums=pl.when(is_off).then(pl.concat_str(both, separator=" ≠ "))),
        pl.col("sums").is_not_null(),
        "sums",
        lambda value: _("The four states do not add up to the total: {value}. Correct them.", value=value),
    )
    rows = findings.reject(
        rows,
        added == 0,
        "id",
        lambda value: _("This element of bridge {value} has no quantity.", value=value),
    )
    return _in_us_units(rows, findings) if "quantity_unit" in table.roles else rows


def _in_us_units(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    spelling = pl.col("quantity_unit").str.to_lowercase().str.replace_all(r"[\s.]", "")
    measured = spelling.replace_strict({text: unit for text, (unit, _size) in _UNITS.items()}, default="")
    rows = findings.reject(
        rows,
        pl.col("quantity_unit").is_not_null() & (measured != own_unit()),
        "quantity_unit",
        lambda value: _(
            "This element is not measured in {value}. Correct its number or its unit.", value=value
        ),
    )
    size = spelling.replace_strict({text: size for text, (_unit, size) in _UNITS.items()}, default=1.0)
    return rows.with_columns((pl.col(STATES) * size).round(2))


def with_bridges(
    rows: pl.DataFrame, known: pl.Series, renamed: dict[str, str], findings: Findings
) -> pl.DataFrame:
    """Add `bridge`: the inventory's id for each row's, or null.

    Files differ in whether they name the state, and in the zeros that pad a number.
    """
    in_full = pl.concat_str("state_code", "id", separator="-", ignore_nulls=True)
    exact = (
        pl.when(one.is_in(known.implode())).then(one) for one in (in_full.replace(renamed), pl.col("id"))
    )
    sent = rows.select("state_code", "id").unique().with_columns(bridge=pl.coalesce(exact))
    free = known.filter(~known.is_in(sent["bridge"].drop_nulls().implode())).to_frame("found")
    prefix = rf"^({'|'.join(us_codes.STATE_CODES.values())})-"
    free = free.with_columns(
        found_state=pl.col("found").str.extract(prefix),
        bare=pl.col("found").str.replace(prefix, "").str.strip_chars_start("0"),
    )
    loose = (
        sent.filter(pl.col("bridge").is_null())
        .join(free, left_on=pl.col("id").str.strip_chars_start("0"), right_on="bare")
        .filter((pl.col("state_code") == pl.col("found_state")).fill_null(True))
        .filter(pl.col("found").is_unique(), pl.struct("state_code", "id").is_unique())
    )
    if (padded := loose.filter(pl.col("found").str.replace(prefix, "") != pl.col("id")).sort("id")).height:
        message = _(
            "Ids that were matched but for their leading zeros, such as {id} to {bridge}: {count}.",
            id=quoted(padded["id"][0]),
            bridge=quoted(padded["found"][0]),
            count=number(padded.height),
        )
        findings.note(message)
    matches = pl.concat([sent.drop_nulls("bridge"), loose.select("state_code", "id", bridge="found")])
    return rows.join(matches, on=["state_code", "id"], how="left", nulls_equal=True, maintain_order="left")


def reject_unmatched(rows: pl.DataFrame, findings: Findings) -> set[str]:
    """Reject the rows that have no `bridge`, with one remark for each id. Gives those ids."""
    in_full = pl.concat_str("state_code", "id", separator="-", ignore_nulls=True)
    lost = rows.filter(pl.col("bridge").is_null()).group_by(id=in_full, maintain_order=True).agg("line")
    for bridge, lines in lost.iter_rows():
        message = _(
            "The inventory has no bridge {id}, so its elements were left out. Add it, or correct the id.",
            id=quoted(bridge),
        )
        findings.note(message, lines[0], "row_skipped")
        findings.rejected |= dict.fromkeys(lines, message)
    return set(lost["id"])


def records_of(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Fold matched rows into records. The rows of several spans or environments are added up."""
    rows = _dated(rows.with_columns(id="bridge"), inventory, findings)
    # Two coatings of one bridge may have the same defect.
    may_repeat = pl.col("element").is_in(list(DEFECTS))
    rows = findings.reject(
        rows,
        ~pl.struct(*RECORD, "span", "environment").is_last_distinct() & ~may_repeat,
        "id",
        lambda value: _(
            "This element of bridge {value} comes again further down, which was kept. "
            "If these are its spans, say which column holds them.",
            value=value,
        ),
    )
    parents = rows.select("id", "date", parent="element")
    findings.warn(
        rows.drop_nulls("parent").join(parents, on=["id", "date", "parent"], how="anti", nulls_equal=True),
        pl.col("parent").is_not_null(),
        "id",
        lambda value: _("Bridge {value} lacks the element that this one is on. Add it.", value=value),
    )
    findings.rows_read += rows.height
    records = rows.group_by(RECORD).agg(pl.col("date_precision").first(), pl.col(STATES).sum())
    _note_thinner_surveys(records, inventory, findings)
    return records.select(ELEMENT_SCHEMA.names()).cast(ELEMENT_SCHEMA)


def _dated(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Undated, a survey would count as the oldest, and change nothing."""
    if not rows["date"].has_nulls():
        return rows
    findings.note(
        _(
            "Elements with no date were dated as their bridge’s latest rating. "
            "If that is wrong, give their date as an option."
        )
    )
    latest = inventory.current.select("id", rated_on="date", rated_precision="date_precision")
    return rows.join(latest, on="id", how="left", maintain_order="left").with_columns(
        pl.col("date").fill_null(pl.col("rated_on")),
        pl.col("date_precision").fill_null(pl.col("rated_precision")),
    )


def _note_thinner_surveys(records: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """A later survey stands for the whole bridge, so a file of its decks alone hides its other elements."""
    sent, known = (
        table.group_by("id").agg(pl.len(), pl.col("date").max()) for table in (records, inventory.survey)
    )
    thinner = sent.join(known, on="id").filter(
        pl.col("date") > pl.col("date_right"), 2 * pl.col("len") < pl.col("len_right")
    )
    if thinner.height:
        message = _(
            "Bridges whose new survey has under half the elements of the last, such as {id}: {count}. Only "
            "the latest survey counts. To correct the last one instead, give its date.",
            id=quoted(thinner["id"].min()),
            count=number(thinner.height),
        )
        findings.note(message)
