"""The rows of the Inspections page's grids, to and from the fields of a study."""

from collections.abc import Iterator

from tablier_dashboard.api import Json, RefusedError
from tablier_dashboard.components import cells, treatments
from tablier_dashboard.components.grid import state_column, with_spare
from tablier_dashboard.dash_types import Row
from tablier_dashboard.forms.form import Study
from tablier_dashboard.forms.parsers import WHOLE_NUMBER, list_of, percentage
from tablier_dashboard.i18n import _, write_number
from tablier_dashboard.models import Inspection, InspectionStudy, LimitedTreatment
from tablier_dashboard.origins import InspectionOrigin

GRIDS = LOOKS, RESULTS, WORKS, CONDITIONS = ("inspection_rows", "result_rows", "work_rows", "condition_rows")
COSTS = ("state_costs", "state_costs_per_m2", "closing_costs", "closing_costs_per_m2")
_LIMITS = ("steps", "years")
_ROUNDING = 0.0025  # by which rounded percentages may miss 100


def inspection_rows(filled: InspectionStudy, origin: InspectionOrigin) -> list[Row]:
    rows: list[Row] = [
        {
            "used": one.get("used", True),
            "name": one["name"],
            "cost": cells.write_cost(one.get("cost")),
            "cost_per_m2": treatments.write_per_area(one.get("cost_per_m2"), origin),
            "accuracy": percentage().write(one.get("accuracy")),
            **_limit_cells(one),
        }
        for one in filled.get("inspections") or []
    ]
    return [*rows, {"used": True}, {"used": True}]


def result_rows(filled: InspectionStudy, states: list[str]) -> list[Row]:
    rows = (row for one in filled.get("inspections") or [] for row in _result_rows(one, states))
    return with_spare(rows, len(states))


def work_rows(filled: InspectionStudy, origin: InspectionOrigin) -> list[Row]:
    works = filled.get("treatments") or []
    rows = treatments.treatment_rows(works, origin)
    for row, one in zip(rows, works, strict=False):
        row |= _limit_cells(one)
    return rows


def _limit_cells(option: Inspection | LimitedTreatment) -> Row:
    return {name: list_of(WHOLE_NUMBER).write(option.get(name)) for name in _LIMITS}


def _percentages(chances: list[float]) -> Row:
    return {
        state_column(index): write_number(round(100 * one, 4)) for index, one in enumerate(chances) if one
    }


def _result_rows(inspection: Inspection, states: list[str]) -> Iterator[Row]:
    """One for each result, so that an inspection may have any number of them."""
    columns = list(zip(*inspection.get("likelihood") or [], strict=False))
    usual = states if len(columns) == len(states) else [str(rank + 1) for rank in range(len(columns))]
    for result, chances in zip(inspection.get("results") or usual, columns, strict=False):
        yield {"name": inspection["name"], "result": str(result), **_percentages(list(chances))}


def condition_rows(used: Study, origin: InspectionOrigin) -> Iterator[Row]:
    def of(values: list[float] | None, index: int) -> float | None:
        return values[index] if values and index < len(values) else None

    belief = used.get("belief")
    matrix = used.get("deterioration") or []
    for index, state in enumerate(origin["states"]):
        chance = of(belief, index)
        yield {
            "state": state,
            "belief": "" if chance is None else write_number(round(100 * chance, 2)),
            **{name: cells.write_cost(of(used.get(name), index)) for name in COSTS[::2]},
            **{name: treatments.write_per_area(of(used.get(name), index), origin) for name in COSTS[1::2]},
            **_percentages(matrix[index] if index < len(matrix) else []),
        }


def read_works(rows: list[Row], origin: InspectionOrigin) -> list[Json]:
    return [
        treatment | _limits(row, "treatments", treatment["name"])
        for line, row in enumerate(rows, 1)
        if (treatment := treatments.read_treatment(row, line, origin))
    ]


