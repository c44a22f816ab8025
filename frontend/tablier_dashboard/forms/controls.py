"""The kinds of control."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import dash_mantine_components as dmc

from tablier_dashboard.components.fields import number_box, select
from tablier_dashboard.components.grid import grid
from tablier_dashboard.dash_types import Column, ComponentId, Row
from tablier_dashboard.forms.form import Control
from tablier_dashboard.forms.parsers import WHOLE_NUMBER, Parser


@dataclass(frozen=True)
class Box(Control):
    """A line of text."""

    parser: Parser = WHOLE_NUMBER
    _: KW_ONLY
    required: bool = False

    def write(self, value: object) -> str:
        return self.parser.write(value)

    def read(self, held: str) -> Any:
        return (self.parser.from_text if self.required else self.parser.read)(held, self.name, self.label)

    def component(self, component_id: ComponentId, held: str) -> Any:
        return number_box(component_id, held, label=self.label, **self.look or {})


@dataclass(frozen=True)
class Switch(Control):
    """Yes or no."""

    value_property, has_slot = "checked", False

    def write(self, value: object) -> bool:
        return bool(value)

    def component(self, component_id: ComponentId, held: bool) -> Any:
        look = {"label": self.label or None, "size": "sm", **(self.look or {})}
        return dmc.Checkbox(id=component_id, checked=held, **look)


@dataclass(frozen=True)
class Select(Control):
    """One of some options, each with its label. A study's value that is not among them is offered too."""

    options: Mapping[str, str] | None = None
    _: KW_ONLY
    unset: str | None = None  # the option that stands for None
    unlisted: Callable[[str], str] = str  # labels such a value
    least_options: int = 0  # with fewer, it is hidden

    def write(self, value: Any) -> Any:
        return value or self.unset

    def read(self, held: str) -> Any:
        return None if held == self.unset else held

    def offered(self, held: str) -> dict[str, str]:
        options = dict(self.options or {})
        return options if held in options else options | {held: self.unlisted(held)}

    def is_hidden(self, held: str) -> bool:
        return len(self.offered(held)) < self.least_options

    def component(self, component_id: ComponentId, held: str) -> Any:
        return select(component_id, self.label, held, self.offered(held), **self.look or {})


@dataclass(frozen=True)
class Radios(Select):
    """A choice whose options are all in view."""

    _: KW_ONLY
    stacked: bool = False

    has_slot = False

    def component(self, component_id: ComponentId, held: str) -> Any:
        radios = [dmc.Radio(label=label, value=value) for value, label in self.offered(held).items()]
        arranged = dmc.Stack(radios, gap=6, mt=6) if self.stacked else dmc.Group(radios, gap="md")
        return dmc.RadioGroup(arranged, id=component_id, label=self.label, value=held)


@dataclass(frozen=True)
class MultiSelect(Control):
    """Any of some options. A study's values that are not among them are offered too."""

    options: Mapping[str, str] | Sequence[str] = ()

    def write(self, value: Sequence[str] | None) -> list[str]:
        return list(value or [])

    def is_hidden(self, held: list[str]) -> bool:
        return self.hidden or not (self.options or held)

    def offered(self, held: list[str]) -> list[Any]:
        labels = self.options if isinstance(self.options, Mapping) else {}
        return [
            {"value": one, "label": labels.get(one, one)} for one in dict.fromkeys([*self.options, *held])
        ]

    def component(self, component_id: ComponentId, held: list[str]) -> Any:
        data = self.offered(held)
        return dmc.MultiSelect(id=component_id, label=self.label, data=data, value=held, **self.look or {})


@dataclass(frozen=True)
class Grid(Control):
    """Rows of cells, which `shows` gives."""

    _: KW_ONLY
    columns: Sequence[Column]
    parser: Callable[[list[Row]], Iterable[object]] = iter
    grows: bool = True

    value_property, has_slot = "rowData", False

    def read(self, held: list[Row]) -> object:
        return list(self.parser(held))

    @property
    def own_id(self) -> str:
        return self.name

    def component(self, _component_id: ComponentId, held: list[Row]) -> Any:
        return grid(self.name, list(self.columns), held, grows=self.grows)
