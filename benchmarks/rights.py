"""`crowd`, with rights on 200 inventories and without. Run with `python -m benchmarks.rights`.

The two take turns on one server, with the same requests, so that a drift of the machine falls on both.
"""

import statistics
import sys
from collections import defaultdict
from contextlib import closing

from sqlalchemy import delete, select, update

from benchmarks.crowd import actions_on, browse, logged_in_users, warm_up
from benchmarks.office import office
from benchmarks.timing import print_figure
from tablier.store.database import Database
from tablier.store.tables import InventoryRow, MemberRow, UserRow
from tests.support.studies import slow

COUNTIES, ROUNDS, SECONDS = 200, 4, 15
_IS_A_COUNTY = InventoryRow.id.startswith("county-")


def set_rights(database: Database, *, are_on: bool) -> None:
    """With rights, each user is a member of the demo and of four counties. Without, no county is listed."""
    with database.transaction() as session:
        session.execute(delete(MemberRow))
        session.execute(update(InventoryRow).where(_IS_A_COUNTY).values(archived=not are_on))
        if not are_on:
            return
        users = session.scalars(select(UserRow.id).filter_by(role="planner")).all()
        members = [("demo", "user", user) for user in users]
        for index, county in enumerate(session.scalars(select(InventoryRow.id).where(_IS_A_COUNTY)).all()):
            members += [
                (county, "user", users[index % len(users)]),
                (county, "group", county),
                (county, "group", "state"),
            ]
        session.add_all(
            MemberRow(inventory_id=inventory_id, kind=kind, holder=holder, name=holder, role="planner")
            for inventory_id, kind, holder in members
        )


def main(pause: float) -> None:
    timings, errors = defaultdict(list), []
    with (
        office() as team,
        team.worker(0),
        team.worker(1),
        closing(Database(team.settings["TABLIER_DATABASE_URL"])) as database,
    ):
        actions, users = actions_on(team), logged_in_users(team)
        with database.transaction() as session:
            # Older than the demo, which so stays the one that pages open on. None of their bridges is read.
            oldest = min(session.scalars(select(InventoryRow.created_at))).replace(year=2000)
            session.add_all(
                InventoryRow(
                    id=f"county-{index}", name=f"County {index}", made_up=True, revision=1, created_at=oldest
                )
                for index in range(COUNTIES)
            )
        warm_up(actions, users[0])
        team.queue(slow(6, 50), range(1000))
        for seed in range(ROUNDS):
            for are_on in (True, False) if seed % 2 else (False, True):
                set_rights(database, are_on=are_on)
                found, failed = browse(actions, users, pause, SECONDS, seed)
                errors += failed
                for kind, times in found.items():
                    timings[kind, are_on] += times
        assert not team.is_idle()
    for kind in actions:
        without, with_rights = (statistics.quantiles(timings[kind, are_on], n=20) for are_on in (False, True))
        for name, index in (("median", 9), ("95th percentile", 18)):
            label = f"{kind}, {name}: {with_rights[index] * 1000:.0f} ms over {without[index] * 1000:.0f} ms"
            print_figure(label, with_rights[index] / without[index], 1.1, "{:.2f}")
    print_figure(f"Errors {errors[0] if errors else ''}", len(errors), 0, "{}")


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 5)
