"""Rules on treatments in words, each with how it falls on the office's bridges."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BaseModel, Field

from tablier.api.dependencies import Tablier
from tablier.api.routing import body_example, resource
from tablier.errors import InputError
from tablier.fields import Document
from tablier.formatting import use_units
from tablier.inventory.filters import apply_filter
from tablier.inventory.model import Inventory
from tablier.reports.rules import rule_text, skipped_text
from tablier.runs import assumptions as office
from tablier.runs.submit import latest_revision
from tablier.store import inventories
from tablier.studies.assumptions.office import first_year_of, stated_fields
from tablier.studies.assumptions.rules import Rules
from tablier.studies.assumptions.schema import AssumptionSet
from tablier.studies.markov import Exclusion, Treatment
from tablier.studies.stock import stock_of

router = resource("assumptions", "/inventories/{inventory_id}/assumptions")


class WordedRule(BaseModel):
    rule: dict[str, Any]
    text: str
    bridges: int | None = None  # that it takes today
    skipped: str | None = None
    refusal: str | None = None


class _AskedRules(Document):
    rules: Annotated[list[Exclusion], Field(max_length=1000)]


@router.post("/rules", include_in_schema=False)
@body_example(rules=[{"traits": ["historic"]}])
def preview_rules(tablier: Tablier, inventory_id: str, asked: _AskedRules) -> list[WordedRule]:
    """Try rules on the inventory. Nothing is stored."""
    with tablier.database.transaction() as session:
        row = inventories.get(session, inventory_id)
        inventory = inventories.load(session, row.id, latest_revision(row))
        own = office.saved_set(session, row.id)
    return worded_rules(asked.rules, own, inventory)


def worded_rules(rules: Sequence[Exclusion], own: AssumptionSet, inventory: Inventory) -> list[WordedRule]:
    """Word each rule, and count the bridges that it takes among those that the office pays for."""
    with suppress(InputError):  # a scope that no longer fits is refused where it is used
        inventory = apply_filter(inventory, own.scope, "scope") if own.scope else inventory

    def worded(rule: Exclusion) -> WordedRule:
        found = WordedRule(rule=rule.model_dump(mode="json", exclude_unset=True), text=rule_text(rule))
        bearer = {"rule": Treatment.model_construct(name="", not_on=[rule])}
        try:
            tried = Rules.on(stock_of(inventory), bearer, inventory.scale.state_names, first_year_of(own))
        except InputError as error:
            found.refusal = " ".join(problem.message for problem in error.problems)
        else:
            found.bridges = int(tried.closed(today=True).sum())
            found.skipped = skipped_text(rule, tried.facts_missing)
        return found

    with use_units(stated_fields(own, inventory)["units"]):
        return list(map(worded, rules))
