"""Elements through the store: a bridge's surveys, the needs, and rules on treatments."""

import io
import json

import openpyxl
import pytest

from tablier.store import inventories
from tests.inventory.made_up import element_xml, nbi_rows

BRIDGES = nbi_rows(*({"STRUCTURE_NUMBER_008": f"MU 0000{n}", "DECK_COND_058": 4} for n in (1, 2, 3)))


def surveyed(api):
    stock = f"/inventories/{api.inventory(BRIDGES)}"
    api.post(f"{stock}/revisions", files={"files": ("2024.xml", element_xml())}).raise_for_status()
    api.work()
    inventories._recent.clear()
    return stock


def test_needs_are_priced_by_the_assumptions_and_elements_outlive_a_correction(api):
    stock = surveyed(api)
    api.post(f"{stock}/bridges", json={"bridges": [{"id": "10-MU 00001", "name": "Mill"}]}).raise_for_status()
    found = api.get(f"{stock}/elements", params={"bridge": "10-MU 00002"}).json()
    assert (found["surveys"][0]["health_index"], len(found["disagreements"])) == (100, 1)

    def costs(**query):
        needs = api.get(f"{stock}/element-needs", params=query).json()["needs"]
        return {one["element"]: one["cost"] for one in needs}

    assert costs() == {12: 1000 * 50 + 400 * 110, 300: 40 * 150 + 20 * 600, 515: 1500 * 15}
    own = {"decks": {"cs3": 1, "cs4": 2}, "12": {"cs3": 10, "cs4": 20}, "joints": {"cs3": 100, "cs4": 0}}
    office = {"element_costs": own, "price_factor": 2}
    api.put(f"{stock}/assumptions", json={"version": 0, "assumptions": office}).raise_for_status()
    assert costs() == {12: 18_000, 300: 4000, 515: 45_000}
    assert costs(filter=json.dumps({"search": "00002"})) == {}
    assert "Joints, from – to 100; 0" in str(api.get(f"{stock}/assumptions/versions").json()[0]["changes"])
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{stock}/element-needs/export").content))
    assert 67_000 in [cell for row in book["Quantities to treat"].values for cell in row]
    slip = {"version": 1, "assumptions": {"element_costs": {"jonts": own["joints"]}}}
    assert "no element number" in api.put(f"{stock}/assumptions", json=slip).json()["detail"]

    api.post(f"{stock}/revisions/1/restore").raise_for_status()
    assert api.get(stock).json()["summary"]["elements"] is None


def test_two_people_may_price_different_elements_at_once(api):
    route = f"/inventories/{api.inventory(BRIDGES)}/assumptions"

    def save(version, **costs):
        priced = {key: {"cs3": cs3, "cs4": cs4} for key, (cs3, cs4) in costs.items()}
        return api.patch(route, json={"version": version, "assumptions": {"element_costs": priced}})

    save(0, joints=(1, 2)).raise_for_status()
    save(0, paint=(3, 4)).raise_for_status()
    assert save(0, paint=(5, 4)).status_code == 409
    assert save(1, joints=(1, 9)).json()["assumptions"]["element_costs"] == {
        "joints": {"cs3": 1, "cs4": 9},
        "paint": {"cs3": 3, "cs4": 4},
    }


@pytest.mark.parametrize("office", [{}, {"price_factor": 1.3, "project_factor": 2.1}, {"edition": 1}])
def test_a_rule_on_elements_changes_no_price_and_no_other_rule(api, office):
    stock = surveyed(api)
    saved = api.put(f"{stock}/assumptions", json={"version": 0, "assumptions": office}).json()

    def filled(**what_if):
        study = {"kind": "fleet", "assumptions": "saved", "inventory_id": stock.split("/")[-1]} | what_if
        found = api.post("/previews/study", json=study).raise_for_status().json()
        scopes = [one.pop("scope", None) for one in found["study"]["treatments"]]
        sources = {one["field"]: (one["source"], one["illustrative"]) for one in found["assumed"]}
        return found["study"], sources, sum(map(bool, scopes))

    def save(version, stated):
        change = {"version": version, "assumptions": stated}
        return api.patch(f"{stock}/assumptions", json=change).raise_for_status().json()["version"]

    what_ifs = [{}, {"components": {}}, {"component": "deck"}]
    before = [filled(**one) for one in what_ifs]
    stated = api.get(f"{stock}/elements/view").json()["stated"]
    replacement = next(one for one in stated["treatments"] if one["name"] == "Replacement")
    replacement["scope"] = {"where": {"health_index": {"max": 80}}}
    version = save(saved["version"], stated)
    assert [filled(**one) for one in what_ifs] == [(study, sources, 1) for study, sources, _none in before]

    replacement["cost_per_m2"] += 1
    save(version, stated)
    assert filled()[1]["treatments"] == ("assumptions", False)
