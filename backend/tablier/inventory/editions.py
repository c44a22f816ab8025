"""Retires the bridges that a later whole edition no longer holds. A partial file retires nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import polars as pl

from tablier.errors import bad_input, quoted
from tablier.formatting import number
from tablier.i18n import _
from tablier.inventory.model import EXTRA, Inventory, is_latest
from tablier.inventory.options import Absent
from tablier.inventory.road_use import inspection_months
from tablier.inventory.tables.fhwa_items import item_of
from tablier.inventory.tables.findings import Findings

_ONE_EDITION = timedelta(days=180)  # files whose median dates are closer are parts of one
_ONE_CAMPAIGN = timedelta(days=400)
_SMALL_STOCK = 200
_A_WHOLE_AREA = 25  # bridges
_A_WHOLE_KIND = 3
_A_WHOLE_BAND = 10
_MONTHS_LATE = 12
_RECENT = 0.95  # the quantile of the latest inspections that stands for the inventory's date
_DAYS_IN_A_MONTH = 365.25 / 12
_LONGEST_USUAL_MONTHS = 72  # between a bridge's main inspections in Germany


@dataclass(frozen=True)
class Listing:
    """The bridges that one table lists, or one year of it."""

    seen: pl.DataFrame  # each one's `id`, and the `date` of its latest inspection
    is_edition: bool  # it is of a kind that lists a stock, and not one round of inspections
    has_states: bool  # its ids start with that of a US state, and each state has its own editions
    findings: Findings | None  # None for the inventory that is added to

    @property
    def date(self) -> date:
        """The median date, which no slip and no single late visit can move."""
        dates = self.seen["date"].drop_nulls().sort()
        return dates[dates.len() // 2] if dates.len() else date.min


def listings_of(rows: pl.DataFrame, findings: Findings, *, is_fhwa: bool) -> list[Listing]:
    """Say what a table of ratings lists. One of FHWA's may hold the editions of several years."""
    if not is_fhwa:
        dates = rows["date"].drop_nulls().sort()
        spans_years = dates.len() > 0 and dates[-1] - dates[0] > _ONE_CAMPAIGN
        has_details = rows["year_built"].count() + rows["deck_area_m2"].count() > 0
        is_edition = spans_years and has_details and not rows["id"].is_duplicated().any()
        return [Listing(rows.select("id", "date"), is_edition, False, findings)]
    parts = [rows]
    if any(name.startswith("yearly_rating:") for name in rows.columns):
        parts = (
            rows.drop_nulls("state").select("id", "date", year=pl.col("date").dt.year()).partition_by("year")
        )
    elif rows["edition"].n_unique() > 1:
        parts = rows.select("id", "date", "edition").partition_by("edition")
    has_states = rows["state_code"].count() > 0
    return [Listing(part.select("id", "date"), True, has_states, findings) for part in parts]


def with_retirements(
    whole: Inventory,
    base: Inventory | None,
    listings: Sequence[Listing],
    choice: Absent | None,
    renamed: dict[str, str],
) -> Inventory:
    """Retire bridges of `whole`, which is `base` with what was sent. Those seen again are back in service."""
    retired = set(base.retired_ids) if base else set[str]()
    if base is not None and listings:
        stored = Listing(base.current.select("id", "date"), True, False, None)
        for listing in listings:
            if retired and stored.date - listing.date < _ONE_EDITION:
                retired -= set(listing.seen["id"])
        listings = [stored, *listings]
    if choice != "keep" and len(listings) > 1:
        if renamed:
            listings = [
                replace(one, seen=one.seen.with_columns(pl.col("id").replace(renamed))) for one in listings
            ]
        for of_a_stock in _by_stock(listings):
            retired |= set(_gone(whole, of_a_stock, is_asked=choice == "retire"))
    return whole.with_retired_ids(pl.Series(list(retired), dtype=pl.String))


def _by_stock(listings: Sequence[Listing]) -> list[list[Listing]]:
    if not any(listing.has_states for listing in listings):
        return [list(listings)]
    states: dict[str, list[Listing]] = {}
    for one in listings:
        for (state,), seen in one.seen.group_by(state=pl.col("id").str.extract(r"^(\d\d)-")):
            states.setdefault(state or "", []).append(Listing(seen, one.is_edition, False, one.findings))
    return [listed for state, listed in sorted(states.items()) if state]


