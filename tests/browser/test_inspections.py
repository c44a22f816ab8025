"""The inputs of the Inspections page, and the list of the stock."""

import re

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import button, headline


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
    expect(headline(page)).to_contain_text(re.compile(r"pay this year: for €(99\.\d|100)k"))
    page.locator("#ranking a").first.click()
    expect(page.locator("#table-what_if")).to_contain_text("Drone")
    page.get_by_role("tab", name="Fixed intervals").click()
    button(page, "Work it out").click()
    expect(page.locator("#table-intervals tbody tr")).to_have_count(16)


def test_the_walk_through_records_the_rating_that_was_clicked(page, laptop):
    """Browsers put the keys 1, 2 and 3 before 2E."""
    page.goto(f"{laptop.address}/inspections?inventory=demo&bridge=OA-0001&tab=log")
    visit, found = (
        page.locator("#walk tr").filter(has_text="Statutory"),
        page.locator("#table-history tbody tr"),
    )
    for rating in ("3", "2E"):
        visit.get_by_role("button", name=re.compile(rf"^{rating}\s\(")).click()
        expect(found.locator("th, td").nth(2)).to_have_text(rating)
        button(page, "Undo the last entry").click()
        expect(found).to_have_count(0)


def test_a_bridges_walk_through_is_reopened_and_alone_gives_its_advice(new_page, laptop):
    first, second = new_page(), new_page()
    for page in (first, second):
        page.goto(f"{laptop.address}/inspections?inventory=demo&bridge=OA-0004&tab=log")
        expect(button(page, "Nothing more this year")).to_be_visible()
    for page in (first, second):
        button(page, "Nothing more this year").click()
        expect(page.locator("#table-history tbody tr")).to_have_count(2)
    expect(second.get_by_role("alert")).to_contain_text("This log has changed elsewhere")
    advice = first.locator(".advice").inner_text()

    first.goto(f"{laptop.address}/bridges?inventory=demo&bridge=OA-0004")
    expect(first.locator("#advice")).to_have_text(advice)
    steps.follow(first, "See its decision tree")
    first.get_by_role("tab", name="Walk-through").click()
    expect(first.locator("#table-history tbody tr")).to_have_count(2)
    assert len(laptop.api.get("/logs?bridge=OA-0004").json()) == 1
