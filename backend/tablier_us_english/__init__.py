"""One catalogue of US wordings for the backend and the dashboard, kept by scripts/us_english.py."""

from functools import cache
from importlib.resources import files

from babel.messages.pofile import read_po


def in_us_english(british: str) -> str:
    """Give the US wording of a text, before it is filled in. Most texts have none of their own."""
    return _catalogue().get(british, british)


@cache
def _catalogue() -> dict[str, str]:
    with files(__package__).joinpath("en-US.po").open("rb") as source:
        return {str(entry.id): str(entry.string) for entry in read_po(source) if entry.id}
