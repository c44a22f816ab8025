"""Sets aside those of FHWA's records that are no highway bridges, and that its own counts leave out."""

import polars as pl

from tablier.errors import bad_input, quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.tables import numbers
from tablier.inventory.tables.findings import Findings

_FEDERAL_FEET = 20
_SURELY_SHORT_METRES = 6.0  # 20 ft is 6.096 m, which files round


def highway_bridges(rows: pl.DataFrame, findings: Findings) -> pl.DataFrame:
    """Leave out what carries no highway (item 42A, B.F.01) or is too short (item 112, B.G.01)."""
    service, says_long = pl.col("service"), pl.col("is_long_enough")
    # A file that does not code item 112 may have a zero for "not known" in item 42A, and not for "other".
    is_other = service.str.contains(r"^0(\D|$)") & says_long.str.contains("(?i)^[yn]")
    carries_no_highway = is_other | service.str.contains(
        r"(?i)^0?[239](\D|$)|^(rail|pedestrian|building|other)|^[a-gi-z]\d\d$"
    )
    feet = numbers.small_decimal("federal_length")
    is_short = pl.coalesce(
        says_long.str.contains("(?i)^n"),
        pl.when(feet > 0).then(feet < _FEDERAL_FEET),
        service.is_not_null() & pl.col("metres_long").is_between(0, _SURELY_SHORT_METRES, closed="none"),
    )
    kinds = rows.select(
        "line", "id", no_highway=carries_no_highway.fill_null(False), short=is_short.fill_null(False)
    )
    is_aside = kinds["no_highway"] | kinds["short"]
    if not is_aside.any():
        return rows
    aside = kinds.filter(is_aside)
    no_highway = int(aside["no_highway"].sum())
    message = _(
        "Structures that are no highway bridges were set aside, such as {id}. Railway bridges, footbridges "
        "and the like: {no_highway}. Under the federal length of 20 ft: {short}. To keep them, set the "
        "all-structures option.",
        id=quoted(aside["id"][0]),
        no_highway=number(no_highway),
        short=number(aside.height - no_highway),
    )
    if is_aside.all():
        raise bad_input(message, field="all_structures", file=findings.file)
    findings.note(message, aside["line"][0])
    findings.rows_read += aside.height
    return rows.filter(~is_aside)
