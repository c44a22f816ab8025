"""A figure that no plan beats, with the plans that it holds for."""

from dataclasses import dataclass
from typing import Literal

# "targets": the plans that do as well on the limits. "urgent-bridges": those that let none of them wait.
Condition = Literal["targets", "urgent-bridges"]


@dataclass(frozen=True)
class Bound:
    value: float
    conditions: tuple[Condition, ...] = ()
