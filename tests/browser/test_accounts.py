"""An admin sets a team up, and each member can do what their role allows."""

from playwright.sync_api import expect

from tests.browser.steps import button, headline, pick
from tests.support import processes
from tests.support.processes import PASSWORD
from tests.support.runs import reach, submit

OFFICE = "/inventories/demo/assumptions"


def log_in(page, name, password=PASSWORD):
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    button(page, "Log in").click()


def from_the_menu(page, entry):
    page.get_by_label("Your account").click()
    page.get_by_role("menuitem", name=entry).click()


def test_a_team_is_set_up_shares_a_comparison_and_is_held_to_its_roles(new_page, tmp_path):
    processes.tablier("user", "add", "chief", "--data-dir", tmp_path / "data").check_returncode()
    with processes.Server(tmp_path, "--demo") as server:
        refusals = (401, 404, 422)
        admin, viewer = new_page(refusals), new_page(refusals, locale="en")
        stranger = viewer  # before logging in
        admin.goto(f"{server.address}/compare?inventory=demo")
        log_in(admin, "chief", "not the password")
        expect(admin.get_by_role("alert")).to_contain_text("is wrong")
        log_in(admin, "chief")
        button(admin, "Share").click()
        button(admin, "Make a link").click()
        stranger.goto(admin.locator(".secret code").inner_text())
        stranger.wait_for_selector(".chart .main-svg")
        expect(stranger.locator("h1")).to_have_text("Comparison of scenarios")
        button(admin, "Revoke").click()
        admin.locator(".mantine-Popover-dropdown").get_by_role("button").click()
        expect(admin.locator("#share-list")).to_contain_text("No comparison is shared")
        expect(admin.locator(".secret")).to_have_count(0)
        assert stranger.reload().status == 404

        admin.goto(f"{server.address}/admin")
        admin.get_by_label("User name").fill("<i>Reader</i>")
        admin.get_by_label("First password").fill(PASSWORD)
        button(admin, "Add").click()
        expect(admin.locator("#users")).to_contain_text("<i>reader</i>")

        viewer.goto(f"{server.address}/login?next=//elsewhere.invalid")
        log_in(viewer, "<i>reader</i>")
        viewer.get_by_role("link", name="Compare").click()
        expect(viewer.locator("#table-figures")).to_be_visible()
        server.log_in("chief")
        trees = [
            submit(
                server, {"kind": "inspection", "assumptions": "saved", "inventory_id": "demo", "bridge": one}
            )
            for one in ("OA-0002", "OA-0003")
        ]
        for run_id in trees:
            reach(server, run_id, "done")
        viewer.get_by_role("link", name="Inspections").click()
        expect(viewer.locator("main")).to_contain_text("has not been worked out yet")
        viewer.goto(f"{server.address}/inspections?inventory=demo&bridge=OA-0002")
        expect(headline(viewer)).to_contain_text("OA-0002")
        viewer.get_by_role("link", name="Scenarios").click()
        expect(headline(viewer)).to_have_text("Saved scenarios")
        expect(button(viewer, "Delete")).to_have_count(0)
        # The button is only hidden: the callback behind it has no more rights than its user.
        viewer.locator("button", has_text="Delete").first.dispatch_event("click")
        expect(viewer.locator("#scenario-message")).to_contain_text("Only a planner")

        button(admin, "Log out everywhere").first.click()
        expect(admin.locator("#user-message")).to_contain_text("logged out")
        viewer.get_by_role("link", name="Runs").click()
        expect(viewer.locator("#logged-out")).to_be_visible()

        admin.get_by_role("tab", name="API tokens").click()
        admin.get_by_label("System that will use it").fill("Register")
        pick(admin, "Role", "Planner")
        button(admin, "Make a token").click()
        server.api.headers["Authorization"] = f"Bearer {admin.locator('.secret code').inner_text()}"
        server.api.delete("/inventories/demo/bridges/OA-0001").raise_for_status()
        change = {"version": server.api.get(OFFICE).json()["version"], "assumptions": {"years": 8}}
        server.api.patch(OFFICE, json=change).raise_for_status()
        admin.get_by_role("tab", name="Audit trail").click()
        expect(admin.locator("#audit tbody tr").first).to_contain_text("Horizon (years), from 10 to 8")
        expect(admin.locator("#audit tbody tr").nth(1)).to_contain_text("Bridge removed: OA-0001")

        admin.goto(f"{server.address}/api/v1/docs")
        admin.locator("#operations-runs-create_run .opblock-summary-control").click()
        expect(admin.locator("#operations-runs-create_run")).to_contain_text("Role: planner")
        admin.go_back()
        from_the_menu(admin, "Log out")
        expect(button(admin, "Log in")).to_be_visible()
    assert "Traceback" not in server.output
