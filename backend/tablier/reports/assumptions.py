"""A study's inputs in words, with where they came from."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from tablier.errors import quoted
from tablier.formatting import area_unit, exact_money, listed, number, percent, shown_area
from tablier.i18n import N_, _, in_language, ngettext
from tablier.inventory.coded_columns import FLAG_LABELS
from tablier.inventory.scales import scale_with_states
from tablier.reports.labels import column_label, component_name, grouping_label
from tablier.reports.records import Input, Note, Unit, Value
from tablier.reports.rules import facts_missing_text, rule_text
from tablier.studies.assumptions.ageing_classes import AGE_AND_MARGIN
from tablier.studies.assumptions.deterioration import GroupSettings
from tablier.studies.assumptions.recommended import credits_of
from tablier.studies.base import Result
from tablier.studies.deterioration import pooled
from tablier.studies.deterioration.weights import MOST_WEIGHT, Weights, weights_in
from tablier.studies.fleet.schema import FleetStudy, Group
from tablier.studies.markov import Effect, Matrix, Treatment
from tablier.studies.plans.result import AgeingResult, PlanResult
from tablier.studies.plans.schema import PlanStudy
from tablier.studies.programme.schema import ProgrammeStudy
from tablier.studies.saved_matrix import MatrixOrigin

Row = tuple[str, str, Value, Unit]  # the study's field, a label, the value and its unit
_SOURCES = {
    "assumptions": N_("Our assumptions"),
    "recommended": N_("Recommended"),
    "inventory": N_("Inventory"),
    "saved-matrix": N_("Saved matrix"),
    "preset": N_("Preset"),
}
_PRESET_PARTS = {
    "deterioration": N_("ageing"),
    "treatments": N_("treatments and costs"),
    "penalties": N_("condition penalties"),
    "inspections": N_("prices and accuracy of inspections"),
    "state_costs": N_("yearly cost of each condition"),
    "state_costs_per_m2": N_("yearly cost of each condition"),
}
_DOUBTS = {
    "baseless": N_("No rating has enough data of its own. Do not plan on this matrix."),
    "chosen-by-rating": N_("Its bridges were chosen by their rating, so it misleads."),
    "back-test": N_("It did not pass its back-test."),
}
_ORIGINS = {
    "inspections": N_("Ageing follows {name}, learnt from inspection histories."),
    "age-profile": N_("Ageing follows {name}, fitted to one survey."),
    "entered": N_("Ageing follows {name}, entered by hand."),
    "pooled": N_("Ageing follows {name}, pooled from other owners’ histories."),
}


def inputs_from(result: Result, scale: str | None, rows: Iterable[Row], own: str = "") -> list[Input]:
    """Give each row its source. `own` names that of the values that the study itself gave."""
    return [
        Input(label, value, unit, _source(result, scale, field) or own or _("Study"))
        for field, label, value, unit in rows
    ]


def _source(result: Result, scale: str | None, field: str) -> str | None:
    assumption = next((one for one in result.assumed if one.field == field), None)
    if assumption is None:
        return None
    parts = [_(_SOURCES.get(assumption.source, N_("Default")))]
    if assumption.source == "preset" and scale:
        parts = [_("{scale} preset", scale=scale)]
    if assumption.illustrative:
        parts.append(_("a guess") if field == "budget" else _("illustrative"))
    return ", ".join(parts)


def for_each_state(states: Sequence[str], texts: Sequence[str]) -> str:
    return " · ".join(
        _("{place}: {message}", place=state, message=text)
        for state, text in zip(states, texts, strict=True)
        if text
    )


def chances_text(states: Sequence[str], chances: Sequence[float], decimals: int = 4) -> str:
    texts = [percent(chance, decimals) if round(100 * chance, decimals) else "" for chance in chances]
    return for_each_state(states, texts)


def matrix_rows(states: Sequence[str], matrix: Matrix, label: str, field: str) -> Iterator[Row]:
    for state, row in zip(states, matrix, strict=True):
        yield field, _("{label}, from {state}", label=label, state=state), chances_text(states, row), "text"


def horizon_rows(result: AgeingResult) -> Iterator[Row]:
    study = result.study
    yield "start_year", _("First year"), study.start_year, "year"
    yield "years", _("Horizon (years)"), study.years, "count"
    yield "discount_rate", _("Discount rate (%)"), 100 * (study.discount_rate or 0), "number"
    if isinstance(study, PlanStudy) or study.inflation:
        yield "inflation", _("Inflation (%)"), 100 * study.inflation, "number"


def rule_rows(study: FleetStudy | ProgrammeStudy) -> Iterator[Row]:
    """List the rules on works that both kinds of plan have."""
    if study.min_years_between_works:
        yield "min_years_between_works", _("Years between works"), study.min_years_between_works, "count"
    if study.firm_years:
        yield "firm_years", _("Firm years"), study.firm_years, "count"
    if importance := study.importance:
        weights = [
            f"{name}: {number(weight, 4, trim=True)}" for name, weight in (importance.weights or {}).items()
        ]
        power = "" if importance.power == 1 else f" ^ {number(importance.power, 4, trim=True)}"
        yield (
            "importance",
            _("Importance"),
            " · ".join([column_label(importance.column) + power, *weights]),
            "text",
        )
    if (first := study.first) and (first.states or first.safety_flag or first.flags):
        flags = [*[_("Safety flag")] * first.safety_flag, *(_(FLAG_LABELS[flag]) for flag in first.flags)]
        yield "first", _("First"), listed([*first.states, *flags]), "text"


def yearly_row(result: AgeingResult, field: str, label: str, amounts: float | list[float]) -> Row:
    if isinstance(amounts, list):
        return field, label, " · ".join(exact_money(amount, result.currency) for amount in amounts), "text"
    return field, label, amounts, "money"


def ageing_matrix_rows(result: AgeingResult) -> Iterator[Row]:
    if result.saved_matrix and result.saved_matrix.is_default_model:
        yield "deterioration", _("Ageing model"), _default_model_text(result.saved_matrix), "text"
        yield (
            "deterioration",
            _("Origin of the ageing matrix"),
            pooled.credit(scale_with_states(result.states)),
            "text",
        )
    elif result.saved_matrix:
        yield "deterioration", _("Saved matrix"), result.saved_matrix.name, "text"
    if matrix := result.study.deterioration:
        yield from matrix_rows(result.states, matrix, _("Ageing in one year"), "deterioration")
        yield from _credit(result, "deterioration", _("Origin of the ageing matrix"))


def group_rows(result: AgeingResult, groups: Iterable[Group | GroupSettings]) -> Iterator[Row]:
    """List each group's cost factor and matrix. The recommended model's many classes are left out."""
    origin = result.saved_matrix
    for group in groups:
        if group.cost_factor != 1:
            yield "groups.cost_factor", f"{group.name} · {_('Cost factor')}", group.cost_factor, "number"
        if not group.deterioration:
            continue
        label = f"{group.name} · {_('Ageing in one year')}"
        if not origin or not origin.groups_used or group.name in origin.groups_overruled:
            yield from matrix_rows(result.states, group.deterioration, label, "groups.deterioration")
        elif origin.group_by != AGE_AND_MARGIN:
            yield from matrix_rows(result.states, group.deterioration, label, "deterioration")


def ageing_rows(result: PlanResult) -> Iterator[Row]:
    yield from ageing_matrix_rows(result)
    yield "poor_states", _("Poor states"), ", ".join(result.poor_states), "text"
    penalties = [number(penalty, 4, trim=True) for penalty in result.study.penalties or []]
    if result.study.condition_costs is None:
        yield "penalties", _("Weight of each rating"), for_each_state(result.states, penalties), "text"


def treatment_rows(result: AgeingResult, treatments: Sequence[Treatment]) -> Iterator[Row]:
    for treatment in (one for one in treatments if one.used):
        yield (
            "treatments",
            _("Treatment {name}", name=treatment.name),
            treatment_text(result.currency, result.states, treatment),
            "text",
        )
    yield from _credit(result, "treatments", _("Origin of the costs"))
    scale = scale_with_states(result.states)
    if scale and result.assumptions and not result.assumptions.treatments and result.source_of("treatments"):
        used = {one.name for one in treatments}
        for credit in (one for one in credits_of(scale, result.edition or 1) if one.treatment in used):
            yield "treatments", _("Origin of the price of {name}", name=credit.treatment), credit.text, "text"


def cost_text(currency: str | None, states: Sequence[str], cost: float | list[float]) -> str:
    if isinstance(cost, list):
        return for_each_state(states, [exact_money(amount, currency) for amount in cost])
    return exact_money(cost, currency)


def _credit(result: AgeingResult, field: str, label: str) -> Iterator[Row]:
    scale = scale_with_states(result.states)
    from_preset = any(one.field == field and one.source == "preset" for one in result.assumed)
    if scale and scale.name == result.scale and from_preset and field in scale.preset.credit:
        yield field, label, in_language(scale.preset.credit[field]), "text"


def _outcome(outcome: str | dict[str, float]) -> str:
    return outcome if isinstance(outcome, str) else chances_text(list(outcome), list(outcome.values()))


def price_text(
    currency: str | None,
    states: Sequence[str],
    cost: float | list[float] | None,
    per_m2: float | list[float] | None,
) -> str:
    parts = []
    if cost is not None:
        parts.append(_("{cost} per bridge", cost=cost_text(currency, states, cost)))
    if per_m2 is not None:
        per_unit = np.divide(per_m2, shown_area(1)).tolist()
        parts.append(_("{cost} per {unit}", cost=cost_text(currency, states, per_unit), unit=area_unit()))
    return " + ".join(parts)


def treatment_price(currency: str | None, states: Sequence[str], treatment: Treatment) -> str:
    """Word all that goes into a treatment's price."""
    parts = [price_text(currency, states, treatment.cost, treatment.cost_per_m2)]
    if treatment.min_cost:
        parts.append(_("at least {cost}", cost=exact_money(treatment.min_cost, currency)))
    if treatment.nhs_factor:
        parts.append(_("× {factor} on the NHS", factor=number(treatment.nhs_factor, 2)))
    return ", ".join(parts)


