"""A part's reward is typed and drawn, and its measurements give a date."""

from playwright.sync_api import expect

from tests.browser import steps
from tests.browser.steps import button, headline, pick


def test_a_bridges_part_is_monitored_and_its_log_follows_a_new_reward(page, laptop):
    page.goto(f"{laptop.address}/bridges?inventory=demo&bridge=OA-0002")
    page.get_by_role("link", name="Monitor corrosion").click()
    expect(headline(page)).to_contain_text("With 95 % confidence")
    expect(page.locator(".notes").first).to_contain_text("illustrative")
    for count, (day, loss) in enumerate([("2090-03-01", "1.1"), ("2091-03-01", "1.17")], 1):
        if count == 1:
            pick(page, "Environment", "Enters: Joint leaking")
        page.get_by_label("Date").fill(day)
        page.get_by_role("textbox", name="Loss (mm)").fill(loss)
        button(page, "Record it").click()
        expect(page.locator("#table-history tbody tr")).to_have_count(count)
    expect(page.locator("#table-history")).to_contain_text("From two measurements")
    expect(page.locator(".advice")).to_contain_text("2094, unless the environment changes first")

    page.get_by_label("Scenario name").fill("Girder end")
    button(page, "Save").click()
    expect(page.locator(".passing")).to_contain_text("was saved")
    expect(page.locator("#table-history tbody tr")).to_have_count(2)

    page.locator("summary", has_text="Reward").click()
    steps.cell(page, "reward_rows", 2, "loss").dblclick()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("1.15")
    page.wait_for_function("document.querySelector('#typed-reward .js-plotly-plot').data[0].x.includes(1.15)")
    page.keyboard.press("Enter")
    button(page, "Work it out again").click()
    expect(page.locator(".advice")).to_have_text("Intervene now.")
    page.goto(f"{laptop.address}/bridges?inventory=demo&bridge=OA-0002")
    expect(page.locator("#bridge-logs")).to_contain_text("Intervene")
