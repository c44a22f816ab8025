from functools import partial

import pytest
from playwright.sync_api import expect

from tests.support.chromium import chromium

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def new_page(browser):
    """Pages that fail the test on a console error, or on a request for anything but the server."""
    contexts, faults = [], []

    def on_console(refusals, message):
        # The browser logs every refusal of the API, and some tests ask for one.
        if message.type == "error" and not any(f"status of {code}" in message.text for code in refusals):
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "blob:", "data:")):
            faults.append(request.url)

    def open_page(refusals=(422,), **options):
        contexts.append(browser.new_context(viewport={"width": 1440, "height": 900}, **options))
        page = contexts[-1].new_page()
        page.on("console", partial(on_console, refusals))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", on_request)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()
