"""The inputs of an inspection plan, in words."""

from collections.abc import Iterator
from dataclasses import replace

from tablier.errors import quoted
from tablier.formatting import day, percent
from tablier.i18n import _
from tablier.reports import assumptions
from tablier.reports.assumptions import Row, chances_text, price_text
from tablier.reports.inspection.labels import bridge_name, cost_unit, sequence_name
from tablier.reports.labels import grouping_label
from tablier.reports.records import Input
from tablier.studies.inspection.result import InspectionResult
from tablier.studies.inspection.schema import InspectionStudy, Limited


def inputs(result: InspectionResult) -> list[Input]:
    rows = list(_rows(result))
    of_bridge = [
        name for name in ("bridge", "deck_area_m2", "belief") if getattr(result.study, name) is None
    ] * (not result.is_file)
    return [
        replace(one, source=_("Inventory")) if row[0] in of_bridge else one
        for row, one in zip(rows, assumptions.inputs_from(result, result.scale, rows), strict=True)
    ]


def _rows(result: InspectionResult) -> Iterator[Row]:
    study, structure = result.study, result.structure
    if structure.bridge:
        yield "bridge", _("Bridge"), bridge_name(result), "text"
    if structure.deck_area_m2:
        yield "deck_area_m2", _("Deck area"), structure.deck_area_m2, "area"
    yield "belief", _("Condition today"), chances_text(result.states, structure.belief, 1), "text"
    if result.is_file:
        yield "years", _("Horizon (years)"), study.years, "count"
        yield "pomdp", _("Discount factor"), result.model.discount, "score"
        return
    if study.rating_accuracy:
        yield "rating_accuracy", _("Past ratings are right"), study.rating_accuracy, "share"
    yield from assumptions.horizon_rows(result)
    yield "sequence", _("Steps of a year"), sequence_name(result.sequence), "text"
    if study.inspection_budget is not None:
        yield "inspection_budget", _("Inspection budget"), study.inspection_budget, cost_unit(result)
    if study.statutory_months:
        yield "statutory_months", _("Months between statutory inspections"), study.statutory_months, "count"
    if study.statutory_date:
        yield "statutory_date", _("Count what is due at"), day(study.statutory_date.isoformat()), "text"
    yield from _inspections(result, study)
    yield from assumptions.treatment_rows(result, study.treatments or [])
    for treatment in study.treatments or []:
        yield from _limits("treatments", treatment.name, treatment) if treatment.used else ()
    for name, label in (("state_costs", _("Cost of a year")), ("closing_costs", _("Closing cost"))):
        fixed, per_m2 = getattr(study, name), getattr(study, f"{name}_per_m2")
        if fixed or per_m2:
            yield (
                name if fixed else f"{name}_per_m2",
                label,
                price_text(result.currency, result.states, fixed, per_m2),
                "text",
            )
    yield from assumptions.ageing_matrix_rows(result)
    if study.group_by:
        yield "group_by", _("Groups"), grouping_label(study.group_by), "text"
    yield from assumptions.group_rows(result, study.groups or [])


def _inspections(result: InspectionResult, study: InspectionStudy) -> Iterator[Row]:
    used = [one for one in study.inspections or [] if one.used]
    for one, option in zip(used, result.model.options["inspect"][1:], strict=False):
        text = price_text(result.currency, result.states, one.cost, one.cost_per_m2)
        if one.accuracy is not None:
            text += f" ({_('right {share} of the time, else off by one', share=percent(one.accuracy))})"
        yield "inspections", _("Inspection {name}", name=quoted(one.name)), text, "text"
        for state, row in zip(result.states, one.likelihood or [], strict=False):
            label = _("Results of {name}, in {state}", name=one.name, state=state)
            yield "inspections", label, chances_text(option.results, row), "text"
        yield from _limits("inspections", one.name, one)


def _limits(field: str, name: str, option: Limited) -> Iterator[Row]:
    if option.steps:
        yield field, _("{name}, only at steps", name=name), ", ".join(map(str, option.steps)), "text"
    if option.years:
        yield field, _("{name}, only in years", name=name), ", ".join(map(str, option.years)), "text"
