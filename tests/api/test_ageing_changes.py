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


def test_a_preview_is_compared_with_the_revision_before_unless_its_ageing_was_chosen(api):
    stock = api.inventory(ratings(2022, 6, range(40)))
    api.post(f"/inventories/{stock}/revisions", files={"files": ("more.csv", ratings(2023, 5, range(30)))})
    api.work()
    study = {"kind": "fleet", "assumptions": "saved", "years": 2, "inventory_id": stock}
    learnt, chosen = (
        api.post("/previews?view=true", json=study | more).json()["view"]["notes"]
        for more in ({}, {"saved_matrix": "preset"})
    )
    assert "make 15 % of it, against 0 %" in " ".join(learnt[0]["text"].split())
    assert not any("has changed" in note["text"] for note in chosen)
