"""Files and reading options, as requests give them."""

from typing import Annotated, Any

from fastapi import Depends, Form, UploadFile
from pydantic import Field, StringConstraints

from tablier.api.dependencies import source_file_of
from tablier.errors import InputError, bad_input
from tablier.fields import Document, Flag, Name
from tablier.inventory import limits
from tablier.inventory.options import (
    Absent,
    DateOrder,
    DecimalMark,
    ReadOptions,
    Renumbered,
    SourceFile,
    Units,
)
from tablier.validation import load_json, validate


class Options(Document):
    scale: Name | dict[str, Any] | None = Field(None, description="A known scale, or one's own.")
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: Annotated[str, StringConstraints(pattern=r"^[\w -]{1,40}$")] | None = None
    units: Units | None = None
    rated_on: Name | None = Field(None, description="The date of ratings that have none.")
    columns: dict[str, Name] = Field(default_factory=dict, description="A role for each header.")
    sheets: list[str] = Field(default_factory=list, description="The only ones to read.")
    crs: Name | None = Field(None, description="Of projected coordinates, such as EPSG:2154.")
    number_rows: Flag = Field(False, description="Gives ids to a table that has none.")
    renumbered: Renumbered | None = Field(None, description="For bridges that seem to have changed their id.")
    all_structures: Flag = Field(False, description="Keeps FHWA's records that are no highway bridges.")
    absent: Absent | None = Field(None, description="For bridges that the latest files lack.")

    def for_reading(self) -> ReadOptions:
        return ReadOptions(**self.model_dump())


def json_field(text: str, field: str) -> dict[str, Any]:
    """An object in a form or an address."""
    try:
        return load_json(text.encode(errors="replace"))
    except InputError as error:
        raise bad_input(error.problems[0].message, field=field) from None


def _form_options(
    scale: Annotated[str | None, Form(description="A known scale, or one's own as JSON.")] = None,
    date_order: Annotated[DateOrder | None, Form()] = None,
    decimal: Annotated[DecimalMark | None, Form()] = None,
    encoding: Annotated[str | None, Form()] = None,
    units: Annotated[Units | None, Form()] = None,
    rated_on: Annotated[str | None, Form()] = None,
    columns: Annotated[str | None, Form(description="JSON: a role for each header.")] = None,
    sheets: Annotated[list[str] | None, Form()] = None,
    crs: Annotated[str | None, Form()] = None,
    number_rows: Annotated[bool, Form()] = False,
    renumbered: Annotated[Renumbered | None, Form()] = None,
    all_structures: Annotated[bool, Form()] = False,
    absent: Annotated[Absent | None, Form()] = None,
) -> ReadOptions:
    fields = {
        "scale": json_field(scale, "scale") if scale and scale.lstrip().startswith("{") else scale,
        "date_order": date_order,
        "decimal": decimal,
        "encoding": encoding,
        "units": units,
        "rated_on": rated_on,
        "columns": json_field(columns, "columns") if columns else {},
        "sheets": sheets or [],
        "crs": crs,
        "number_rows": number_rows,
        "renumbered": renumbered,
        "all_structures": all_structures,
        "absent": absent,
    }
    return validate(Options, fields).for_reading()


def _files(files: list[UploadFile]) -> list[SourceFile]:
    limits.check_tables(len(files))
    limits.check_bytes(sum(file.size or 0 for file in files), limits.MAX_UPLOAD_BYTES)
    return [source_file_of(file, limits.MAX_FILE_BYTES) for file in files]


FormOptions = Annotated[ReadOptions, Depends(_form_options)]
Files = Annotated[list[SourceFile], Depends(_files)]
