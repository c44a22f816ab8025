"""Tells a click from a button that has only been drawn, which Dash reports too."""

from dash import ctx


def was_clicked() -> bool:
    """Dash's own `triggered` loses the value of an id that is not ASCII."""
    inputs = (one for entry in ctx.inputs_list for one in (entry if isinstance(entry, list) else [entry]))
    return any(one.get("value") for one in inputs if one["id"] == ctx.triggered_id)
