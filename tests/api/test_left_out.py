"""Retired bridges and skipped rows, through the store."""

from tablier.store import inventories
from tests.inventory.made_up import edition


def added(api, stock, content, **options):
    api.post(f"{stock}/revisions", files={"files": ("later.txt", content)}, data=options).raise_for_status()
    api.work()
    inventories._recent.clear()
    return api.get(stock).json()["summary"]


def ids(api, route):
    return [bridge["id"] for bridge in api.get(route).json()["bridges"]]


def test_a_retired_bridge_is_stored_listed_and_put_back(api):
    stock = f"/inventories/{api.inventory(edition(2012, range(30), poor=[4]))}"
    assert added(api, stock, edition(2024, set(range(30)) - {4, 17}))["retired"] == 2
    assert ids(api, f"{stock}/retired") == ["10-B004", "10-B017"]
    assert (len(ids(api, f"{stock}/bridges")), ids(api, f"{stock}/unseen")) == (28, [])
    assert "is retired" in api.get(f"{stock}/bridges/10-B004").json()["detail"]

    api.post(f"{stock}/bridges", json={"bridges": [{"id": "10-B001", "name": "Mill"}]}).raise_for_status()
    assert api.post(f"{stock}/retired?revision=2", json={"reinstate": "all"}).status_code == 409
    assert api.post(f"{stock}/retired", json={"retire": ["X"]}).json()["problems"][0]["field"] == "retire"
    changes = api.post(f"{stock}/retired", json={"reinstate": ["10-B004"]}).json()["changes"]
    assert (changes["bridges_reinstated"], api.get(f"{stock}/bridges/10-B004").json()["state"]) == (1, "3")
    api.post(f"{stock}/revisions/2/restore").raise_for_status()
    assert api.get(stock).json()["summary"]["retired"] == 2


def test_a_stored_history_is_offered_its_lost_bridges_and_not_changed(api):
    stock = f"/inventories/{api.inventory(edition(2012, range(30)))}"
    assert added(api, stock, edition(2024, set(range(30)) - {4}), absent="keep")["bridges"] == 30
    assert ids(api, f"{stock}/unseen") == ["10-B004"]
    assert api.post(f"{stock}/retired", json={"retire": "unseen"}).json()["changes"]["bridges_retired"] == 1
    assert ids(api, f"{stock}/unseen") == []


def test_skipped_rows_outlive_their_import_until_they_are_mended_or_dismissed(api):
    stock = "/inventories/" + api.inventory(b"id,nbi\nA,7\nB,oops\nC,oops\nD,8\nE,7\n")
    assert added(api, stock, b"id,nbi\nF,7\n")["skipped"] == 2
    api.post(
        f"{stock}/bridges", json={"bridges": [{"id": "B", "inspections": [{"date": "2024", "rating": 2}]}]}
    )
    assert api.get(f"{stock}/skipped").json()["rows"] == [{"id": "C", "file": "county.txt", "line": 4}]
    api.delete(f"{stock}/skipped").raise_for_status()
    assert api.get(stock).json()["summary"]["skipped"] == 0


def test_a_search_of_the_programme_says_that_a_bridges_row_was_skipped(api):
    stock = api.inventory(b"id,nbi,area m2\nA1,7,90\nB2,oops,90\nC3,4,90\nD4,8,90\n")
    run = api.finished_run({"kind": "programme", "years": 2, "inventory_id": stock})
    said = api.get(f"/runs/{run}/unlisted", params={"search": "b2"}).json()["no_match"]
    assert said == "B2: Its row could not be read: county.txt, line 3."