def effect_texts(treatment: Treatment) -> list[str]:
    """Word what a treatment does to ratings, and at which."""
    parts: dict[str, list[str]] = {}
    for name, effect in (treatment.effects or {}).items():
        parts.setdefault(_moves(effect), []).append(component_name(name))
    texts = [_("{place}: {message}", place=listed(names), message=moves) for moves, names in parts.items()]
    texts += [_moves(treatment.effect)] if treatment.effect else []
    if treatment.ratings:
        texts.append(_("on bridges rated {ratings}", ratings=", ".join(treatment.ratings)))
    return texts


def treatment_text(currency: str | None, states: Sequence[str], treatment: Treatment) -> str:
    """Word a treatment's price and what it does."""
    texts = effect_texts(treatment)
    if treatment.ends:
        texts.append(
            _("ends: {flags}", flags=listed(_(FLAG_LABELS[flag]).lower() for flag in treatment.ends))
        )
    if years := treatment.lead_years:
        texts.append(ngettext("ready after {years} year", "ready after {years} years", years, years=years))
    rules = "".join(f" {rule_text(rule)}" for rule in treatment.not_on or [])
    return f"{treatment_price(currency, states, treatment)} ({'; '.join(texts)}){'.' * bool(rules)}{rules}"


def _moves(effect: Effect) -> str:
    return ", ".join(f"{state} → {_outcome(outcome)}" for state, outcome in effect.items())


