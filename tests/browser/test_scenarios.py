"""Saved scenarios, and the Compare page."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import button, enter, open_budget, traces
from tests.inventory.made_up import nbi_file
from tests.support import studies
from tests.support.processes import wait_for


@pytest.fixture
def inventory(laptop):
    """One for each test, so that it sees only its own scenarios."""
    created = laptop.api.post("/inventories", files={"files": ("own.txt", nbi_file())}).json()
    wait_for(lambda: laptop.api.get(f"/inventories/{created['id']}").json()["status"] == "done", "the import")
    return created["id"]


def saved(laptop, inventory, name, **changes):
    body = studies.LEAST_BUDGET | {"name": name, "inventory_id": inventory} | changes
    return laptop.api.post("/scenarios", json=body).raise_for_status().json()["id"]


def test_a_scenario_is_saved_renamed_copied_deleted_exported_and_imported(page, laptop, inventory):
    open_budget(page, laptop, f"inventory={inventory}")
    button(page, "Save").click()
    expect(page.get_by_text("Give the scenario a name first.")).to_be_visible()
    page.fill("#scenario-name", "First")
    page.get_by_role("textbox", name="Horizon (years)").fill("15")  # and straight to Save
    button(page, "Save").click()
    expect(page.locator("#keeping-message")).to_contain_text("“First” was saved.")

    page.get_by_role("link", name="Scenarios").click()
    names = page.locator("#scenarios tbody td:first-child")
    button(page, "Rename").click()
    expect(page.locator("#new-name")).to_have_value("First")
    enter(page, "Name", "<Base>")
    expect(names).to_have_text(["<Base>"])
    button(page, "Copy").click()
    expect(names).to_have_text(["<Base>", "<Base> (copy)"])
    button(page, "Delete").first.click()
    expect(names).to_have_text(["<Base> (copy)"])
    button(page, "Undo").click()
    expect(names).to_have_text(["<Base>", "<Base> (copy)"])

    name, content = steps.downloaded(page, page.get_by_role("link", name="Export").first.click)
    assert (name, json.loads(content)["years"]) == ("Base.json", 15)
    steps.drop(page, "bad.json", content.replace(b'"years"', b'"yaers"'))
    expect(page.locator("#scenario-message")).to_contain_text("bad.json, yaers: There is no such field")
    steps.drop(page, name, content)
    expect(names).to_have_count(3)
    names.last.get_by_role("link").click()
    expect(page.locator("#table-years tbody tr")).to_have_count(15)


def test_two_people_do_not_overwrite_each_other(new_page, laptop, inventory):
    scenario = saved(laptop, inventory, "Shared")
    first, second = new_page(), new_page()
    for page, years in ((first, 11), (second, 12)):
        open_budget(page, laptop, f"scenario={scenario}")
        enter(page, "Horizon (years)", str(years))
        expect(page.locator("#table-years tbody tr")).to_have_count(years)
    button(first, "Save").click()
    expect(first.locator("#keeping-message")).to_contain_text("was saved")

    second.reload()  # which must not pass for having seen the other's change
    button(second, "Save").click()
    expect(second.locator("#keeping-message")).to_contain_text("Someone else changed “Shared”")
    assert laptop.api.get(f"/scenarios/{scenario}").json()["study"]["years"] == 11
    button(second, "Save as new").click()
    expect(second.locator("#keeping-message")).to_contain_text("was saved")


def test_the_demo_scenarios_are_compared_and_presented(page, laptop):
    page.goto(f"{laptop.address}/compare?inventory=demo")
    figures = page.locator("#table-figures")
    expect(figures).to_contain_text("Hold today’s condition (baseline)")
    assert len(traces(page, "cost")) == len(traces(page, "condition")) == 3
    expect(page.locator("#table-differences")).to_contain_text("Yearly budget")
    expect(page.locator("#table-differences")).not_to_contain_text("Discount rate")

    steps.choose(page, "baseline", "20 % less money")
    expect(figures).to_contain_text("20 % less money (baseline)")
    page.reload()
    expect(figures).to_contain_text("20 % less money (baseline)")

    page.get_by_role("link", name="Present").click()
    expect(page.locator(".slide")).to_have_count(4)
    page.keyboard.press("ArrowRight")
    expect(page.locator("#chart-cost")).to_be_in_viewport()
    page.keyboard.press("Escape")
    expect(page.locator(".slide")).to_have_count(0)


def test_six_scenarios_with_long_names_fit_their_slides(page, laptop, inventory):
    name = "A scenario with one of those long names that offices give, variant"
    chosen = [saved(laptop, inventory, f"{name} {years}", years=years) for years in range(5, 11)]
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(f"{laptop.address}/compare?inventory={inventory}&scenarios={','.join(chosen)}")
    page.locator("#table-figures").wait_for()
    page.goto(f"{page.url}&present=1")
    expect(page.locator("#table-figures tr").last.locator("td").nth(-2)).to_be_in_viewport(ratio=1)
    expect(steps.chart(page, "cost")).to_contain_text("variant 10")


def test_a_comparison_says_when_its_inventory_has_changed(page, laptop, inventory):
    for years in (10, 15):
        saved(laptop, inventory, f"{years} years", years=years)
    page.goto(f"{laptop.address}/compare?inventory={inventory}")
    before = page.locator("#table-figures").inner_text()
    link = page.url

    steps.follow(page, "Import")
    steps.drop(page, "more.txt", nbi_file(200, seed=1))
    page.get_by_text("Added to own").click()
    expect(page.locator("#table-changes")).to_be_visible()
    steps.confirm_import(page)
    page.goto(link)
    expect(page.locator(".notes")).to_contain_text("The inventory “own” has changed since")
    assert page.locator("#table-figures").inner_text() == before

    page.get_by_role("link", name="Work them out again").click()
    expect(page.locator(".notes")).not_to_contain_text("has changed since")
    expect(page.locator("#table-figures")).not_to_have_text(before, use_inner_text=True)


def test_the_printable_report_draws_itself_offline(new_page, laptop, tmp_path):
    body = studies.PAPER | {"name": "</script><b>x", "analyses": studies.ANALYSES}
    report = tmp_path / "report.html"
    report.write_bytes(laptop.api.post("/previews/export?format=html", json=body).content)
    page = new_page(offline=True)
    page.goto(report.as_uri())
    expect(page.locator("h1")).to_have_text("</script><b>x")
    expect(page.locator(".chart.js-plotly-plot")).to_have_count(10)
    assert page.evaluate(
        "[...document.querySelectorAll('table')].every(t => t.offsetWidth <= document.body.offsetWidth)"
    )
