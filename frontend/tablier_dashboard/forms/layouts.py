"""Ways to arrange the parts of a form, and its buttons."""

from collections.abc import Callable
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import html

from tablier_dashboard.components.lazy import OnceShown
from tablier_dashboard.forms.form import Layout
from tablier_dashboard.i18n import _


def within(container: Callable[..., Any], *parts: object, **look: Any) -> Layout:
    """Put the parts in a Dash component."""
    return Layout(parts, lambda drawn, _values: container(drawn, **look))


def in_pairs(*parts: object) -> Layout:
    return within(dmc.SimpleGrid, *parts, cols=2, spacing=6, className="pairs")


def side_by_side(*parts: object) -> Layout:
    """As many in a row as there is room for."""
    return within(html.Div, *parts, className="fields")


def titled_card(title: str, *parts: object) -> Layout:
    return within(html.Section, html.H2(title), *parts, className="card stack tight")


def only_if(is_drawn: object, part: object) -> Layout:
    """Leave a part off the page. Its controls then keep what they held at first."""
    return Layout([part], lambda drawn, _values: drawn[0] if is_drawn else None)


def more_settings(*parts: object, is_open: bool = False) -> Layout:
    title = html.Summary(_("More settings"))
    return Layout(
        parts, lambda drawn, _values: html.Details([title, OnceShown(drawn, "stack")], open=is_open)
    )


def folded(title: str, *parts: object, is_open: bool = False) -> Layout:
    return within(partial(fold, title), *parts, is_open=is_open)


def fold(title: str, content: list[Any], *, is_open: bool) -> Any:
    """Draw a card that unfolds."""
    parts = [html.Summary(title), OnceShown(content, "stack tight")]
    return html.Details(parts, open=is_open, className="card fold")


def update_button(kind: str) -> Any:
    return dmc.Button(_("Work it out again"), id=f"solve-{kind}", className="planning")


def apply_button(kind: str, name: str) -> Any:
    return html.Div(dmc.Button(_("Apply"), id={f"apply-{kind}": name}), className="planning")
