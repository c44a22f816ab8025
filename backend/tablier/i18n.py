"""Translation. The language belongs to the current request or job, never to the process."""

import gettext
import io
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

from tablier_us_english import in_us_english

US_ENGLISH = "en-US"
LANGUAGES = ("en", US_ENGLISH, "fr")
_language = ContextVar("language", default="en")


def language() -> str:
    return _language.get()


def babel_locale() -> str:
    """Give the language as Babel spells it."""
    return language().replace("-", "_")


def in_language(texts: Mapping[str, str]) -> str:
    """Choose among the texts of a data file, which are keyed `en` and `fr`."""
    return texts.get(language()) or _catalogue(language()).gettext(texts["en"])


@contextmanager
def use_language(code: str) -> Iterator[None]:
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def _(message: str, /, **values: object) -> str:
    return _catalogue(language()).gettext(message).format(**values)


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    return _catalogue(language()).ngettext(singular, plural, count).format(**values)


def match_translated(names: Collection[str], name: str) -> str:
    """The same name in the language of `names`, if it is there: a preset's are in that of each run."""
    if name in names:
        return name
    catalogues = [_catalogue(code) for code in LANGUAGES]
    alike = (
        one for one in names for own in catalogues if name == own.gettext(one) or one == own.gettext(name)
    )
    return next(alike, name)


def N_(message: str) -> str:  # noqa: N802 - gettext's own name
    """Mark a text that is translated later, in the language of whoever reads it."""
    return message


class _UsEnglish(gettext.NullTranslations):
    def gettext(self, message: str) -> str:
        return in_us_english(message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return in_us_english(msgid1 if n == 1 else msgid2)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Compiled in memory, so that no binary catalogue can fall behind its source."""
    if code != "fr":
        return _UsEnglish() if code == US_ENGLISH else gettext.NullTranslations()
    from babel.messages import Catalog, mofile, pofile

    compiled, catalogue = io.BytesIO(), Catalog(code)
    # The catalogues have two forms. Babel's own rule for French may have a third, for millions.
    catalogue.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n > 1);")]
    for path in files("tablier").joinpath("locale", code).iterdir():
        with path.open("rb") as source:
            for entry in filter(lambda entry: entry.id, pofile.read_po(source)):
                catalogue[entry.id] = entry
    mofile.write_mo(compiled, catalogue)
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))