def _limits(row: Row, field: str, place: str) -> Json:
    found = {name: list_of(WHOLE_NUMBER).read(cells.text_of(row, name), field, place) for name in _LIMITS}
    return {name: value for name, value in found.items() if value}


def _chances(texts: list[str], field: str, place: str) -> list[float]:
    chances = [cells.share(text or "0", field, place) for text in texts]
    if abs(sum(chances) - 1) > _ROUNDING:
        total = write_number(100 * sum(chances))
        raise RefusedError(
            _("{place}: the chances add up to {total}. Make it 100.", place=place, total=total), field
        )
    return [round(chance / sum(chances), 12) for chance in chances]


def read_inspections(looks: list[Row], results: list[Row], origin: InspectionOrigin) -> list[Json]:
    matrices: dict[str, list[Row]] = {}
    for row, _place in cells.filled(
        results, ("name", "result"), "inspections", _("give the inspection and the result.")
    ):
        matrices.setdefault(cells.text_of(row, "name"), []).append(row)
    found = []
    for row, _place in cells.filled(looks, ("name",), "inspections", _("give the inspection’s name.")):
        name = cells.text_of(row, "name")
        costs = {
            cost: cells.read_cost(text, name, "inspections")
            if cost == "cost"
            else treatments.read_per_area(text, origin, name, "inspections")
            for cost in ("cost", "cost_per_m2")
            if (text := cells.text_of(row, cost))
        }
        accuracy = _accuracy(
            name, cells.text_of(row, "accuracy"), matrices.pop(name, []), len(origin["states"])
        )
        found.append(
            {"name": name, "used": bool(row["used"])} | costs | accuracy | _limits(row, "inspections", name)
        )
    for name in matrices:
        message = _("“{name}” has results, but is not among the inspections. Check its name.", name=name[:40])
        raise RefusedError(message, "inspections")
    return found


def _accuracy(name: str, right: str, results: list[Row], states: int) -> Json:
    if bool(right) == bool(results):
        message = _(
            "{place}: give how often it is right, or its results in the second grid. Not both.", place=name
        )
        raise RefusedError(message, "inspections")
    if right:
        return {"accuracy": cells.share(right, "inspections", name)}
    columns = ([cells.text_of(row, state_column(index)) for row in results] for index in range(states))
    return {
        "results": [cells.text_of(row, "result") for row in results],
        "likelihood": [
            _chances(texts, "inspections", _("{name}, column {number}", name=name, number=number))
            for number, texts in enumerate(columns, 1)
        ],
    }


def read_conditions(rows: list[Row], before: list[Row], bridge: str | None, origin: InspectionOrigin) -> Json:
    """Read the columns that were changed. A belief is about the `bridge` typed, or else the one on show."""

    def column(name: str, table: list[Row] = rows) -> list[str]:
        return [cells.text_of(row, name) for row in table]

    written: Json = {}
    if (texts := column("belief")) != column("belief", before):
        written["belief"] = _chances(texts, "belief", _("Chance today")) if any(texts) else None
        written |= {} if bridge else {"bridge": origin["bridge"]}
    for pair in (COSTS[:2], COSTS[2:]):  # a preset's cost per m² would give way to one per bridge
        if any(column(name) != column(name, before) for name in pair):
            written |= {name: _amounts(column(name), name, origin) for name in pair}
    matrix, shown = ([column(state_column(to), table) for to in range(len(rows))] for table in (rows, before))
    if matrix != shown:
        written |= dict.fromkeys(("saved_matrix", "group_by", "groups"))
        written["deterioration"] = [
            _chances(list(texts), "deterioration", _("From {state}", state=state))
            for state, *texts in zip(column("state"), *matrix, strict=True)
        ]
    return written


def _amounts(texts: list[str], field: str, origin: InspectionOrigin) -> list[float] | None:
    factor = origin["area_per_m2"] if field.endswith("_m2") else 1
    amounts = [
        factor * cells.amount(text or "0", field, state)
        for text, state in zip(texts, origin["states"], strict=True)
    ]
    return amounts if any(texts) else None
