"""Keeps in step the columns that say one thing in two of FHWA's layouts, such as item 41 and B.PS.01.

Otherwise a posting that a later edition has lifted would live on under the older header.
"""

from collections.abc import Iterable

import polars as pl

from tablier.inventory.coded_columns import coded_column
from tablier.inventory.model import EXTRA
from tablier.inventory.tables.fhwa_items import is_snbi, item_of

_TWINS = {
    "9": "bl11",
    "19": "bh17",
    "21": "bcl02",
    "22": "bcl01",
    "41": "bps01",
    "91": "bie05",
    "104": "bh03",
    "109": "bh10",
    "113": "bap03",
}
_Groups = dict[str, list[str]]  # the twins, under the name of a column that says which has the last word


def groups_among(columns: Iterable[str]) -> _Groups:
    groups: _Groups = {}
    for name in sorted(columns, key=lambda name: not is_snbi(name.removeprefix(EXTRA))):
        item = item_of(name.removeprefix(EXTRA)) or ""
        if name.startswith(EXTRA) and (item in _TWINS or item in _TWINS.values()):
            groups.setdefault(f"latest:{_TWINS.get(item, item)}", []).append(name)
    return {latest: twins for latest, twins in groups.items() if len(twins) > 1}


def marked(bridges: pl.DataFrame, groups: _Groups) -> pl.DataFrame:
    """Add the columns that name the twin in which this table gives a value."""

    def giver(twins: list[str]) -> pl.Expr:
        held = [name for name in twins if name in bridges.columns]
        names = (pl.when(pl.col(name).is_not_null()).then(pl.lit(name)) for name in held)
        return pl.coalesce(*names, pl.lit(None, pl.String))

    return bridges.with_columns(giver(twins).alias(latest) for latest, twins in groups.items())


def reconciled(bridges: pl.DataFrame, groups: _Groups) -> pl.DataFrame:
    """Give every twin the latest meaning in its own codes, so that saved filters hold."""
    return bridges.with_columns(
        _in_step(bridges, name, twins, pl.col(latest)).alias(name)
        for latest, twins in groups.items()
        for name in twins
    )


def _in_step(bridges: pl.DataFrame, name: str, twins: list[str], latest: pl.Expr) -> pl.Expr:
    if (column := coded_column(name.removeprefix(EXTRA))) is None:
        return pl.when(latest == name).then(name)  # its unit differs from its twin's, so the older is blanked
    meanings = {twin: _meanings(bridges[twin]) for twin in twins}
    # A code that the column holds already, so that filters on it find these bridges too.
    codes = column.first_codes | {meaning: code for code, meaning in sorted(meanings[name].items())}
    means = {twin: _mapped(pl.col(twin), meanings[twin]) for twin in twins}
    meant = pl.coalesce(pl.when(latest == twin).then(means[twin]) for twin in twins)
    return pl.when((latest == name) | (means[name] == meant)).then(name).otherwise(_mapped(meant, codes))


def _meanings(values: pl.Series) -> dict[str, str]:
    column = coded_column(values.name.removeprefix(EXTRA))
    return {code: text for code in values.drop_nulls().unique() if column and (text := column.meaning(code))}


def _mapped(values: pl.Expr, mapping: dict[str, str]) -> pl.Expr:
    return values.replace_strict(mapping, default=None, return_dtype=pl.String)
