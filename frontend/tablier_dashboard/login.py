"""The login page. It is plain HTML, as nothing of Dash is served to a stranger."""

import flask

from tablier_dashboard import api
from tablier_dashboard.i18n import _, language

OFFERS_SIGN_ON = "TABLIER_OFFERS_SIGN_ON"
routes = flask.Blueprint("login", __name__)


@routes.get("/login")
def login_page() -> str:
    words = {
        "title": _("Log in"),
        "sign_on": _("Log in with your work account"),
        "local": _("Use a local account"),
        "name": _("User name"),
        "password": _("Password"),
        "forgotten": _("If you have forgotten your password, an admin can set a new one."),
        "offline": _("The server does not answer. Try again in a moment."),
    }
    sign_on = api.link("login", "oidc", next=flask.request.args.get("next", ""))
    return flask.render_template(
        "login.html",
        language=language(),
        action=api.link("login"),
        sign_on=sign_on if flask.current_app.config[OFFERS_SIGN_ON] else None,
        words=words,
    )