def _gone(whole: Inventory, listings: list[Listing], *, is_asked: bool) -> list[str]:
    """List the bridges that one stock has lost, and say so. Or say why those that are absent stay."""
    sent = [one for one in listings if one.findings]
    editions = sent if is_asked else [one for one in listings if one.is_edition]
    if not sent or not editions:
        return []
    latest = max(editions, key=lambda one: (one.date, one.seen.height))
    recent = pl.concat(one.seen["id"] for one in listings if latest.date - one.date <= _ONE_EDITION)
    earlier = [
        one
        for one in listings
        if (is_asked and one.findings is None)
        or (latest.date - one.date > _ONE_EDITION and (is_asked or _is_followed_by(one, recent)))
    ]
    if not earlier:
        return []
    current = [one for one in listings if not any(one is old for old in earlier)]
    held = pl.concat(one.seen["id"] for one in current).unique()
    skipped = [bridge for one in current if one.findings for bridge in one.findings.lost.values()]
    is_known = pl.col("id").is_in(pl.concat(one.seen["id"] for one in earlier).implode())
    is_absent = ~pl.col("id").is_in(held.implode()) & ~pl.col("id").is_in([*filter(None, skipped)])
    if not is_asked:  # one that was seen since, or never, is newer than the edition
        is_absent &= (pl.col("date") <= latest.seen["date"].max()).fill_null(False)
    known = whole.current.filter(is_known).with_columns(is_absent=is_absent)
    absent = known.filter("is_absent")
    remarks = latest.findings or sent[0].findings
    if absent.is_empty() or remarks is None:
        return []
    counts = {
        "count": number(absent.height),
        "poor": number(absent.filter(band="poor").height),
        "id": quoted(absent["id"][0]),
    }
    previous = max(one.date for one in earlier)
    before = pl.concat(one.seen["id"] for one in earlier if previous - one.date <= _ONE_EDITION).n_unique()
    if not is_asked and (None in skipped or _has_shrunk(before, held.len()) or _lacks_a_part(known)):
        message = _(
            "Bridges that the latest edition lacks, such as {id}: {count}, of which {poor} poor. They stay, "
            "as it may be only a part of the stock. If it is whole, set the absent option to retire.",
            **counts,
        )
        remarks.note(message)
        return []
    message = _(
        "Bridges retired as the latest edition lacks them, such as {id}: {count}, of which {poor} poor. "
        "Their history is kept. To keep them in service, set the absent option to keep, or put them back "
        "later.",
        **counts,
    )
    remarks.note(message)
    return absent["id"].to_list()


def _is_followed_by(earlier: Listing, later: pl.Series) -> bool:
    """Two files that share few bridges are of two stocks, or two parts of one."""
    return 2 * int(earlier.seen["id"].is_in(later.implode()).sum()) >= earlier.seen.height


def _has_shrunk(before: int, after: int) -> bool:
    """A bridge that is pulled down is mostly replaced, so a stock keeps its size."""
    return after < before * (0.9 if before < _SMALL_STOCK else 0.95)


def _lacks_a_part(known: pl.DataFrame) -> bool:
    """Tell whether the absent bridges are a part that was cut or filtered out. Lost ones are scattered."""
    is_absent = known["is_absent"]
    runs = is_absent.rle().struct.unnest()
    longest = runs.filter("value").select(pl.col("len").max()).item()
    if longest >= max(20, 0.03 * known.height) or (
        is_absent[-1] and runs["len"][-1] >= max(5, 0.005 * known.height)
    ):
        return True
    for name in ("band", "material", "district", *(name for name in known.columns if name.startswith(EXTRA))):
        groups = known.drop_nulls(name).group_by(name).agg(pl.len(), pl.col("is_absent").all())
        fewest = _A_WHOLE_BAND if name in ("band", "material") else _A_WHOLE_KIND
        sizes = groups.filter("is_absent", pl.col("len") >= fewest)["len"]
        is_an_area = name == "district" or item_of(name.removeprefix(EXTRA)) in ("3", "bl02")
        if 2 * sizes.sum() >= is_absent.sum() or (is_an_area and (sizes >= _A_WHOLE_AREA).any()):
            return True
    return False


def long_unseen(inventory: Inventory) -> pl.Series:
    """List the bridges of a history that have missed an inspection by a year, as those that are gone do."""
    if inventory.inspections.height < 1.5 * inventory.bridges.height:
        return inventory.bridges["id"].clear()
    figures = inventory.scale.recommended
    usual = figures.inspection_months if figures else _LONGEST_USUAL_MONTHS
    last = inventory.inspections.select("id", "date").filter(is_latest())
    bridges = inventory.bridges.select("id", months=inspection_months(inventory).fill_null(usual))
    months_unseen = (pl.col("date").quantile(_RECENT) - pl.col("date")).dt.total_days() / _DAYS_IN_A_MONTH
    is_late = months_unseen > pl.col("months") + _MONTHS_LATE
    return bridges.join(last, on="id", maintain_order="left").filter(is_late)["id"]


def by_hand(inventory: Inventory, retire: Sequence[str], reinstate: Sequence[str]) -> Inventory:
    """Retire some bridges, and put others back in service."""
    known = set(inventory.with_retired.bridges["id"])
    for field, ids in (("retire", retire), ("reinstate", reinstate)):
        for bridge in (bridge for bridge in ids if bridge not in known):
            message = _("There is no bridge {id} in this inventory. Check the id.", id=quoted(bridge))
            raise bad_input(message, field=field)
    for bridge in sorted(set(retire) & set(reinstate)):
        raise bad_input(_("{name} is given twice. Keep one.", name=quoted(bridge)), field="reinstate")
    retired = {*inventory.retired_ids, *retire} - set(reinstate)
    if retired == known:
        raise bad_input(_("An inventory needs at least one bridge. Add another first."), field="retire")
    return inventory.with_retired_ids(pl.Series(list(retired), dtype=pl.String))
