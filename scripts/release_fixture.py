"""Makes the fixture of a release: a small store of made-up data, and that release's openapi.json.

Run it on the released commit, and commit the folder: python scripts/release_fixture.py tests/releases/v007
Then raise `tablier.__version__`.
"""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import httpx2

USER, PASSWORD = "chief", "a few words will do"
_TABLIER = [sys.executable, "-m", "tablier"]
_RATINGS = ["1", "2", "2E", "3", "3U"]
# A plan that leaves out its first year would answer differently next year.
_PLAN = {"start_year": 2027}
_SCENARIOS: list[dict[str, Any]] = [
    {"kind": "deterioration", "name": "Ageing", "group_by": "material", "resamples": 5},
    {
        "kind": "fleet",
        "name": "Least budget",
        "years": 8,
        "objective": "least-budget",
        "weight_by": "deck-area",
        "limits": [{"states": ["3", "3U"], "max": 0.2}],
        "analyses": ["bands", "limit-prices"],
        **_PLAN,
    },
    {
        "kind": "programme",
        "name": "Works",
        "years": 4,
        "budget": {"per_year": 200_000},
        "envelopes": [{"name": "Nord", "per_year": 90_000, "scope": {"where": {"district": "Nord"}}}],
        "pinned": [{"bridge": "B-01", "year": 2, "treatment": "2E → 2"}],
        "first": {"states": ["3U"]},
        **_PLAN,
    },
    {"kind": "inspection", "name": "Looks", "years": 3, "sequence": ["inspect", "treat"], **_PLAN},
    {"kind": "corrosion", "name": "Girder", "preset": "girder-end", "grid_points": 10, "paths": 1000},
    {"kind": "fleet", "name": "Our budget", "assumptions": "saved", "analyses": ["curve"]},
    {"kind": "programme", "name": "Our programme", "assumptions": "saved"},
]
_ASSUMPTIONS = {
    "office": "Made-up Roads",
    "budget": {"per_year": 900_000},
    "price_factor": 1.2,
    "discount_rate": 0.03,
    "years": 6,
    **_PLAN,
}


def made_up_history() -> bytes:
    """Write sixty invented bridges, with five visits each, as CSV."""
    draw = random.Random(0)
    lines = ["id,name,date,iqoa,deck_area_m2,year_built,material,district,traffic"]
    for number in range(1, 61):
        state = draw.choice([0, 0, 1, 1, 2])
        material, district = draw.choice(["Steel", "Concrete"]), draw.choice(["Nord", "Sud"])
        details = f"{draw.randint(40, 900)},{draw.randint(1930, 2005)},{material},{district},{number * 90}"
        for year in range(2012, 2025, 3):
            lines.append(f"B-{number:02d},Pont inventé {number},{year}-05-14,{_RATINGS[state]},{details}")
            state = min(state + (draw.random() < 0.3), 4)
    return "\n".join(lines).encode()


def fill(api: httpx2.Client) -> None:
    """Store two revisions, a scenario and a run of every kind, a saved matrix, assumptions and a log."""

    def post(path: str, **request: Any) -> Any:
        return api.post(path, **request).raise_for_status().json()

    def finished(run_id: str) -> str:
        api.get(f"/runs/{run_id}/events")  # it returns when the run has ended
        run = api.get(f"/runs/{run_id}").json()
        if run["status"] != "done":
            sys.exit(f"A run failed: {run['problems']}")
        return run_id

    inventory = post("/inventories", files={"files": ("made-up.csv", made_up_history())})
    finished(inventory["run_id"])
    stock = f"/inventories/{inventory['id']}"
    visit = {
        "id": "B-01",
        "extra": {"Owner": "Town"},
        "inspections": [{"date": "2025-06-02", "rating": "2E"}],
    }
    post(f"{stock}/bridges", json={"bridges": [visit]})
    post(f"{stock}/filters", json={"name": "Nord", "where": {"district": "Nord"}})
    api.put(f"{stock}/assumptions", json={"version": 0, "assumptions": _ASSUMPTIONS}).raise_for_status()
    runs = {}
    for study in _SCENARIOS:
        scenario = post("/scenarios", json=study | {"inventory_id": inventory["id"]})
        runs[study["kind"]] = run_id = finished(post(f"/scenarios/{scenario['id']}/runs")["id"])
        if study["kind"] == "deterioration":
            post(f"{stock}/matrices", json={"name": "Learnt", "run_id": run_id, "is_default": True})
    history = [{"date": "2026-01-01", "environment": "Joint leaking", "loss_mm": 0.4}]
    post("/logs", json={"name": "North end", "run_id": runs["corrosion"], "question": {"history": history}})


@contextmanager
def serving(folder: Path, environment: dict[str, str]) -> Iterator[httpx2.Client]:
    """Start a server on this folder, and give a client that is logged in to it."""
    log = folder / "server.log"
    with log.open("w") as output:
        command = [*_TABLIER, "serve", "--port", "0"]
        server = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
    try:
        while not (address := re.search(r"http://\S+", log.read_text())):
            if server.poll() is not None:
                sys.exit(log.read_text())
            time.sleep(0.1)
        with httpx2.Client(base_url=f"{address[0]}/api/v1", timeout=120, trust_env=False) as api:
            login = api.post("/login", json={"name": USER, "password": PASSWORD}).raise_for_status()
            api.headers["X-CSRF-Token"] = login.json()["csrf_token"]
            yield api
            api.post("/logout")
    finally:
        server.terminate()
        server.wait()


def main(target: Path) -> None:
    target.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder:
        environment = {name: value for name, value in os.environ.items() if not name.startswith("TABLIER_")}
        environment["TABLIER_DATA_DIR"] = folder
        subprocess.run([*_TABLIER, "user", "add", USER], input=PASSWORD.encode(), env=environment, check=True)
        with serving(Path(folder), environment) as api:
            fill(api)
            (target / "openapi.json").write_text(json.dumps(api.get("/openapi.json").json()) + "\n")
        subprocess.run([*_TABLIER, "backup", str(target / "store.sqlite3")], env=environment, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
