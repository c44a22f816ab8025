"""A form: controls in a layout, filled from a study, drawn, and read back as changes to that study."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from dash import html

from tablier_dashboard.api import Json
from tablier_dashboard.components.fields import problem_slot
from tablier_dashboard.dash_types import ComponentId, FormValues

Study = Mapping[str, Any]  # of any kind, or an office's assumptions
Writer = Callable[["Entries"], Mapping[str, object]]


@dataclass(frozen=True)
class Control(ABC):
    """One input of a form. Unless it says otherwise, it shows and writes the field of its own name."""

    name: str
    label: str = ""
    _: KW_ONLY
    field: str = ""  # such as "years", or "budget.per_year"
    shows: Callable[[Any], object] | None = None  # takes the study, where the field alone does not tell
    writes: Writer | None = None  # gives the fields to change, where several controls or fields take part
    clears: tuple[str, ...] = ()  # fields that lose their meaning when it changes
    hidden: bool = False
    look: Mapping[str, Any] | None = None  # further properties of its component

    value_property: ClassVar[str] = "value"
    has_slot: ClassVar[bool] = True  # for a problem, under it

    @property
    def path(self) -> list[str]:
        return (self.field or self.name).split(".")

    @property
    def own_id(self) -> ComponentId | None:
        """Give its id, if that is not for the form to choose."""
        return None

    def write(self, value: Any) -> Any:
        """Turn the study's value, or None, into what the control holds."""
        return value

    def read(self, held: Any) -> Any:
        """Turn what the control holds into the study's value. None leaves the field to the product."""
        return held

    @abstractmethod
    def component(self, component_id: ComponentId, held: Any) -> Any:
        """Build the Dash component."""

    def is_hidden(self, _held: Any) -> bool:
        return self.hidden

    def framed(self, drawn: Any, slot: Any, held: Any) -> Any:
        """Put the component together with its slot, if it has one."""
        hidden = self.is_hidden(held)
        return drawn if slot is None and not hidden else html.Div([drawn, slot], hidden=hidden)


@dataclass(frozen=True)
class Slot:
    """Where a problem shows that is about a whole field, and not one control."""

    field: str


@dataclass(frozen=True)
class Layout:
    """Parts, and how to arrange them once they are drawn. A part is a control, a layout or any component."""

    parts: Sequence[object]
    arrange: Callable[[list[Any], FormValues], Any]


def _matched_id(control: Control) -> ComponentId:
    return {"switch" if control.value_property == "checked" else "form": control.name}


class Form:
    """The controls of a page. Where two of them write one field, the later prevails."""

    def __init__(
        self,
        *parts: object,
        editors: Sequence[object] = (),
        id_of: Callable[[Control], ComponentId] = _matched_id,
        has_slots: bool = True,
    ) -> None:
        """`editors` are the parts that need room, and stand with the answer."""
        self._parts, self._editors, self._id_of = parts, editors, id_of
        self._has_slots = has_slots
        self._leaves = list(_leaves([*parts, *editors]))
        listed = [one for one in self._leaves if isinstance(one, Control)]
        self.controls = {one.name: one for one in listed}
        assert len(self.controls) == len(listed), "two controls have one name"

    @property
    def slots(self) -> list[str]:
        """Name the places where a problem can show."""
        own = [name for name, control in self.controls.items() if control.has_slot]
        return own + [one.field for one in self._leaves if isinstance(one, Slot)]

    def place(self, name: str) -> tuple[ComponentId, str]:
        """Give the id and the property at which a callback finds a control's value."""
        control = self.controls[name]
        return control.own_id or self._id_of(control), control.value_property

    def values(self, study: Study) -> FormValues:
        """Give what each control holds at first."""
        return {
            name: control.write(control.shows(study) if control.shows else _at(study, control.path))
            for name, control in self.controls.items()
        }

    def draw(self, values: FormValues) -> list[Any]:
        return [self._drawn(part, values) for part in self._parts]

    def draw_editors(self, values: FormValues) -> list[Any]:
        return [self._drawn(part, values) for part in self._editors]

    def _drawn(self, part: object, values: FormValues) -> Any:
        if isinstance(part, Layout):
            return part.arrange([self._drawn(one, values) for one in part.parts], values)
        if isinstance(part, Slot):
            return problem_slot(part.field)
        if not isinstance(part, Control):
            return part
        held = values[part.name]
        slot = problem_slot(part.name) if part.has_slot and self._has_slots else None
        return part.framed(part.component(self.place(part.name)[0], held), slot, held)


@dataclass(frozen=True)
class Entries:
    """A form as it was submitted. A control is parsed only when it is asked for."""

    form: Form
    now: FormValues  # of the controls that are on the page
    before: FormValues

    def __getitem__(self, name: str) -> Any:
        """Parse what a control holds."""
        return self.form.controls[name].read(self.held(name))

    def held(self, name: str) -> Any:
        """Give what a control holds, as typed."""
        return self.now.get(name, self.before[name])

    def changed(self, name: str) -> bool:
        """Tell whether the user changed this control."""
        return bool(self.held(name) != self.before[name])

    def is_newly_ticked(self, name: str) -> bool:
        """Tell whether the user ticked this switch, which the form need not have."""
        return bool(self.now.get(name) and not self.before.get(name))

    def nested(self, field: str, *, changed_only: bool = False) -> Json:
        """Gather the controls whose fields lie in this one, such as `budget.per_year` in `budget`."""
        return {
            control.path[1]: self[name]
            for name, control in self.form.controls.items()
            if control.path[:-1] == [field] and (self.changed(name) or not changed_only)
        }

    def changes(self) -> Json:
        """Give the fields of the controls that were changed, so that all else in a study stays as it is."""
        fields: Json = {}
        for control in (one for name, one in self.form.controls.items() if self.changed(name)):
            field, *inner = control.path
            fields |= dict.fromkeys(control.clears)
            if control.writes:
                fields |= control.writes(self)
            else:
                fields[field] = self.nested(field) if inner else self[control.name]
        return fields


def _leaves(parts: Sequence[object]) -> Iterator[object]:
    for part in parts:
        yield from _leaves(part.parts) if isinstance(part, Layout) else [part]


def _at(study: Study, path: list[str]) -> object:
    found: Any = study
    for key in path:
        found = found.get(key) if isinstance(found, Mapping) else None
    return found
