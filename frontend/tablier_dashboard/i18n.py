"""The dashboard's own words and numbers, in the language of the browser that asks."""

import re
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

import flask
from babel.dates import format_datetime
from babel.messages.pofile import read_po
from babel.numbers import format_decimal

from tablier_us_english import in_us_english

US_ENGLISH = "en-US"
LANGUAGES = ("en", US_ENGLISH, "fr")
# Digits with a decimal part, in each language. French keyboards also type a point.
_NUMBER = {
    "en": re.compile(r"(?P<whole>\d+|[1-9]\d{0,2}(?:,\d{3})+)?(?:\.(?P<decimals>\d+))?"),
    "fr": re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)(?P<whole>\d+)?(?:[,.](?P<decimals>\d+))?"),
}
_MAGNITUDES = {"k": 1e3, "m": 1e6, "bn": 1e9, "b": 1e9, "md": 1e9}
_SHORT_MONEY = re.compile(r"(?P<amount>.*?)\s*(?P<magnitude>k|md?|bn?)\s*[€$£]?", re.IGNORECASE)


def language() -> str:
    if not flask.has_request_context():
        return "en"
    if "language" not in flask.g:
        chosen, accepted = flask.request.cookies.get("tablier_language"), flask.request.accept_languages
        flask.g.language = chosen if chosen in LANGUAGES else accepted.best_match(LANGUAGES, "en")
    return str(flask.g.language)


def _(message: str, /, **values: object) -> str:
    text = (
        in_us_english(message)
        if language() == US_ENGLISH
        else _translations(language()).get(message, message)
    )
    return text.format(**values)


def N_(message: str) -> str:  # noqa: N802 - gettext's own name
    """Mark a text that is translated later, in the language of whoever reads it."""
    return message


def babel_locale() -> str:
    """Give the language as Babel spells it."""
    return language().replace("-", "_")


@cache
def _translations(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    found: dict[str, str] = {}
    for path in files(__package__).joinpath("locale", code).iterdir():
        with path.open("rb") as source:
            found |= {str(entry.id): str(entry.string) for entry in read_po(source) if entry.string}
    return found


def write_number(value: float) -> str:
    """In full, since what is written here may be read back."""
    return format_decimal(round(value, 10), "#,##0.##########", locale=babel_locale())


def read_number(text: str) -> float | None:
    """None unless the text can mean only one number. A currency or per cent sign may come with it."""
    bare = re.sub(r"(?<=\d)\s(?=\d{3}(?!\d))", "", text).strip(" \u00a0\u202f€$£%")
    digits = bare.removeprefix("-")
    match = _NUMBER[language()[:2]].fullmatch(digits)
    if not digits or len(digits) > 40 or not match:
        return None
    value = float(f"{(match['whole'] or '0').replace(',', '')}.{match['decimals'] or 0}")
    return value if bare == digits else -value


def _readers_zone() -> tzinfo | None:
    with suppress(KeyError, ValueError, OSError, RuntimeError):
        return ZoneInfo(flask.request.cookies["tablier_zone"])
    return None


def write_moment(instant: str, *, with_seconds: bool = False) -> str:
    """Write it in the zone of the reader's browser, or else in UTC, and say so."""
    zone = _readers_zone()
    seconds = ":ss" * with_seconds
    text = format_datetime(
        datetime.fromisoformat(instant).astimezone(zone or UTC),
        f"MMM d, y, h:mm{seconds} a" if language() == US_ENGLISH else f"d MMM y, HH:mm{seconds}",
        locale=babel_locale(),
    )
    return text if zone else f"{text} UTC"


def write_day(iso: str) -> str:
    """It may be a month, or a year. British English keeps ISO's order, which no country can misread."""
    year, *rest = iso.split("-")
    orders = {"fr": [*reversed(rest), year], US_ENGLISH: [*rest, year]}
    return "/".join(orders[language()]) if language() in orders else iso


def read_day(text: str) -> str:
    """Put a French or US date in ISO's order. Anything else is left for the API to judge."""
    text = text.strip()
    if language() != "en" and re.fullmatch(r"(?:\d\d?/){1,2}\d{4}", text):
        *rest, year = (part.zfill(2) for part in text.split("/"))
        return "-".join([year, *(rest if language() == US_ENGLISH else reversed(rest))])
    return text


def today() -> str:
    return write_day(datetime.now(UTC).astimezone(_readers_zone()).date().isoformat())


def read_money(text: str) -> float | None:
    """Read an amount in full, or short as in 20M, 20 M€, $1.2bn or 450k. None if it is unclear."""
    match = _SHORT_MONEY.fullmatch(text.strip())
    value = read_number(match["amount"] if match else text)
    return value if value is None or not match else round(value * _MAGNITUDES[match["magnitude"].lower()], 2)


def write_money(amount: float) -> str:
    """Write an amount short where that loses nothing, and else in full."""
    for suffix in ("M", "k"):
        if (short := amount / _MAGNITUDES[suffix.lower()]) >= 1 and round(short, 2) == short:
            return write_number(short) + suffix
    return write_number(amount)
