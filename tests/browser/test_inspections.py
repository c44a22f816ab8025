"""From a bridge to its advice, and on through what is found."""

import re

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import button, headline


def record(page, option, result):
    page.locator("#walk tr").filter(has_text=option).get_by_role("button", name=f"{result} (").first.click()


def test_a_bridge_is_advised_and_its_walk_through_is_saved(page, laptop):
    page.goto(f"{laptop.address}/bridges?inventory=demo&bridge=OA-7128")
    page.locator("section").filter(has_text="Inspection advice").locator("a.button").first.click()
    expect(headline(page)).to_contain_text("OA-7128: Start with")
    expect(page.locator(".notes").first).to_contain_text("does not replace them")
    expect(page.locator("#chart-tree")).to_contain_text("in all")

    page.get_by_role("tab", name="Walk-through").click()
    record(page, "Testing", "3U")
    expect(page.locator("#table-history tbody tr")).to_have_count(1)
    record(page, "Testing", "1")
    expect(page.locator("#log-problem")).to_contain_text("holds “1” impossible")
    button(page, "Nothing more this year").click()
    expect(page.locator("#table-history tbody tr")).to_have_count(3)
    button(page, "Undo the last entry").click()
    expect(page.locator(".advice")).to_contain_text("“3U → 2”")
    page.get_by_label("Horizon (years)").fill("4")
    with page.expect_navigation(url=lambda url, before=page.url: url != before):
        button(page, "Work it out again").click()
    expect(page.locator("#page > .leaving")).to_have_count(0)
    expect(page.locator("#table-history tbody tr")).to_have_count(2)

    page.get_by_role("link", name="OA-7128").first.click()
    expect(page.locator("#advice")).to_contain_text("Start with")
    page.locator("#bridge-logs a").click()
    button(page, "Delete").click()
    button(page, "Undo").click()
    expect(page.locator("#table-history tbody tr")).to_have_count(2)


def test_accuracy_is_pasted_as_a_matrix_and_the_stock_is_ranked_within_a_budget(page, laptop):
    page.goto(f"{laptop.address}/inspections?inventory=demo&bridge=OA-0001")
    page.get_by_text("Inspections and accuracy").click()
    steps.paste(page, "inspection_rows", 3, "name", "Drone\t50")
    steps.paste(
        page, "result_rows", 0, "name", "Drone\tclear\t95\t90\t60\t20\t5\nDrone\tflagged\t5\t10\t40\t80\t90"
    )
    page.get_by_label("Horizon (years)").fill("3")
    button(page, "Work it out again").click()
    expect(page.locator("#study-problem")).to_contain_text("Drone, column 5: the chances add up to 95")
    steps.type_in_cell(page, "result_rows", 1, "state4", "95")
    page.get_by_label("Inspection budget").fill("100,000")
    page.get_by_label("Rank the whole stock").check()
    button(page, "Work it out again").click()
    expect(headline(page)).to_contain_text(re.compile(r"bridges this year, for €(99\.\d|100)k"))
    expect(page.locator("#ranking")).to_contain_text("Drone")
    page.locator("#ranking a").first.click()
    expect(page.locator("#table-what_if")).to_contain_text("Drone")
    page.get_by_role("tab", name="Fixed intervals").click()
    button(page, "Work it out").click()
    expect(page.locator("#table-intervals tbody tr")).to_have_count(16)
