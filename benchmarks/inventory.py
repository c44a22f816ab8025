"""A stock the size of the United States', on both stores. Run with `python -m benchmarks.inventory`.

It needs Linux, whose /proc gives the peak memory of each process.
"""

import csv
import json
import random
import re
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from benchmarks.timing import median_seconds, print_figure, print_heading, print_row
from tests.inventory.made_up import nbi_file
from tests.support import processes
from tests.support.chromium import chromium

SIZES = (62_000, 620_000)
_MOST_RATIO = 3.1  # a tenth over that of release 0.1
_COLUMNS = 123  # as in FHWA's 2025 files
_KEPT_ITEMS = (
    "ROUTE_NUMBER_005D",
    "MAINTENANCE_021",
    "OWNER_022",
    "FUNCTIONAL_CLASS_026",
    "OPEN_041",
    "TYPE_043B",
    "SCOUR_113",
)


def write_stock(path: Path, bridges: int) -> None:
    """Made-up bridges, with FHWA's number of columns and about its 400 bytes to a row."""
    draw = random.Random(0)
    header, *rows = nbi_file(bridges).decode().splitlines()
    others = _COLUMNS - header.count(",") - 1
    names = [*_KEPT_ITEMS, *(f"OTHER_{200 + index}" for index in range(others - len(_KEPT_ITEMS)))]
    tails = [
        ",".join(str(draw.randrange(draw.choice((10, 10, 100, 1000)))) for _ in names) for _ in range(5000)
    ]
    draw.shuffle(rows)
    with path.open("w", newline="") as file:
        file.write(f"{header},{','.join(names)}\r\n")
        file.writelines(f"{row},{draw.choice(tails)}\r\n" for row in rows)


def csv_module_seconds(path: Path) -> float:
    """The peer splits the same file into cells, and does nothing with them."""
    start = time.perf_counter()
    with path.open(newline="") as file:
        for _row in csv.reader(file):
            pass
    return time.perf_counter() - start


@contextmanager
def serving(store: str) -> Iterator[tuple[processes.Server, list[int]]]:
    """A new server, and the ids of the processes that do its work."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings, started = {}, []
        if store == "PostgreSQL":
            database = stack.enter_context(processes.postgresql()).new_database()
            settings = {
                "TABLIER_DATABASE_URL": database,
                "TABLIER_BROKER_URL": stack.enter_context(processes.Redis(folder)).address,
            }
            started.append(stack.enter_context(processes.worker(folder, **settings)))
        server = stack.enter_context(processes.Server(folder, **settings))
        yield server, [one.popen.pid for one in (server, *started)]


def peak_gigabytes(process: int) -> list[float]:
    """Of the process, and then of each of its descendants."""
    folder = Path(f"/proc/{process}")
    peak = re.search(r"VmHWM:\s+(\d+)", (folder / "status").read_text())
    children = [int(child) for task in folder.glob("task/*/children") for child in task.read_text().split()]
    return [
        int(peak[1]) * 1024 / 1e9 if peak else 0,
        *(one for child in children for one in peak_gigabytes(child)),
    ]


def imported(server: processes.Server, path: Path, bridges: int) -> tuple[str, float]:
    """From the first byte sent until the inventory says that it is done."""
    start = time.perf_counter()
    with path.open("rb") as file:
        inventory = server.api.post("/inventories", files={"files": file}).raise_for_status().json()
    while inventory["status"] in ("queued", "running"):
        time.sleep(0.2)
        inventory = server.api.get(f"/inventories/{inventory['id']}").json()
    seconds = time.perf_counter() - start
    if not inventory["summary"] or inventory["summary"]["bridges"] != bridges:
        raise SystemExit(f"The import went wrong: {inventory}")
    return inventory["id"], seconds


def measure_answers(server: processes.Server, inventory_id: str) -> None:
    def ask(route: str, **query: object) -> None:
        server.api.get(f"/inventories/{inventory_id}/{route}", params=query).raise_for_status()

    start = time.perf_counter()
    ask("view")
    print_row("  Overview, the first time", time.perf_counter() - start, 0.5)
    narrow = json.dumps({"search": "road 12", "where": {"band": ["fair", "poor"]}})
    for case, call in {
        "Overview": partial(ask, "view"),
        "A page of the list": partial(ask, "bridges", limit=15, offset=300_000),
        "Sorted by name": partial(ask, "bridges", limit=15, offset=300_000, sort="-name"),
        "Sorted by an extra column": partial(ask, "bridges", limit=15, sort="OWNER_022"),
        "Searched, filtered and sorted": partial(ask, "bridges", limit=15, sort="state", filter=narrow),
        "The map's points": partial(ask, "map"),
    }.items():
        print_row(f"  {case}", median_seconds(call), 0.5)
    years = iter(range(1950, 2000))

    def correct() -> None:
        edit = {"bridges": [{"id": "10-MU 00001", "year_built": next(years)}]}
        server.api.post(f"/inventories/{inventory_id}/bridges", json=edit).raise_for_status()

    print_row("  Correcting one bridge", median_seconds(correct, 3))


def measure_zoom(address: str) -> None:
    """From a click on the map's zoom button until the bridges in view are drawn."""
    with chromium() as browser:
        page = browser.new_page(locale="en-GB", viewport={"width": 1440, "height": 900})
        page.goto(f"{address}/bridges")
        page.locator("#chart-bridges").scroll_into_view_if_needed()
        page.wait_for_selector("#chart-bridges .main-svg")
        times = []
        for _zoom in range(5):
            page.locator("#chart-bridges").hover()
            before, start = page.inner_text("#caption-bridges"), time.perf_counter()
            page.locator("#chart-bridges [data-title='Zoom in']").click()
            page.wait_for_function(
                "before => document.getElementById('caption-bridges').innerText !== before", arg=before
            )
            page.evaluate("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))")
            times.append(time.perf_counter() - start)
    print_row("  Zooming the map, in Chromium", statistics.median(times))


def main() -> None:
    print_heading("csv")
    with tempfile.TemporaryDirectory() as folder:
        for bridges in SIZES:
            path = Path(folder) / "stock.txt"
            write_stock(path, bridges)
            for store in ("SQLite", "PostgreSQL"):
                with serving(store) as (server, started):
                    inventory_id, seconds = imported(server, path, bridges)
                    case = f"{bridges:,} rows, {path.stat().st_size / 1e6:.0f} MB, into {store}"
                    peer = csv_module_seconds(path)
                    print_row(case, seconds, 30 if bridges == SIZES[-1] else None, peer)
                    if bridges == SIZES[-1]:
                        print_figure("Its ratio to the peer", seconds / peer, _MOST_RATIO, "{:.2f}")
                    own, *others = (peak for process in started for peak in peak_gigabytes(process))
                    print_figure("The server’s peak memory", own, 2, "{:.2f} GB")
                    print_figure("The worker’s", max(others), 2, "{:.2f} GB")
                    if bridges == SIZES[-1]:
                        measure_answers(server, inventory_id)
                        measure_zoom(server.address)


if __name__ == "__main__":
    main()
