"""The building blocks of the documents that users write: studies, filters, scales and corrections."""

import difflib
import re
from datetime import date
from typing import Annotated, Any, LiteralString, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    StringConstraints,
    Tag,
    model_validator,
)
from pydantic_core import PydanticCustomError

from tablier.errors import quoted
from tablier.i18n import _

MAX_YEARS = 200
MAX_STATES = 20
# Tags tell the forms of a field apart. They start with this mark, so that messages can omit them.
TAG_MARK = "#"


def fault(message: str, within: str | None = None, kind: LiteralString = "worded") -> PydanticCustomError:
    """A validator's complaint, already translated, about the value or one of its fields."""
    return PydanticCustomError(kind, "{message}", {"message": message, "within": within})


class Document(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _known_fields_only(cls, data: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for name in data if isinstance(data, dict) else ():
            if name not in known:
                (nearest,) = difflib.get_close_matches(str(name).lower(), known, n=1, cutoff=0)
                message = _("There is no such field. Did you mean {nearest}?", nearest=quoted(nearest))
                raise fault(message, str(name).encode(errors="replace").decode(), "extra_forbidden")
        return data


def _printable(text: str) -> str:
    if any(character < " " or character in "\x7f\ufffe\uffff" for character in text):
        raise fault(_("The text holds a control character or a line break. Remove it."))
    return text


def _as_text(value: Any) -> Any:
    """NBI states are digits, so people leave out their quotation marks."""
    return str(value) if type(value) is int else value


def _currency_code(text: str) -> str:
    if not re.fullmatch("[A-Z]{3}", text):
        raise fault(_("{value} is not a currency code. Write three capitals, as in EUR.", value=quoted(text)))
    return text


def _day(value: Any) -> date:
    if type(value) is date:  # a study that is filled in is checked again
        return value
    try:
        found = date.fromisoformat(value) if re.fullmatch(r"\d{4}-\d\d-\d\d", value) else None
    except (TypeError, ValueError):
        found = None
    if found is None or not 1800 <= found.year <= 2500:
        raise fault(_("{value} is not a date. Write it like 2024-05-14.", value=quoted(value)))
    return found


def form_of(value: Any) -> str:
    if isinstance(value, list):
        return "#list"
    return "#object" if isinstance(value, dict | BaseModel) else "#one"


Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_printable)
]
StateName = Annotated[Name, BeforeValidator(_as_text)]
Currency = Annotated[str, AfterValidator(_currency_code)]


def _whole(value: Any) -> Any:
    """Many programs write 1200 as 1200.0."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


Day = Annotated[date, BeforeValidator(_day)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Flag = Annotated[bool, Field(strict=True)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Share = Annotated[Number, Field(ge=0, le=1)]
Amount = Annotated[Number, Field(ge=0, le=1e14)]

_Item = TypeVar("_Item")
OneOrList = Annotated[
    Annotated[_Item, Tag("#one")] | Annotated[list[_Item], Field(max_length=MAX_YEARS), Tag("#list")],
    Discriminator(lambda value: "#list" if isinstance(value, list) else "#one"),
]
