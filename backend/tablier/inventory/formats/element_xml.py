"""FHWA's element files: XML with one FHWAED record for each element of a bridge.

Expat only checks the text. A national file has ten million tags, so Polars takes the values from it.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from xml.parsers import expat

import polars as pl

from tablier.errors import bad_input
from tablier.i18n import _
from tablier.inventory import limits
from tablier.inventory.formats.sheet import Batch, Dialect, Header, Record, Sheet
from tablier.inventory.text import clean_text

_TAGS = ("STATE", "STRUCNUM", "EN", "EPN", "TOTALQTY", "CS1", "CS2", "CS3", "CS4")
_CHUNK = 1 << 23
_OVERLAP = 1000  # longer than any two tags
_PREFIX = r"(?:[A-Za-z_][A-Za-z0-9_.-]*:)?"
_MARK = re.compile(rf"(?i)<{_PREFIX}FHWA(ED|ELEMENT)\b")
_END = re.compile(rf"(?i)</{_PREFIX}FHWAED\s*>")
_START = re.compile(rf"(?i)<{_PREFIX}FHWAED[\s>]")
_TWO_ON_A_LINE = rf"{_END.pattern}[ \t]*<{_PREFIX}FHWAED"
_ODD_TAG = r"<[A-Z0-9/]*[^A-Z0-9/>]"  # with a prefix, an attribute, a space or small letters
_UNPARSED = re.compile(r"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>", re.DOTALL)


def is_element_file(text: str) -> bool:
    return bool(_MARK.search(text, 0, _CHUNK))


def element_sheet(text: str, name: str, *, is_whole: bool) -> "ElementSheet":
    _check(text, name, is_whole)
    if "<!" in text or text.count("<?") > 1:
        text = _UNPARSED.sub(_as_plain_text, text)
    return ElementSheet(name, _("FHWA’s element XML"), text)


def _check(text: str, name: str, is_whole: bool) -> None:
    parser = expat.ParserCreate()

    def refuse(*_declaration: object) -> None:
        message = _("XML with a DOCTYPE or entities is not read. Remove that declaration.")
        raise bad_input(message, file=name, line=parser.CurrentLineNumber)

    parser.StartDoctypeDeclHandler = refuse
    # Nothing may stand before the declaration, though editors leave blank lines there.
    start = text.index("<")
    try:
        for place in range(start, len(text), _CHUNK):
            parser.Parse(text[place : place + _CHUNK], False)
        parser.Parse("", is_whole)
    except expat.ExpatError as error:
        message = _("The XML is cut off or broken here. Export it again.")
        raise bad_input(message, file=name, line=error.lineno + text.count("\n", 0, start)) from None


def _as_plain_text(match: re.Match[str]) -> str:
    """Keep the text of a CDATA section, and only the line breaks of a comment."""
    return "\n" * match[0].count("\n") if match[1] is None else html.escape(match[1])


@dataclass
class ElementSheet(Sheet):
    text: str

    @cached_property
    def line_count(self) -> int:
        return self.text.count("\n") + 1

    def headers(self) -> Iterator[Header]:
        yield Header(0, None, list(_TAGS))

    def records(self, header: Header, dialect: Dialect) -> Iterator[Record]:
        for chunk in self._chunks():
            for line, *cells in chunk.fill_null("").iter_rows():
                yield line, cells

    def batches(self, header: Header, dialect: Dialect, wanted: dict[str, int]) -> Iterator[Batch]:
        for chunk in self._chunks():
            cells = chunk.select("line", **{role: _TAGS[index] for role, index in wanted.items()})
            yield Batch(chunk["line"][-1], [], cells)

    def _chunks(self) -> Iterator[pl.DataFrame]:
        """Give the records with their lines, or with their numbers where they share lines."""
        are_numbered = _contains(self.text, _TWO_ON_A_LINE)
        start, lines_before, records_before = 0, 0, 0
        while start < len(self.text):
            last = _END.search(self.text, start + _CHUNK)
            end = last.end() if last else len(self.text)
            text = self.text[start:end]
            # Tags as FHWA writes them are found without patterns, in a third of the time.
            first = _START.search(text)
            is_plain = first is not None and not _contains(text[first.start() :], _ODD_TAG)
            texts = text.split("</FHWAED>") if is_plain else _END.split(text)
            # What follows the last record is the file's end, or a record that a sample has cut.
            pieces = pl.DataFrame({"text": texts[:-1]}, {"text": pl.String})
            limits.check_rows(records_before + pieces.height, self.name)
            own = pl.col("text").str.extract(rf"(?s){_START.pattern}.*", 0)
            if is_plain:
                own = pl.col("text").str.splitn("<FHWAED>", 2).struct[1]
            breaks = pl.col("text").str.count_matches("\n", literal=True).cast(pl.Int64).cum_sum()
            line = lines_before + breaks - own.str.count_matches("\n", literal=True) + 1
            count = records_before + pl.int_range(1, pl.len() + 1)
            if pieces.height:
                values = (_value(tag, is_plain) for tag in _TAGS)
                yield pieces.select((count if are_numbered else line).alias("line"), *values)
            lines_before += text.count("\n")
            records_before += pieces.height
            start = end


def _contains(text: str, pattern: str) -> bool:
    """Search with Polars, which is several times as fast as `re` here."""
    pieces = (text[start : start + _CHUNK + _OVERLAP] for start in range(0, len(text), _CHUNK))
    return any(pl.Series([piece]).str.contains(pattern).item() for piece in pieces)


def _value(tag: str, is_plain: bool) -> pl.Expr:
    def plain(texts: pl.Series) -> pl.Series:
        odd = texts.filter(texts.str.contains(r"[&[:^ascii:]]")).unique()
        return texts.replace({text: clean_text(html.unescape(text)) for text in odd}) if odd.len() else texts

    opening = tag if is_plain else rf"{_PREFIX}(?:{tag}|{tag.lower()}|{tag.title()})(?:\s[^>]*)?"
    written = pl.col("text").str.extract(f"<{opening}>([^<]*)")
    return written.map_batches(plain, pl.String).alias(tag)
