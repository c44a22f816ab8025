"""The fields that describe a bridge's components, and what its condition costs."""

from typing import Annotated

from pydantic import Field

from tablier.fields import Amount, Document, Flag, Number, Share
from tablier.inventory.model import Component
from tablier.studies.markov import Matrix, Shares
from tablier.studies.terms import Penalties

_Days = Annotated[Number, Field(ge=0, le=366)]


class ComponentSettings(Document):
    deterioration: Matrix | None = Field(
        None,
        description="Its one-year matrix. If left out: learnt from its history, at the pace that makes "
        "the worst "
        "component age as the overall rating does.",
    )
    penalties: Penalties | None = Field(
        None,
        description="Added to the study’s, for a year in each state. If left out: none, or with "
        "`condition_costs` its part of half the owner’s cost.",
    )


Components = dict[Component, ComponentSettings]
COMPONENTS_DESCRIPTION = (
    "The components to plan on, of `deck`, `superstructure`, `substructure` and `culvert`. `{}` plans on the "
    "overall rating. If left out: that, or under `assumptions` those of the inventory if a treatment has "
    "`effects`."
)


class ConditionCosts(Document):
    """What a year in each state costs. A field that is left out is as recommended."""

    owner_per_m2: Penalties | None = Field(
        None,
        description="By state: upkeep, emergency works and lost value, per m² of deck. It replaces "
        "`penalties`.",
    )
    owner_fixed_m2: Annotated[Number, Field(ge=0, le=10_000)] | None = Field(
        None, description="Added to each deck’s area for those costs, as a bridge’s value has a fixed part."
    )
    users: Flag | None = Field(None, description="False leaves out the costs of the road’s users.")
    posting_chance: Shares | None = Field(
        None, description="By state: the yearly chance of a weight limit, which diverts the trucks."
    )
    closure_chance: Shares | None = Field(None, description="By state: the yearly chance of a closure.")
    posting_days: _Days | None = Field(None, description="How long a weight limit lasts.")
    closure_days: _Days | None = Field(None, description="How long a closure lasts.")
    posted_truck_share: Share | None = Field(
        None, description="The share of trucks that is diverted from a bridge which is posted today."
    )
    washout_chance: Share | None = Field(
        None, description="The yearly chance that a bridge which is scour-critical today is lost."
    )
    car_per_km: Amount | None = Field(None, description="A car’s running cost.")
    truck_per_km: Amount | None = Field(None, description="A truck’s running cost.")
    car_per_hour: Amount | None = Field(None, description="The value of a car’s time.")
    truck_per_hour: Amount | None = Field(None, description="The value of a truck’s time.")
    speed_kmh: Annotated[Number, Field(ge=5, le=150)] | None = Field(
        None, description="The speed on a detour."
    )
    detour_km: Annotated[Number, Field(ge=0, le=200)] | None = Field(
        None, description="The detour, if the inventory gives none for any bridge."
    )
    truck_share: Share | None = Field(None, description="The trucks’ share of traffic, likewise.")


CONDITION_COSTS_DESCRIPTION = (
    "Counts condition in money, for the owner and the road’s users. "
    "If left out: `penalties`, or under `assumptions` that give none, the recommended costs."
)
