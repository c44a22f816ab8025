"""What the queue costs, how it scales, and what it survives. Run with `python -m benchmarks.queueing`."""

import random
import statistics
import time
from collections import Counter
from datetime import datetime

import psycopg

from benchmarks.office import Office, office
from benchmarks.timing import median_seconds, print_figure, print_heading, print_row
from tests.support.processes import Process, is_gone, wait_for
from tests.support.runs import reach, submit
from tests.support.studies import PAPER, slow

HEAVY = slow(3, 30)


def measure_delay(team: Office) -> None:
    api = team.server.api

    def as_a_run() -> None:
        run_id = submit(team.server, PAPER)
        wait_for(lambda: api.get(f"/runs/{run_id}").json()["result"], "its result", pause=0.01)

    queued, direct = (
        median_seconds(as_a_run, 41),
        median_seconds(lambda: api.post("/previews", json=PAPER), 41),
    )
    print_row("A run, until its result is read; peer: its preview", queued, None, direct)
    print_row("What queueing adds", queued - direct, 0.2)


def seconds_a_run(team: Office, seeds: range) -> float:
    ids = team.queue(HEAVY, seeds)
    team.wait_until_idle()
    runs = team.server.api.get("/runs", params={"ids": ",".join(ids), "status": "done"}).json()
    assert len(runs) == len(ids)
    ends = sorted(datetime.fromisoformat(run["finished_at"]) for run in runs)[3:]  # past any cold start
    return (ends[-1] - ends[0]).total_seconds() / (len(ends) - 1)


def measure_scaling(team: Office) -> None:
    """In turns, so that a slow minute of the machine's falls on both."""
    alone, together = [], []
    for turn in range(0, 300, 100):
        alone.append(seconds_a_run(team, range(turn, turn + 20)))
        with team.worker(1) as second:
            wait_for(lambda: second.solvers, "the second worker")
            wait_for(lambda: second.solvers[0].cpu_percent(0.5) < 5, "it to be ready")
            together.append(seconds_a_run(team, range(turn + 20, turn + 60)))
    one, two = statistics.median(alone), statistics.median(together)
    print_row("A run’s share of two workers; peer: of one", two, None, one)
    print_figure("Times the throughput", one / two, 1.7, "{:.2f}", at_least=True)


def measure_stops(team: Office, worker: Process) -> None:
    server = team.server
    run_id = submit(server, slow(30, 150))
    wait_for(lambda: server.api.get(f"/runs/{run_id}").json()["stage"], "the run to start")
    with team.worker(1) as second:
        worker.kill()
        start = time.perf_counter()
        reach(server, run_id, "running", attempts=2)
        print_row("From a worker’s death until another has its run", time.perf_counter() - start, 30)

        (solver,) = second.solvers
        solver.suspend()
        start = time.perf_counter()
        server.api.post(f"/runs/{run_id}/cancel")
        wait_for(lambda: is_gone(solver), "the solver to be killed", pause=0.01)
        print_row("Cancelling a solver that does not listen", time.perf_counter() - start, 2)


def measure_endurance(team: Office) -> None:
    ids, chance, kills = team.queue(slow(1, 10), range(1000, 2000)), random.Random(0), 0
    start = time.perf_counter()
    with team.worker(0) as first, team.worker(1) as second:
        while team.server.api.get("/runs?limit=1&offset=20&status=queued").json():
            time.sleep(chance.uniform(5, 9))
            victim = (first, second)[kills % 2]
            victim.kill()
            victim.start()
            kills += 1
        team.wait_until_idle()
    print_row(f"1,000 runs, with {kills} workers killed", time.perf_counter() - start)
    with psycopg.connect(team.settings["TABLIER_DATABASE_URL"]) as store:
        rows = store.execute(
            "SELECT status, attempts, "
            "(SELECT count(*) FROM run_events WHERE run_id = runs.id AND name = 'end') "
            "FROM runs WHERE id = ANY(%s)",
            [ids],
        ).fetchall()
    found = Counter(status for status, _attempts, _ends in rows)
    doubled, retried = sum(ends > 1 for *_run, ends in rows), sum(row[1] > 1 for row in rows)
    print_figure(f"Lost, with {retried} taken over", len(ids) - found["done"], 0, "{}")
    print_figure("Doubled", doubled, 0, "{}")


def main() -> None:
    print_heading()
    with office() as team:
        with team.worker(0) as worker:
            measure_delay(team)
            measure_scaling(team)
            measure_stops(team, worker)
        measure_endurance(team)


if __name__ == "__main__":
    main()
