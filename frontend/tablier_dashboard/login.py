"""The login page. It is plain HTML, as nothing of Dash is served to a stranger."""

import flask

from tablier_dashboard import api
from tablier_dashboard.i18n import _, language

routes = flask.Blueprint("login", __name__)


@routes.get("/login")
def login_page() -> str:
    words = {
        "title": _("Log in"),
        "name": _("User name"),
        "password": _("Password"),
        "forgotten": _("If you have forgotten your password, an admin can set a new one."),
        "offline": _("The server does not answer. Try again in a moment."),
    }
    return flask.render_template("login.html", language=language(), action=api.link("login"), words=words)
