"""A work's price, as every list shows it."""

from typing import Any

from dash import html

from tablier_dashboard.i18n import _
from tablier_dashboard.models import ExplainedWork


def estimate(work: ExplainedWork) -> list[Any]:
    """Give the amount, then its range and its mark where it has them."""
    hint = _("The range in which contracts typically fall")
    return [
        work["cost_text"],
        html.Div(work["range_text"], className="quiet parts range", title=hint)
        if work["range_text"]
        else None,
        html.Div(_("Special estimate"), className="flags parts") if work["is_special"] else None,
    ]
