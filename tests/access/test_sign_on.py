"""Who single sign-on lets in, and as whom. The browser's tests have the tokens that it must refuse."""

import httpx2
import pytest

from tablier.access.oidc import OidcProvider
from tablier.errors import InputError
from tablier.settings import load_settings
from tests.access.test_members import STOCK, join, on_sqlite, roles
from tests.support.api import Api
from tests.support.processes import PASSWORD
from tests.support.provider import Provider


@pytest.fixture(scope="module")
def provider():
    with Provider() as running:
        yield running


def settings_of(provider, **own):
    given = {name.removeprefix("TABLIER_").lower(): value for name, value in provider.settings.items()}
    return load_settings(**given | own)


def served(database, provider, **own):
    return Api(database, sign_on=OidcProvider(settings_of(provider, **own)))


def callback_for(browser, subject, wanted=""):
    start = browser.get("/login/oidc", params={"next": wanted}, follow_redirects=False)
    return httpx2.post(start.headers["Location"], data={"sub": subject}, trust_env=False).headers["Location"]


def sign_on(api, provider, subject, **claims):
    provider.set_user(subject, **claims)
    browser = api.another()
    browser.answer = browser.get(callback_for(browser, subject), follow_redirects=False)
    browser.headers["X-CSRF-Token"] = browser.cookies.get("tablier_csrf", "")
    return browser


def who(browser):
    me = browser.get("/me").json()
    return me.get("name"), me.get("role")


def test_an_identity_is_its_issuer_and_subject_and_its_groups_give_its_rights(with_users, provider, admin):
    api, stock = served(with_users, provider), admin.inventory(STOCK)
    join(admin, stock, "north", kind="group")
    ann = sign_on(api, provider, "1", preferred_username="Admin", groups=["north", "choir"])
    namesake = sign_on(api, provider, "2", preferred_username="Admin", groups=["south", "engineers"])
    assert (who(ann), roles(ann)) == (("admin (2)", "viewer"), {stock: "planner"})
    assert (who(namesake), roles(namesake)) == (("admin (3)", "planner"), {})
    assert who(sign_on(api, provider, "1", preferred_username="Ann", groups="it")) == ("admin (2)", "admin")
    with Provider() as other:
        assert who(sign_on(served(with_users, other), other, "1", groups=["south"])) == ("1", "viewer")

    user = next(one for one in admin.get("/users").json() if one["name"] == "admin (2)")
    for change in ({"password": PASSWORD}, {"role": "viewer"}):
        assert "uses single sign-on" in admin.patch(f"/users/{user['id']}", json=change).json()["detail"]
    assert api.another().log_in("admin (2)", "").status_code == 401

    token = ann.post("/tokens", json={"name": "Hers", "role": "admin"}).json()["secret"]
    for subject in ("1", "3"):
        refused = sign_on(api, provider, subject, groups=["choir", "IT"])
        assert (refused.answer.status_code, who(refused)) == (403, (None, None))
    assert who(ann) == (None, None)
    assert api.get("/me", headers={"Authorization": f"Bearer {token}"}).status_code == 401
    assert "3" not in [one["name"] for one in admin.get("/users").json()]
    trail = [one for one in admin.get("/audit").json() if one["details"].get("issuer") == provider.issuer]
    assert [(one["action"], one["subject_name"]) for one in trail] == [
        *(("login-refused", name) for name in ("3", "admin (2)")),
        *(("logged-in", f"admin ({number})") for number in (2, 3, 2)),
    ]


@on_sqlite
def test_an_answer_serves_once_in_its_own_browser_and_leads_only_to_this_server(with_users, provider):
    browser = served(with_users, provider)
    provider.set_user("4", groups=["north"])
    paths = {"/runs?a=%2F": "/runs?a=%2F"} | dict.fromkeys(
        ("//a.invalid", "/\\a.invalid", "/\t/a", "http://a"), "/"
    )
    tabs = {wanted: callback_for(browser, "4", wanted) for wanted in paths}
    for wanted, callback in tabs.items():
        assert browser.another().get(callback, follow_redirects=False).status_code == 401
        assert browser.get(callback, follow_redirects=False).headers["Location"] == paths[wanted]
        assert browser.get(callback, follow_redirects=False).status_code == 401


@on_sqlite
def test_groups_may_be_nested_or_too_many_and_the_provider_must_be_the_one_named(with_users, provider):
    nested = served(with_users, provider, oidc_groups_claim="realm_access.roles")
    assert who(sign_on(nested, provider, "5", realm_access={"roles": [7, "a\0", "it"]})) == ("5", "admin")
    crowded = sign_on(served(with_users, provider), provider, "6", _claim_names={"groups": "src1"})
    assert "too many groups" in crowded.answer.text

    public = "https://bridges.invalid/api/v1/login/oidc/callback"
    start = served(with_users, provider, oidc_redirect_url=public).get("/login/oidc", follow_redirects=False)
    assert httpx2.URL(start.headers["Location"]).params["redirect_uri"] == public
    assert "Secure" in start.headers["Set-Cookie"]
    assert (
        served(with_users, provider, oidc_issuer=f"{provider.issuer}/a").get("/login/oidc").status_code == 503
    )
    assert "no single sign-on" in Api(with_users).get("/login/oidc").text


@pytest.mark.parametrize(
    "fault",
    [
        {"oidc_issuer": "http://login.invalid"},
        {"oidc_client_id": ""},
        {"oidc_scopes": "profile"},
        {"oidc_redirect_url": "https://bridges.invalid/"},
        dict.fromkeys(("oidc_admin_groups", "oidc_planner_groups", "oidc_viewer_groups"), ""),
    ],
)
def test_a_bad_setting_is_named(provider, fault):
    with pytest.raises(InputError, match=f"^TABLIER_{next(iter(fault)).upper()}: "):
        settings_of(provider, **fault)
