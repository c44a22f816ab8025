"""The reference pages keep up with the models."""

from pathlib import Path

import pytest

from tablier.studies.kinds import KINDS

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("part", [0, 1])
def test_every_field_is_in_its_part_of_the_page(kind, part):
    page = DOCS / ("study-reference.md" if kind == "fleet" else f"{kind}.md")
    text = page.read_text(encoding="utf-8").split("\n## The result\n")[part]
    schema = (KINDS[kind].document, KINDS[kind].result)[part].model_json_schema()
    fields = {name for one in (schema, *schema["$defs"].values()) for name in one.get("properties", {})}
    assert len(fields) > 20
    assert [name for name in sorted(fields) if f"`{name}`" not in text] == []
