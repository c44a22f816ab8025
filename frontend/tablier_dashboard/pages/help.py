"""Help: the tutorial and the glossary, from the files in `help/`."""

from importlib.resources import files
from typing import Any

from dash import dcc, html

from tablier_dashboard.components.aria import aria
from tablier_dashboard.i18n import US_ENGLISH, _, language
from tablier_dashboard.navigation import PageRequest
from tablier_us_english import in_us_english


def layout(visit: PageRequest) -> Any:
    """Lay out the topic in the address."""
    topics = {"tutorial": _("Tutorial"), "glossary": _("Glossary")}
    topic = visit.query["topic"] if visit.query.get("topic") in topics else "tutorial"
    text = (
        files("tablier_dashboard").joinpath("help", language()[:2], f"{topic}.md").read_text(encoding="utf-8")
    )
    if language() == US_ENGLISH:
        text = "\n".join(map(in_us_english, text.splitlines()))
    links = [
        html.A(
            title,
            href=visit.address("/help", topic=name),
            className="button main" if name == topic else "button",
            **aria(current="page" if name == topic else "false"),
        )
        for name, title in topics.items()
    ]
    return html.Div(
        [
            html.Div(links, className="topics"),
            dcc.Markdown(text),
        ],
        className="help",
    )
