"""What the studies that plan works over some years have in common."""

from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import Field

from tablier.errors import InputError, bad_input
from tablier.fields import MAX_STATES, MAX_YEARS, Currency, Name, Number, Whole
from tablier.i18n import _
from tablier.inventory.model import Inventory
from tablier.inventory.scales import Scale, scale_with_states
from tablier.studies.assuming import Assuming
from tablier.studies.common import Result
from tablier.studies.markov import States
from tablier.studies.saved_matrix import AgeingStudy, MatrixOrigin

StartYear = Annotated[Whole, Field(ge=1900, le=2500)]
DiscountRate = Annotated[Number, Field(ge=0, le=0.3)]
PlanYear = Annotated[Whole, Field(ge=1, le=2600, description="From 1, or a calendar year.")]
Years = Annotated[Whole, Field(ge=1, le=MAX_YEARS)]
CostFactor = Annotated[Number, Field(gt=0, le=100)]
_MAX_PRICE_LEVEL = 1e4


class PlanStudy(AgeingStudy):
    states: Annotated[States, Field(min_length=2)] | None = Field(None, description="From best to worst.")
    poor_states: States | None = Field(None, description="They make up the poor share.")
    group_by: Name | None = Field(None, description="A column of the inventory, or “era”.")
    penalties: (
        Annotated[list[Annotated[Number, Field(ge=0, le=1e12)]], Field(max_length=MAX_STATES)] | None
    ) = None
    years: Years | None = None
    start_year: StartYear | None = None
    discount_rate: DiscountRate | None = None
    inflation: Annotated[Number, Field(ge=-0.1, le=0.3)] = 0.0
    currency: Currency | None = None


class AgeingResult(Result):
    currency: str | None
    states: list[str]
    scale: str | None
    saved_matrix: MatrixOrigin | None = None
    calendar_years: list[int]
    unrated_left_out: int
    inputs: dict[str, Any] = Field(description="The study with all it assumed.")


class PlanResult(AgeingResult):
    poor_states: list[str]
    good_states: list[str]
    bridges: int
    areas_estimated: int
    cost_by_year: list[float]
    present_cost: float
    penalty: float


def no_areas(field: str) -> InputError:
    message = _(
        "Costs per m² and shares by deck area need deck areas. "
        "Give them, or use costs per bridge and shares by count."
    )
    return bad_input(message, field=field)


def check_inflation(inflation: float, years: int) -> None:
    if (1 + inflation) ** years > _MAX_PRICE_LEVEL:
        raise bad_input(
            _("Prices would grow beyond reason. Lower it, or shorten the horizon."), field="inflation"
        )


def assume_usual(
    filling: Assuming[Any], inventory: Inventory | None, *, wants_matrix: bool, wants_treatments: bool
) -> Scale | None:
    """What every plan of works takes from its scale, and then by default. Gives the scale, if known."""
    states = filling.fields.get("states", [])
    scale = scale_with_states(states)
    if inventory is not None and states == inventory.scale.state_names:
        scale, preset = inventory.scale, inventory.scale.preset
        filling.assume("inventory", currency=scale.currency)
        filling.assume(
            "preset",
            preset.illustrative,
            deterioration=preset.deterioration if wants_matrix else None,
            treatments=preset.treatments if wants_treatments else None,
            penalties=preset.penalties,
        )
    if scale is not None:
        filling.assume("preset", poor_states=scale.states_in("poor"), currency=scale.currency)
    filling.assume(
        "default",
        ("penalties",),
        penalties=list(range(len(states))),
        poor_states=states[-1:] or None,
        discount_rate=0.04,
        start_year=datetime.now(UTC).year + 1,
    )
    return scale
