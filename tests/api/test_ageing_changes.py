"""A result says when its ageing model is no longer that of the one before."""

import pytest

pytestmark = pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)


def ratings(year, rating, bridges):
    return ("id,date,nbi\n" + "".join(f"B{n},{year}-05-01,{rating}\n" for n in bridges)).encode()


@pytest.mark.parametrize(
    "study",
    [
        {"kind": "deterioration", "model": "recommended", "resamples": 0},
        {"kind": "fleet", "assumptions": "saved", "years": 2},
    ],
)
def test_a_round_of_inspections_is_said_to_change_the_model_and_one_visit_is_not(api, study):
    stock = api.inventory(ratings(2022, 6, range(40)))

    def changes_after(content):
        if content:
            api.post(
                f"/inventories/{stock}/revisions", files={"files": ("more.csv", content)}
            ).raise_for_status()
            api.work()
        run = api.post("/runs", json=study | {"inventory_id": stock}).raise_for_status().json()
        api.work()
        notes = api.get(f"/runs/{run['id']}/view").json()["notes"]
        return [note["text"] for note in notes if "ageing model has changed" in note["text"]]

    assert changes_after(None) == []
    assert changes_after(ratings(2023, 5, [0])) == []
    (note,) = changes_after(ratings(2023, 5, range(1, 30)))
    assert "make 15 % of it, against 0.5 %" in " ".join(note.split())
    assert "turns poor after" in note
