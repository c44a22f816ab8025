"""What every kind of study has."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from tablier.fields import Document, Name, Whole
from tablier.inventory.filters import Filter
from tablier.inventory.model import Component
from tablier.progress import Progress, silent


class Study(Document):
    kind: str
    name: Name | None = None
    seed: Annotated[Whole, Field(ge=0, le=2**63 - 1, description="For whatever is drawn at random.")] = 0
    scope: Filter | None = Field(None, description="Only these bridges of the inventory.")
    component: Component | None = Field(None, description="Use its rating instead of the overall one.")


class Record(BaseModel):
    """A part of a result."""

    model_config = ConfigDict(frozen=True)


Source = Literal["inventory", "saved-matrix", "preset", "default"]


class Assumption(Record):
    """A value that the study left out."""

    field: str
    source: Source
    value: Any
    illustrative: bool = False


class Result(Record):
    kind: str
    name: str | None
    assumed: list[Assumption]
    scope: Filter | None = None
    component: Component | None = None
    solve_seconds: float = 0.0

    @property
    def only_for(self) -> str | None:
        """The one bridge that its advice holds for, if it was worked out for one."""
        return None


@dataclass(frozen=True)
class Host:
    """What the place where a study runs offers it."""

    progress: Progress = silent
    interim: Callable[[dict[str, float]], None] = lambda _figures: None
    # What was made under this key before, or else what the function makes now.
    kept: Callable[[str, Callable[[], bytes]], bytes] = lambda _key, make: make()


@dataclass(frozen=True)
class Prepared:
    """A study that has passed every check."""

    solve: Callable[[Host], Result]
    is_quick: bool  # enough to be answered within a request
