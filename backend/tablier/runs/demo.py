"""Puts the made-up stock and its three scenarios into a store."""

import math
from typing import Any

from sqlalchemy.orm import Session

from tablier.inventory.demo import demo_inventory
from tablier.inventory.model import Inventory
from tablier.inventory.summary import Summary, summarise
from tablier.store import inventories, scenarios
from tablier.store.scenarios import DEMO_ID, DEMO_NAMES
from tablier.store.tables import InventoryRow, find
from tablier.studies.kinds import run_study


def load_demo(session: Session) -> InventoryRow:
    """Once only, so that what users make of the demo's scenarios stays."""
    if row := find(session, InventoryRow, DEMO_ID):
        return row
    inventory = demo_inventory()
    summary = summarise(inventory)
    studies = _studies(inventory, summary)
    row = InventoryRow(id=DEMO_ID, name="Demo", made_up=True)
    session.add(row)
    session.flush()
    inventories.add_revision(session, row, inventory, summary, "import")
    for name, study in studies.items():
        scenarios.add(session, name, study, DEMO_ID)
    return row


def _studies(inventory: Inventory, summary: Summary) -> dict[str, dict[str, Any]]:
    poor = inventory.scale.states_in("poor")
    today = math.ceil(100 * sum(summary.states[state] for state in poor) / summary.bridges) / 100
    common = {"kind": "fleet", "years": 20, "discount_rate": 0.04}
    hold = common | {
        "objective": "least-budget",
        "limits": [{"states": poor, "max": today}],
        "closing_condition": "no-worse",
    }
    needed = run_study(hold, inventory).model_dump()["least_budget"]

    def with_money(factor: float) -> dict[str, Any]:
        return common | {"objective": "best-condition", "budget": {"per_year": round(factor * needed, -5)}}

    return dict(zip(DEMO_NAMES, (hold, with_money(0.8), with_money(1.5)), strict=True))