def edition_notes(result: Result) -> list[Note]:
    """Warn of a result on the first edition. One that was stored before editions names none."""
    if result.assumptions is None or (result.edition or 1) > 1:
        return []
    text = _(
        "This rests on the first edition of the recommended set, which understates what works cost and "
        "overstates what they do. Assumptions compares it with the second."
    )
    return [Note(text, "warning")]


def origin_notes(result: AgeingResult) -> list[Note]:
    """What the plan took from a saved matrix or a preset."""
    found = edition_notes(result)
    found += [matrix_note(result.saved_matrix, result.component)] if result.saved_matrix else []
    borrowed = [one for one in result.assumed if one.field in _PRESET_PARTS and one.source == "preset"]
    if result.scale and borrowed:
        text = _(
            "Assumed from the {scale} preset, not measured on your bridges: {parts}.",
            scale=result.scale,
            parts=listed(_(_PRESET_PARTS[one.field]) for one in borrowed),
        )
        illustrative = [_(_PRESET_PARTS[one.field]) for one in borrowed if one.illustrative]
        if len(illustrative) == len(borrowed):
            text += " " + _("They are illustrative.")
        elif 2 * len(illustrative) > len(borrowed):
            sourced = (_(_PRESET_PARTS[one.field]) for one in borrowed if not one.illustrative)
            text += " " + _("They are illustrative, except for the {parts}.", parts=listed(sourced))
        elif illustrative:
            text += " " + _("Illustrative: {parts}.", parts=listed(illustrative))
        found.append(Note(text, "assumed"))
    if result.source_of("treatments") == "recommended":
        text = _("Prices are the recommended ones, and partly illustrative. Set your own under Assumptions.")
        found.append(Note(text, "assumed"))
    if isinstance(result, PlanResult) and result.facts_missing:
        found.append(Note(facts_missing_text(result.facts_missing), "assumed"))
    return found


