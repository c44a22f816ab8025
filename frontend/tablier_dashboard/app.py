"""Assembles the dashboard as a WSGI application."""

import flask
from dash import Dash

from tablier_dashboard import api, login, shell
from tablier_dashboard.pages.budget.results import routes as budget_routes

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/logo.svg">{%css%}</head>
<body>
{%app_entry%}
<input type="file" id="file-picker" hidden>
<footer>{%config%}{%scripts%}{%renderer%}</footer>
</body>
</html>"""


def create_dashboard(api_address: str) -> flask.Flask:
    dashboard = Dash(
        __name__,
        title="Tablier",
        update_title="",
        index_string=_PAGE,
        suppress_callback_exceptions=True,  # each page brings its own components
        add_log_handler=False,
        on_error=shell.show_refusal,
    )
    dashboard.layout = shell.layout
    server: flask.Flask = dashboard.server
    server.register_blueprint(budget_routes)
    server.register_blueprint(login.routes)
    api.connect(server, api_address)
    return server
