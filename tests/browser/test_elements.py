"""The Elements page, and a bridge's elements."""

from playwright.sync_api import expect

from tests.browser.page_checks import cut_off, serious_faults
from tests.browser.steps import button, enter, follow, headline, pick
from tests.inventory.made_up import element_xml, nbi_file
from tests.support.runs import reach


def test_needs_are_priced_a_rule_is_kept_and_a_bridge_shows_its_elements(page, laptop):
    files = [("files", ("bridges.txt", nbi_file(5))), ("files", ("2024.xml", element_xml()))]
    inventory = laptop.api.post("/inventories", files=files).json()
    page.goto(f"{laptop.address}/import?inventory={inventory['id']}&run={inventory['run_id']}")
    page.get_by_role("link", name="See the stock").wait_for()
    follow(page, "Elements")
    expect(page.locator("#table-needs")).to_contain_text("Paint on steel")
    before = headline(page).inner_text()

    enter(page, "Joints, In state 4", "-5")
    button(page, "Save the unit costs").click()
    expect(page.get_by_text("Give a number of 0 or more.")).to_be_visible()
    enter(page, "Joints, In state 4", "50k")
    button(page, "Save the unit costs").click()
    expect(headline(page)).not_to_have_text(before)
    pick(page, "Treatment", "Deck overlay")
    pick(page, "Only where", "Decks and slabs in states 3 and 4 (%)")
    enter(page, "At least", "10")
    button(page, "Add the rule").click()
    expect(page.locator("#element-rules")).to_contain_text("Deck overlay")
    assert cut_off(page) + serious_faults(page) == []
    saved = laptop.api.get(f"/inventories/{inventory['id']}/assumptions").json()["assumptions"]
    assert saved["element_costs"] == {"joints": {"cs3": 150, "cs4": 50_000}}
    assert {"where": {"decks_cs34_percent": {"min": 10}}} in [one.get("scope") for one in saved["treatments"]]

    follow(page, "List the bridges by health index")
    expect(headline(page)).to_have_text("Bridges that match: 2 of 5.")
    follow(page, "10-MU 00001")
    expect(page.locator("#elements tbody tr").nth(1)).to_contain_text("1080 Delamination")
    expect(page.locator("#elements .state-bar").first.locator("i")).to_have_count(4)


def test_typed_unit_costs_outlast_a_rule_the_map_the_menu_and_a_clash(page, laptop):
    def saved():
        return laptop.api.get(office).json()["assumptions"]

    files = [("files", ("bridges.txt", nbi_file(5))), ("files", ("2024.xml", element_xml()))]
    inventory = laptop.api.post("/inventories", files=files).json()
    reach(laptop, inventory["run_id"], "done")
    office = f"/inventories/{inventory['id']}/assumptions"
    page.goto(f"{laptop.address}/elements?inventory={inventory['id']}")
    box = page.get_by_role("textbox", name="Joints, In state 4")
    box.fill("700")
    pick(page, "Treatment", "Deck overlay")
    pick(page, "Only where", "Health index")
    enter(page, "At most", "90")
    button(page, "Add the rule").click()
    expect(page.locator("#element-rules")).to_contain_text("Deck overlay")
    expect(box).to_have_value("700")
    button(page, "Remove").click()
    expect(page.locator("#element-rules")).to_have_count(0)
    expect(box).to_have_value("700")
    assert saved().keys() <= {"edition"}

    pick(page, "Colour the map by", "Decks and slabs in states 3 and 4 (%)")
    page.wait_for_url("**map=*")
    expect(page.locator("#page > div.leaving")).to_have_count(0)
    expect(box).to_have_value("700")
    follow(page, "Help")
    expect(page.locator(".help")).to_be_visible()
    page.locator("#pages").get_by_role("link", name="Elements").click()
    expect(box).to_have_value("700")

    theirs = {"element_costs": {"joints": {"cs3": 150, "cs4": 650}, "paint": {"cs3": 1, "cs4": 2}}}
    laptop.api.patch(office, json={"version": 2, "assumptions": theirs}).raise_for_status()
    button(page, "Save the unit costs").click()
    expect(page.locator("#unit-costs-problem")).to_contain_text("from 150; 650 to 150; 700")
    button(page, "Save, with my values").click()
    expect(page.get_by_text("Saved in the assumptions.")).to_be_visible()
    assert saved()["element_costs"] == theirs["element_costs"] | {"joints": {"cs3": 150, "cs4": 700}}
