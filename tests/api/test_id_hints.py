"""A state's own number for a bridge leads to its id, wherever one is typed."""

import pytest

from tests.inventory.made_up import nbi_rows


@pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)
def test_a_refused_id_comes_with_the_one_that_was_meant(api):
    numbers = ("  1001 279 ", "000001494016", "21001 279")
    inventory = api.inventory(nbi_rows(*({"STRUCTURE_NUMBER_008": number} for number in numbers)))
    work = {"bridge": "1001 279", "year": 1, "treatment": "Replace"}
    answers = [
        api.get(f"/inventories/{inventory}/bridges/1001279"),
        api.post("/runs", json={"kind": "inspection", "inventory_id": inventory, "bridge": "1001 279"}),
        api.post("/runs", json={"kind": "programme", "inventory_id": inventory, "committed": [work]}),
        api.post("/logs", json={"name": "a", "run_id": "a", "inventory_id": inventory, "bridge": "1001 279"}),
    ]

    assert [one.json()["detail"].endswith("Did you mean “10-1001 279”?") for one in answers] == [True] * 4
    assert "“10-000001494016”?" in api.get(f"/inventories/{inventory}/bridges/1494016").text
    assert "Did you mean" not in api.get(f"/inventories/{inventory}/bridges/279").text
