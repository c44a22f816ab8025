"""A treatment's rules, as sentences."""

from collections.abc import Sequence

from tablier.formatting import either, listed
from tablier.i18n import N_, _
from tablier.reports.labels import component_name, describe_filter
from tablier.studies.assumptions.rules import FACT_LABELS, YEAR_BUILT
from tablier.studies.markov import Exclusion

# Each follows “a bridge that”.
TRAIT_PHRASES = {
    "posted": N_("is posted"),
    "closed": N_("is closed"),
    "scour-critical": N_("is scour-critical"),
    "low-load-rating": N_("has a low load rating"),
    "full-load-rating": N_("is rated for legal trucks"),
    "narrow": N_("is too narrow"),
    "low-clearance": N_("has a low clearance"),
    "open-grating": N_("has an open grating"),
    "timber-deck": N_("has a timber deck"),
    "slab-or-frame": N_("is a slab or a frame"),
    "movable": N_("is movable"),
    "historic": N_("is historic"),
    "fracture-critical": N_("is fracture-critical"),
}


def rule_text(rule: Exclusion) -> str:
    """Word the bridges that a rule keeps a treatment from."""
    parts = [_traits(rule.traits)] if rule.traits else []
    if rule.min_age:
        parts.append(_("is {years} years old or more", years=rule.min_age))
    if rule.ratings and rule.components:
        components = either(component_name(name).lower() for name in rule.components)
        parts.append(
            _("is rated {ratings} for its {components}", ratings=either(rule.ratings), components=components)
        )
    elif rule.ratings:
        parts.append(_("is rated {ratings}", ratings=either(rule.ratings)))
    if rule.where or rule.search:
        parts.append(_("is among “{filter}”", filter=describe_filter(rule)))
    subject = (
        _("Not on a bridge that {facts}", facts=_("; and ").join(parts)) if parts else _("Not on any bridge")
    )
    if rule.unless:
        return _("{rule}, unless it {facts}.", rule=subject, facts=_traits(rule.unless))
    return f"{subject}."


def facts_missing_text(facts: Sequence[str]) -> str:
    """Say which recommended rules could not be applied in full."""
    return _(
        "The inventory does not tell these, so the recommended rules on them are skipped: {facts}.",
        facts=listed(_(FACT_LABELS[fact]).lower() for fact in facts),
    )


def skipped_text(rule: Exclusion, facts: Sequence[str]) -> str | None:
    """Say how much of one recommended rule is skipped for want of these facts."""
    if not facts:
        return None
    is_whole = YEAR_BUILT in facts or (bool(rule.traits) and {*rule.traits} <= {*facts})
    message = (
        N_("Skipped, as the inventory does not tell: {facts}.")
        if is_whole
        else N_("Skipped in part, as the inventory does not tell: {facts}.")
    )
    return _(message, facts=listed(_(FACT_LABELS[fact]).lower() for fact in facts))


def _traits(traits: Sequence[str]) -> str:
    return either(_(TRAIT_PHRASES[trait]) for trait in traits)
