"""The Budget page's sliders. The box beside each holds its value, and assets/budget.js pairs the two."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.components.aria import aria
from tablier_dashboard.components.fields import number_box
from tablier_dashboard.dash_types import ComponentId, PatternId
from tablier_dashboard.forms.controls import Box


@dataclass(frozen=True)
class Slider(Box):
    _: KW_ONLY
    position: float
    top: float
    step: float
    bottom: float = 0

    @property
    def own_id(self) -> PatternId:
        return {"control": "number", "name": self.name}

    def component(self, component_id: ComponentId, held: str) -> Any:
        slider = dmc.Slider(
            id={"control": "slider", "name": self.name},
            value=self.position,
            min=self.bottom,
            max=max(self.top, self.position),
            step=self.step,
            thumbLabel=self.label,
            label=None,  # the box beside it shows the value
            updatemode="drag",
        )
        box = number_box(component_id, held, size="xs", debounce=True, **aria(label=self.label))
        return [html.Span(self.label, className="label"), box, slider]

    def framed(self, drawn: list[Any], slot: Any, _held: str) -> Any:
        return html.Div([*drawn, slot], id=f"{self.name}-slider", className="slider")


def with_slider(box: Box, position: float, top: float, step: float, bottom: float = 0) -> Slider:
    return Slider(**vars(box), position=position, top=top, step=step, bottom=bottom)


def with_money_slider(box: Box, position: float, reach: float = 0) -> Slider:
    """From nothing to about twice the present amount, or to `reach`, in some hundreds of round steps."""
    top = max(2 * position, reach) or 1e6
    step = 10 ** (math.floor(math.log10(top)) - 2)
    return with_slider(box, position, round(math.ceil(top / step / 10) * step * 10, 10), step)
