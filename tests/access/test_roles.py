"""Every route there is, against every role."""

import re

import pytest
from a2wsgi import WSGIMiddleware
from fastapi.routing import iter_route_contexts

from tablier.store.tables import ROLES
from tablier_dashboard.app import create_dashboard
from tests.support.api import Api

# Written apart from the routes, so that a slip in one shows against the other.
OPEN = {"GET /health", "POST /login", "GET /shared/{secret}", "GET /login/oidc", "GET /login/oidc/callback"}
VIEWERS_POST = r"POST /(logout|me/password|previews.*|runs/finished|runs/{run_id}/advice.*)"
FOR_ADMINS = (
    r"\w+ /(users|tokens|audit|webhooks).*|.*/(members.*|deletion)|DELETE /inventories/{inventory_id}"
)
NOT_BY_TOKEN = {"POST /logout", "POST /me/password", "POST /tokens"}

pytestmark = pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)


def needed(route):
    if re.fullmatch(FOR_ADMINS, route):
        return "admin"
    is_reading = route.startswith("GET") and route != "GET /shares"
    return "viewer" if is_reading or re.fullmatch(VIEWERS_POST, route) else "planner"


def routes_of(api):
    found = iter_route_contexts(api.app.routes[0].app.routes)
    return [f"{method} {one.path.removeprefix('/v1')}" for one in found for method in one.methods - {"HEAD"}]


def call(client, route, **options):
    method, path = route.split()
    return client.request(method, re.sub(r"{.*?}", "1", path), **options)


def test_each_route_answers_its_role_and_those_above_and_no_other(admin):
    routes = routes_of(admin)
    assert len(routes) > 80
    stranger, before = admin.another(), admin.get("/audit").json()
    assert {route for route in routes if call(stranger, route).status_code != 401} == OPEN
    assert admin.get("/audit").json() == before

    for role in ROLES:
        secret = admin.post("/tokens", json={"name": role, "role": role}).json()["secret"]
        refused = {route for route in routes if ROLES.index(needed(route)) > ROLES.index(role)} - OPEN
        routes.sort(key=lambda route: route == "POST /logout")
        for client, headers in ((stranger, {"Authorization": f"Bearer {secret}"}), (admin.another(role), {})):
            statuses = {route: call(client, route, headers=headers).status_code for route in routes}
            barred = {route for route, status in statuses.items() if status in (401, 403)}
            assert barred == refused | (NOT_BY_TOKEN if headers else set())


def test_no_route_ignores_a_misspelt_or_repeated_parameter(admin):
    for route in set(routes_of(admin)) - OPEN - {"GET /openapi.json"}:
        assert "no parameter “revison”" in call(admin, route, params={"revison": 1}).text, route
    for path, item in admin.get("/openapi.json").json()["paths"].items():
        for method, operation in item.items():
            query = {one["name"]: 1 for one in operation.get("parameters", []) if one["in"] == "query"}
            if query:
                assert "no parameter" not in call(admin, f"{method} {path[3:]}", params=query).text, path
    assert "given twice" in admin.get("/runs?status=done&status=failed").json()["detail"]
    assert admin.get("/runs?status=done&limit=1&language=fr").json() == []


def test_no_page_asset_or_callback_of_the_dashboard_answers_a_stranger(with_users):
    dashboard = create_dashboard("http://127.0.0.1:0")
    stranger, root = Api(with_users, WSGIMiddleware(dashboard)), "http://localhost"
    rules = [
        f"{method} {root}{re.sub(r'<.*?>', 'x', rule.rule)}"
        for rule in dashboard.url_map.iter_rules()
        for method in rule.methods
    ]
    assert {rule for rule in rules if call(stranger, rule).status_code != 401} == {f"GET {root}/login"}
    for path in (
        "/login/",
        "/login/x",
        "/assets/logo.svg/..%2Fcalls.js",
        "/api/v1/shared/x/y",
        "/api/v1/health/x",
    ):
        assert stranger.get(root + path).status_code == 401

    callbacks = stranger.another("viewer").get(f"{root}/_dash-dependencies").json()
    assert len(callbacks) > 50
    for callback in callbacks:
        assert stranger.post(f"{root}/_dash-update-component", json=callback).status_code == 401

    visit = stranger.get(f"{root}/budget?a=1", headers={"Accept": "text/html"}, follow_redirects=False)
    assert visit.headers["Location"] == "/login?next=%2Fbudget%3Fa%3D1"
