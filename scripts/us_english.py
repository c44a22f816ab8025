"""Brings the US English catalogue in step with the British texts.

python scripts/us_english.py

It drops the entries that are no longer used, and drafts those that are missing. No pattern can tell the noun
"works" from the verb, so a draft with such a word is marked fuzzy: read it, correct it, and remove the mark.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parents[1]
CATALOGUE = ROOT / "backend" / "tablier_us_english" / "en-US.po"
PACKAGES = (ROOT / "backend" / "tablier", ROOT / "frontend" / "tablier_dashboard")
_SPELLINGS = {
    "programme": "program",
    "ageing": "aging",
    "metre": "meter",
    "optimis": "optimiz",
    "penalis": "penaliz",
    "cancelled": "canceled",
    "favour": "favor",
    "colour": "color",
    "neighbour": "neighbor",
    r"\blearnt\b": "learned",
    r"\bdearest\b": "costliest",
    r"\bdearer\b": "costlier",
    r"\ba stock\b": "an inventory",
    r"\bstocks\b": "inventories",
    r"\bstock\b": "inventory",
    r"(?<=\})\u00a0%": "%",
}
_GUESSES = {
    r"\bworks\b(?! out)": "projects",
    r"(?:(?<=\ba )|(?<=\b(?:any|the|one) )|(?<=\b(?:each|this|that) ))work\b(?! program)": "project",
}
_NOUN_OR_VERB = r"\bworks?\b(?! program| (?:it |them )?out)"


def messages(package: Path) -> Iterator[str | tuple[str, str]]:
    """Give a package's texts. Babel's extractor does not see the calls inside f-strings."""
    for path in sorted(package.rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", None) in ("_", "N_", "ngettext"):
                match call.args:
                    case [ast.Constant(value=str(one)), ast.Constant(value=str(many)), *_]:
                        yield one, many
                    case [ast.Constant(value=str(text)), *_]:
                        yield text


def british_texts() -> set[str]:
    """Give every message in each of its forms, and each line of the help."""
    texts = set()
    for message in (message for package in PACKAGES for message in messages(package)):
        texts |= {message} if isinstance(message, str) else set(message)
    for page in (PACKAGES[1] / "help" / "en").iterdir():
        texts |= set(page.read_text(encoding="utf-8").splitlines())
    return texts


def in_step() -> Catalog:
    """Give the catalogue as it should be, with its present wordings."""
    with CATALOGUE.open("rb") as source:
        present = read_po(source)
    catalogue = Catalog("en_US")
    for text in sorted(british_texts()):
        draft = _replaced(text, _SPELLINGS)
        is_unsure = bool(re.search(_in_prose(_NOUN_OR_VERB), text, re.IGNORECASE))
        if text and text in present:
            catalogue[text] = present[text]
        elif is_unsure or draft != text:
            catalogue.add(text, _replaced(draft, _GUESSES), flags=["fuzzy"] * is_unsure)
    return catalogue


def _in_prose(pattern: str) -> str:
    """Keep a pattern off placeholders and the names of fields."""
    return rf"(?<![{{_“])(?:{pattern})(?!\w*[}}_])"


def _replaced(text: str, words: dict[str, str]) -> str:
    for pattern, word in words.items():
        text = re.sub(
            _in_prose(pattern),
            lambda found: word.capitalize() if found[0][0].isupper() else word,  # noqa: B023 - used at once
            text,
            flags=re.IGNORECASE,
        )
    return text


if __name__ == "__main__":
    updated = in_step()
    with CATALOGUE.open("wb") as target:
        write_po(target, updated, width=0, omit_header=True)
    for entry in (entry for entry in updated if entry.id and entry.fuzzy):
        print(f"To be read: {entry.string}")
