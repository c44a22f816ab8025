"""An office moves to the second edition, writes a rule, and finds both in its programme."""

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import button, follow
from tests.support.offices import us_file_with_facts
from tests.support.runs import reach

FACTS = "It has any of these facts"


def add_choice(page, label, option):
    box = page.get_by_role("textbox", name=label, exact=True)
    box.focus()
    box.press("Space")
    page.get_by_role("option", name=option, exact=True).click()
    page.get_by_role("dialog").get_by_role("heading").click()  # closes the list


def test_a_move_and_a_new_rule_reach_the_programme(page, laptop):
    created = laptop.api.post("/inventories", files={"files": ("facts.csv", us_file_with_facts())}).json()
    reach(laptop, created["run_id"], "done")
    office = {"edition": 1, "price_factor": 1.3, "budget": {"per_year": 6e6}}
    laptop.api.put(f"/inventories/{created['id']}/assumptions", json={"version": 0, "assumptions": office})
    page.goto(f"{laptop.address}/assumptions?inventory={created['id']}")
    expect(page.locator("#edition-needs dd")).to_contain_text(["$", "$"])
    expect(page.locator(".edition")).to_contain_text("Your price level of 1.3 is dropped")
    button(page, "Move to the second edition").click()
    expect(page.locator("#assumption-versions")).to_contain_text("Moved from edition 1")
    expect(page.locator(".edition")).to_have_count(0)

    page.locator("#rules tr", has_text="is a slab or a frame").get_by_role("button", name="Edit").click()
    add_choice(page, FACTS, "is historic (not in the inventory)")
    button(page, "Put it in the list").click()
    expect(page.locator("#rule-problem")).to_contain_text("No column of the inventory tells “Historic”")
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    button(page, "Add a rule").click()
    expect(page.get_by_role("dialog", name="Add a rule")).to_be_visible()
    add_choice(page, "Keep these treatments", "Deck overlay")
    add_choice(page, FACTS, "is movable")
    button(page, "Put it in the list").click()
    expect(page.locator("#rules")).to_contain_text("Not on a bridge that is movable.")
    page.locator("#rules tr", has_text="is a slab or a frame").get_by_role("button", name="Remove").click()
    expect(page.locator("#rules")).not_to_contain_text("slab")
    steps.type_in_cell(page, "office_treatments", 0, "name", "<b>Riprap</b>")
    expect(page.locator("#rules")).to_contain_text("<b>Riprap</b>")
    button(page, "Save").click()
    latest = page.locator("#assumption-versions tbody tr").first
    expect(latest).to_contain_text("Rule added to Deck overlay: “Not on a bridge that is movable”")
    expect(latest).to_contain_text("Rule removed from Deck replacement: “Not on a bridge that is a slab")

    follow(page, "Work programme")
    expect(page.locator("#works tr", has_text="LIFT")).to_contain_text("Special estimate")
    old = page.locator("#works tr", has_text="OLD")
    expect(old.locator(".range")).to_contain_text(" to $")
    year = old.locator("td").nth(2).inner_text()
    old.get_by_role("button", name="Move").click()
    expect(page.get_by_text("Its lead years rule out an earlier one.")).to_be_visible()
    page.click("#decided-year")
    expect(page.get_by_role("option")).to_have_text([year])
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    page.get_by_role("tab", name="Interim measures").click()
    expect(page.locator("#table-interim")).to_contain_text(f"Replacement in {year}")