def weights_text(weights: Weights) -> str:
    """Say what the recommended model is made of."""
    if weights.history == MOST_WEIGHT:
        return _("Ageing is half learnt from your inspection histories, and half pooled from other owners’.")
    if weights.history and weights.survey:
        return _(
            "Ageing is {history} learnt from your inspection histories, {survey} fitted to your survey, "
            "and half pooled from other owners’ histories.",
            history=percent(weights.history),
            survey=percent(weights.survey),
        )
    if weights.history:
        return _(
            "Ageing is {history} learnt from your inspection histories, and otherwise pooled from other "
            "owners’.",
            history=percent(weights.history),
        )
    if weights.survey:
        return _("Ageing is half fitted to your survey, and half pooled from other owners’ histories.")
    return _("Ageing is pooled from other owners’ histories, not measured on your bridges.")


def _default_model_text(origin: MatrixOrigin) -> str:
    text = weights_text(weights_in(origin))
    return (
        f"{text} {_('Older bridges age faster, as do those barely in their rating.')}"
        if origin.groups_used
        else text
    )


def matrix_note(origin: MatrixOrigin, component: str | None) -> Note:
    if origin.is_default_model:
        return Note(_default_model_text(origin), "assumed")
    sentences = [_(_ORIGINS[origin.method], name=quoted(origin.name))]
    if origin.adjusted and origin.method != "entered":
        sentences.append(_("It was adjusted by hand."))
    if origin.borrowed_states:
        sentences.append(_("Its rows for {states} are borrowed.", states=listed(origin.borrowed_states)))
    if origin.group_by and not origin.groups_used:
        sentences.append(
            _("To use its groups, group by {column}.", column=quoted(grouping_label(origin.group_by)))
        )
    if origin.component != component:
        sentences.append(
            _("It is for another rating: {name}.", name=column_label(origin.component or "state"))
        )
    if origin.is_partial:
        sentences.append(_("It was learnt on some of the bridges only."))
    sentences += [_(_DOUBTS[doubt]) for doubt in origin.doubts]
    return Note(
        " ".join(sentences), "warning" if origin.doubts or origin.component != component else "assumed"
    )
