"""Bad input, described so that the person who gave it can mend it."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from tablier.i18n import N_, _

NOT_A_CHOICE = N_("{value} is not a choice here. Use one of {expected}.")


# Public, and listed in docs/api.md. Add to them, and change none.
Code = Literal[
    "missing_field",
    "unknown_field",
    "wrong_type",
    "out_of_range",
    "not_a_choice",
    "invalid_field",
    "invalid_file",
    "needs_option",
    "invalid_input",
    "row_skipped",
    "remark",
    "too_large",
    "not_logged_in",
    "forbidden",
    "foreign_origin",
    "not_found",
    "conflict",
    "busy",
    "run_too_long",
    "run_too_large",
    "worker_stopped",
    "database_unavailable",
    "disk_full",
    "internal_error",
]


@dataclass(frozen=True)
class Problem:
    """What is wrong and how to mend it, at a field or option, or at a file and line."""

    message: str
    field: str | None = None
    file: str | None = None
    line: int | None = None
    code: Code = "invalid_input"

    def __post_init__(self) -> None:
        if self.code == "invalid_input" and (self.field or self.file):  # its place then says what kind it is
            of_file = "needs_option" if self.field else "invalid_file"
            object.__setattr__(self, "code", of_file if self.file else "invalid_field")

    def __str__(self) -> str:
        line = None if self.line is None else _("line {number}", number=self.line)
        place = ", ".join(part for part in (self.file, line, self.field) if part)
        return _("{place}: {message}", place=place, message=self.message) if place else self.message


class InputError(Exception):
    """Bad input, with its `problems`. It is a 422 in the API, and exit code 2 on the command line."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NotFoundError(Exception):
    """Nothing is stored under that id."""


class ConflictError(Exception):
    """The request does not fit the present state of what it names. `problems` may say where."""

    def __init__(self, message: str, *problems: Problem) -> None:
        super().__init__(message)
        self.problems = (Problem(message, code="conflict"), *problems)


class UnknownCallerError(Exception):
    """The caller has not shown who they are."""


class ForbiddenError(Exception):
    """The caller is known, and may not do this."""


class DiskFullError(Exception):
    """Nothing more can be stored."""


class TooLargeError(InputError):
    """A request's body is past its limit."""


class BusyError(Exception):
    """The same request may succeed after `seconds`."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds


def bad_input(
    message: str, *, field: str | None = None, file: str | None = None, line: int | None = None
) -> InputError:
    return InputError(Problem(message, field, file, line))


def check_choices(values: Iterable[str], choices: Collection[str], field: str) -> None:
    for value in values:
        if value not in choices:
            message = _(NOT_A_CHOICE, value=quoted(value), expected=", ".join(choices))
            raise InputError(Problem(message, field, code="not_a_choice"))


@contextmanager
def as_bad_field(field: str) -> Iterator[None]:
    """What a field names and is not stored is that field's fault, and no 404."""
    try:
        yield
    except NotFoundError as error:
        raise bad_input(str(error), field=field) from None


@contextmanager
def prefix_field(field: str) -> Iterator[None]:
    """For the problems of a document that lies at this field of a larger one."""
    try:
        yield
    except InputError as error:
        placed = (
            replace(one, field=f"{field}.{one.field}" if one.field else field) for one in error.problems
        )
        raise InputError(*placed) from None


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Lay the problems that name no file at this one's door."""
    try:
        yield
    except InputError as error:
        raise InputError(*(replace(one, file=one.file or name) for one in error.problems)) from None


def quoted(value: object) -> str:
    """A user's value, short and printable, for use in a message."""
    text = "".join(character if character.isprintable() else " " for character in str(value)[:41])
    return _("“{text}”", text=text if len(text) <= 40 else text[:40] + "…")
