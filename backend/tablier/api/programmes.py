"""The works of a finished programme, a page at a time and with their reasons."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Query
from pydantic import BaseModel, Field

from tablier.api.dependencies import Tablier
from tablier.api.pagination import Pagination
from tablier.api.routing import resource
from tablier.formatting import money, use_units
from tablier.reports.figures import map_figure
from tablier.reports.programme import reasons
from tablier.reports.programme.alternatives import alternatives_report
from tablier.reports.programme.charts import works_map
from tablier.reports.view import View, view_of
from tablier.runs.context import PinnedContext, load_context
from tablier.runs.results import result_of
from tablier.store import inventories, runs
from tablier.studies.context import StudyContext
from tablier.studies.kinds import prepare_study
from tablier.studies.plans.rolling.alternatives import alternatives_of
from tablier.studies.plans.rolling.model import RollingModel
from tablier.studies.programme.result import LeftOut, Named, ProgrammeResult, Work

router = resource("programmes")


class _InWords(BaseModel):
    components_text: str | None
    flag_names: list[str]


class ExplainedWork(Work, _InWords):
    calendar_year: int
    cost_text: str
    reason: str


class ExplainedLeftOut(LeftOut, _InWords):
    reason: str
    outlook: str | None = Field(description="With firm years: what it will likely get after them.")


class WorkPage(BaseModel):
    total: int = Field(description="Of the works that match.")
    works: list[ExplainedWork]


class LeftOutPage(BaseModel):
    total: int
    bridges: list[ExplainedLeftOut]


class _Pin(BaseModel):
    year: int
    treatment: str


class _Planned(BaseModel):
    run_id: str
    name: str | None
    created_at: datetime
    works: list[ExplainedWork]
    reasons: list[str]  # for what it does not get
    outlook: str | None
    alternatives: View | None
    pins: list[_Pin | None]  # for each row of its table


class _WorkQuery(Pagination):
    year: int | None = Field(None, ge=1, description="From 1.")


def _programme(tablier: Tablier, run_id: str) -> ProgrammeResult:
    with tablier.database.transaction() as session:
        return result_of(session, run_id, ProgrammeResult)


_Programme = Annotated[ProgrammeResult, Depends(_programme)]


@router.get("/runs/{run_id}/works")
def list_works(result: _Programme, query: Annotated[_WorkQuery, Query()]) -> WorkPage:
    """By year, and the dearest first."""
    total, works = query.of([work for work in result.works if query.year in (None, work.year)])
    return WorkPage(total=total, works=[_explained(result, work) for work in works])


@router.get("/runs/{run_id}/unfunded")
def list_unfunded(result: _Programme, query: Annotated[Pagination, Query()]) -> LeftOutPage:
    """Poor or urgent bridges with no work, the worst first."""
    return _left_out(result, *query.of(result.unfunded))


@router.get("/runs/{run_id}/unfundable")
def list_unfundable(result: _Programme, query: Annotated[Pagination, Query()]) -> LeftOutPage:
    """Bridges with a likely need that no year can pay for."""
    return _left_out(result, *query.of(result.unfundable))


@router.get("/runs/{run_id}/works-map", include_in_schema=False)
def map_works(tablier: Tablier, result: _Programme, year: int | None = None) -> dict[str, Any] | None:
    drawn = works_map(result, year)
    with use_units(result.study.units):
        return map_figure(drawn, tablier.tiles) if drawn else None


@router.get("/inventories/{inventory_id}/planned-works", include_in_schema=False)
def planned_works(
    tablier: Tablier, inventory_id: str, bridge: str, run: str | None = None
) -> _Planned | None:
    """In that programme, or else in the inventory's latest."""
    with tablier.database.transaction() as session:
        inventory = inventories.get(session, inventory_id)
        latest = runs.newest(session, 1, kind="programme", inventory_id=inventory.id, status="done")
        row = runs.get(session, run) if run else next(iter(latest), None)
        if row is None:
            return None
        result = result_of(session, row.id, ProgrammeResult)
        context = load_context(session, PinnedContext.of(row))
    view, pins = _alternatives(result, row.request, context, bridge)
    left_out = (one for one in (*result.unfunded, *result.unfundable) if one.bridge == bridge)
    return _Planned(
        run_id=row.id,
        name=row.name,
        created_at=row.created_at,
        works=[_explained(result, work) for work in result.works if work.bridge == bridge],
        reasons=list(dict.fromkeys(reasons.for_left_out(result, one) for one in left_out)),
        outlook=reasons.for_outlook(result, bridge),
        alternatives=view,
        pins=pins,
    )


def _alternatives(
    result: ProgrammeResult, study: dict[str, Any], context: StudyContext, bridge: str
) -> tuple[View | None, list[_Pin | None]]:
    if not result.firm_years:
        return None, []
    model = prepare_study(study | {"start_year": result.calendar_years[0]}, context).model
    if (
        not isinstance(model, RollingModel)
        or (place := model.formulation.stock.bridges["id"].index_of(bridge)) is None
    ):
        return None, []
    named = {(work.year, work.treatment) for work in result.works if work.bridge == bridge}
    found = alternatives_of(model, place, {1, result.firm_years, *(year for year, _name in named)}, named)
    pins = [
        _Pin(year=result.calendar_year(one.year), treatment=one.treatment)
        if one.treatment and (one.year, one.treatment) not in named and one.year <= result.firm_years
        else None
        for one in found
    ]
    return view_of(alternatives_report(result, bridge, found)), pins


def _in_words(bridge: Named) -> dict[str, Any]:
    return {"components_text": reasons.component_ratings(bridge), "flag_names": reasons.flag_names(bridge)}


def _explained(result: ProgrammeResult, work: Work) -> ExplainedWork:
    return ExplainedWork(
        **dict(work),
        **_in_words(work),
        calendar_year=result.calendar_years[work.year - 1],
        cost_text=money(work.cost, result.currency),
        reason=reasons.for_work(result, work),
    )


def _left_out(result: ProgrammeResult, total: int, bridges: Sequence[LeftOut]) -> LeftOutPage:
    explained = [
        ExplainedLeftOut(
            **dict(one),
            **_in_words(one),
            reason=reasons.for_left_out(result, one),
            outlook=reasons.for_outlook(result, one.bridge),
        )
        for one in bridges
    ]
    return LeftOutPage(total=total, bridges=explained)
