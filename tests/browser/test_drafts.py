"""Leaving a page by the menu keeps its unsaved changes."""

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import button, follow


def there_and_back(page, name):
    follow(page, "Help")
    expect(page.locator(".help")).to_be_visible()
    page.locator("#pages").get_by_role("link", name=name, exact=True).click()


def test_what_was_typed_or_tried_is_there_on_return_and_the_pages_own_link_clears_it(page, laptop):
    page.goto(f"{laptop.address}/assumptions?inventory=demo")
    page.get_by_label("Name of the office").fill("Half typed")
    steps.type_in_cell(page, "office_treatments", 0, "name", "Washing")
    there_and_back(page, "Assumptions")
    expect(page.get_by_label("Name of the office")).to_have_value("Half typed")
    expect(steps.cell(page, "office_treatments", 0, "name")).to_have_text("Washing")
    follow(page, "Assumptions")
    expect(page.get_by_label("Name of the office")).to_have_value("")

    follow(page, "Budget")
    expect(steps.headline(page)).to_contain_text("With €220M")
    page.get_by_role("button", name="−20 %").click()
    expect(steps.headline(page)).to_contain_text("With €176M")
    expect(page.locator("[aria-busy]")).to_have_count(0)
    there_and_back(page, "Budget")
    expect(steps.headline(page)).to_contain_text("With €176M")

    follow(page, "Corrosion")
    expect(steps.headline(page)).to_contain_text("€490 a year")
    page.get_by_label("Coating life (years)").fill("5")
    button(page, "Work it out again").click()
    expect(steps.headline(page)).not_to_contain_text("€490 a year")
    expect(steps.headline(page)).to_contain_text("a year")
    page.get_by_label("Cost of a failure").fill("1M")
    there_and_back(page, "Corrosion")
    expect(page.get_by_label("Coating life (years)")).to_have_value("5")
    expect(page.get_by_label("Cost of a failure")).to_have_value("1M")
