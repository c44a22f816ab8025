"""A state's server under a prefix: single sign-on, a county's members, and a webhook across a restart."""

import time

import pytest
from playwright.sync_api import expect
from standardwebhooks import Webhook

from tests.browser.steps import button, pick
from tests.browser.test_accounts import from_the_menu, log_in
from tests.support import processes
from tests.support.processes import wait_for
from tests.support.provider import Provider, new_key
from tests.support.receiver import Receiver


def sign_on(page, subject):
    page.get_by_role("link", name="Log in with your work account").click()
    page.get_by_placeholder("sub").fill(subject)
    button(page, "Authorize").click()


@pytest.fixture
def state(tmp_path):
    processes.tablier("user", "add", "rescue", "--data-dir", tmp_path / "data").check_returncode()
    with Provider() as provider:
        provider.set_user("ann", preferred_username="<i>Ann</i>", groups=["it", "north"])
        own = {"TABLIER_URL_PREFIX": "/roads", "TABLIER_WEBHOOK_HOSTS": "127.0.0.1"}
        with processes.Server(tmp_path, "--demo", **provider.settings, **own) as server:
            yield provider, server
            assert "Traceback" not in server.output


def test_only_a_sound_token_logs_in_and_its_admin_sets_up_a_county_and_a_webhook(state, new_page):
    (provider, server), page = state, new_page((401, 403, 503))
    page.goto(f"{server.address}/login")

    def assert_refused(reason):
        expect(page.locator("main")).to_contain_text(reason)
        assert page.request.get(f"{server.address}/api/v1/me").status == 401
        page.get_by_role("link", name="Back to the login page").click()

    page.get_by_role("link", name="Log in with your work account").click()
    page.wait_for_url(f"{provider.issuer}/**")
    page.goto(page.url.replace("state=", "state=x"))
    page.get_by_placeholder("sub").fill("ann")
    button(page, "Authorize").click()
    assert_refused("not started in this browser")
    for provider.claims in (
        {"nonce": "x"},
        {"aud": "other"},
        {"iss": "other"},
        {"exp": int(time.time()) - 90},
    ):
        sign_on(page, "ann")
        assert_refused("could not be verified")
        assert f"'{next(iter(provider.claims))}'" in server.output or "Expired" in server.output
    provider.claims, provider.published_key, provider.signing_key = {}, new_key("next"), new_key("next")
    sign_on(page, "ann")
    assert_refused("could not be verified")
    assert "BadSignature" in server.output
    provider.signing_key = provider.published_key  # from here on, the key has been rotated
    sign_on(page, "nobody")
    assert_refused("None of your groups")

    page.goto(f"{server.address}/admin?inventory=demo&tab=members")
    sign_on(page, "ann")
    pick(page, "Kind", "Group")
    page.get_by_role("textbox", name="Name").fill("north")
    page.keyboard.press("Tab")
    button(page, "Add").click()
    expect(page.locator("#members")).to_contain_text("north")

    with Receiver(500) as receiver:
        page.get_by_role("tab", name="Webhooks").click()
        page.get_by_label("System that will be told").fill("<b>GIS</b>")
        page.get_by_label("Address").fill(receiver.url)
        button(page, "Add").click()
        secret = page.locator(".secret code").inner_text()
        page.get_by_role("link", name="<b>GIS</b>").click()
        button(page, "Send a test").click()
        expect(page.locator("#deliveries")).to_contain_text("The receiver answered 500")
        page.goto("about:blank")
        server.kill()
        receiver.status, receiver.requests = 204, []
        server.start()
        body, headers = wait_for(lambda: receiver.requests, "the next attempt")[0]
    assert Webhook(secret).verify(body, headers)["type"] == "ping"

    page.goto(f"{server.address}/admin?tab=audit")
    expect(page.locator("#audit")).to_contain_text("<i>ann</i>")
    expect(page.locator("#audit")).to_contain_text("Refused: no group has a role")
    from_the_menu(page, "Log out")
    provider.stop()
    page.get_by_role("link", name="Log in with your work account").click()
    assert_refused("Single sign-on is not available")
    page.get_by_text("Use a local account").click()
    log_in(page, "rescue")
    expect(page.get_by_label("Your account")).to_have_text("R")
