"""Esri shapefiles: a table in a .dbf, with its shapes, its coordinate system and its encoding beside it."""

import codecs
import io
import struct
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import PurePosixPath
from typing import Any

from tablier.errors import InputError, bad_input
from tablier.i18n import _
from tablier.inventory import limits
from tablier.inventory.formats import geometry
from tablier.inventory.formats.sheet import CellSheet
from tablier.inventory.options import SourceFile

_READ = (".shp", ".dbf", ".prj", ".cpg")
_PARTS = (*_READ, ".shx", ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".shp.xml")
_LANGUAGE_BYTE = 29
# By dBase's language driver ids. All others are Windows's western code page, or name none.
_CODE_PAGES = {
    driver: code_page
    for code_page, drivers in {
        "cp437": b"\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
        "cp850": b"\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
        "cp852": b"\x1f\x22\x23\x40\x64\x87",
        "cp857": b"\x6b\x88",
        "cp860": b"\x24",
        "cp861": b"\x67",
        "cp863": b"\x1c\x6c",
        "cp865": b"\x08\x17\x66",
        "cp866": b"\x26\x65",
        "cp737": b"\x6a\x86",
        "cp874": b"\x50\x7c",
        "cp932": b"\x13\x7b",
        "cp936": b"\x4d\x7a",
        "cp949": b"\x4e\x79",
        "cp950": b"\x4f\x78",
        "cp1250": b"\xc8",
        "cp1251": b"\xc9",
        "cp1253": b"\xcb",
        "cp1254": b"\xca",
        "cp1255": b"\x7d",
        "cp1256": b"\x7e",
        "cp1257": b"\xcc",
        "mac_roman": b"\x04",
    }.items()
    for driver in drivers
}


def is_part(file: SourceFile) -> bool:
    """Only its name ties a part to the others."""
    return file.name.lower().endswith(_PARTS)


def zipped_together(files: Iterable[SourceFile]) -> list[SourceFile]:
    """Put the loose parts of each shapefile into a zip, and leave other files as they are."""
    found = [file for file in files if not is_part(file)]
    for stem, parts in _by_stem(filter(is_part, files)):
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for suffix, part in parts.items():
                archive.writestr(zipfile.ZipInfo(PurePosixPath(stem).name + suffix), part)
        found.append(SourceFile(f"{stem}.shp", content.getvalue()))
    return found


def sheets_of(
    parts: Iterable[SourceFile], archive: str, encoding: str | None
) -> Iterator[tuple[str, CellSheet]]:
    """Give the title and the rows of each shapefile among these parts of an archive."""
    for stem, own in _by_stem(parts):
        name = archive if archive.endswith(f"{stem}.shp") else f"{archive}/{stem}.shp"
        if ".dbf" not in own:
            raise bad_input(
                _("A shapefile keeps its table in a .dbf file. Give all its parts together."), file=name
            )
        try:
            with warnings.catch_warnings(action="ignore"):
                rows = _rows(own, encoding, name)
        except InputError:
            raise
        except Exception:  # the library raises whatever a broken byte leads to
            raise bad_input(_("The file is cut off or damaged. Export it again."), file=name) from None
        yield f"{stem}.shp", CellSheet(name, _("Shapefile"), rows, first_line=0)


def _by_stem(parts: Iterable[SourceFile]) -> Iterator[tuple[str, dict[str, bytes]]]:
    def stem(part: SourceFile) -> str:
        return part.name[: -8 if part.name.lower().endswith(".shp.xml") else -4]

    for name, own in groupby(sorted(parts, key=lambda part: part.name), stem):
        contents = {part.name[len(name) :].lower(): part.content for part in own}
        yield name, {suffix: contents[suffix] for suffix in _READ if suffix in contents}


def _rows(parts: dict[str, bytes], encoding: str | None, name: str) -> list[list[object]]:
    import shapefile  # type: ignore[import-untyped]  # imported late, as few files need it

    count, start, width = struct.unpack_from("<IHH", parts[".dbf"], 4)
    limits.check_rows(count, name)
    if len(parts[".dbf"]) < start + count * width:
        raise EOFError
    table: Any = shapefile.Reader(
        dbf=io.BytesIO(parts[".dbf"]), encoding=encoding or _encoding(parts, start), encodingErrors="replace"
    )
    headers = [field[0] for field in table.fields[1:]]
    limits.check_cells(count, len(headers), name)
    records = list(table.iterRecords())
    if ".shp" not in parts:
        return [headers, *map(list, records)]
    shapes: Any = shapefile.Reader(shp=io.BytesIO(parts[".shp"]))
    points = [geometry.centre_of(shape.points) for shape in shapes.iterShapes()]
    if len(points) != count:
        raise EOFError
    system = (
        geometry.described_system(parts[".prj"].decode("utf-8-sig", "replace")) if ".prj" in parts else None
    )
    own = [points[record.oid] for record in records]  # deleted records are passed over
    return [[*headers, *geometry.HEADERS], *geometry.with_positions(records, own, system)]


def _encoding(parts: dict[str, bytes], start: int) -> str:
    """That of the .cpg file; else UTF-8 if the text is valid in it; else that of the language byte."""
    named = parts.get(".cpg", b"").decode("ascii", "ignore").strip().lower().removeprefix("ansi ")
    for candidate in (
        f"iso8859-{named[4:].lstrip('-_')}" if named.startswith("8859") else named,
        f"cp{named}",
    ):
        try:
            b"a".decode(candidate, "replace")
            return codecs.lookup(candidate).name
        except (LookupError, ValueError):
            continue
    try:
        parts[".dbf"][start:].decode()
    except UnicodeDecodeError:
        return _CODE_PAGES.get(parts[".dbf"][_LANGUAGE_BYTE], "cp1252")
    return "utf-8"
