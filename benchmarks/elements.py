"""A million element records, as FHWA's XML and as a table. Run with `python -m benchmarks.elements`."""

import random
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.inventory import peak_gigabytes, serving
from benchmarks.timing import median_seconds, print_figure, print_heading, print_row
from tests.inventory.made_up import ELEMENT_TAGS, element_record, nbi_file
from tests.support import processes

BRIDGES = 100_000
_PARENTS = dict.fromkeys((12, 107, 205, 215, 300, 310, 331)) | {510: 12, 1080: 12, 515: 107}


def records() -> Iterator[tuple[object, ...]]:
    draw = random.Random(0)
    for bridge in range(1, BRIDGES + 1):
        for element, parent in _PARENTS.items():
            states = [draw.randrange(1, 5000), draw.randrange(500), draw.randrange(50), draw.randrange(3)]
            yield (f"MU {bridge:05d}", element, parent, sum(states), *states)


def write_xml(path: Path) -> None:
    with path.open("w") as file:
        file.write('<?xml version="1.0"?>\n<FHWAELEMENT>\n')
        file.writelines(map(element_record, records()))
        file.write("</FHWAELEMENT>\n")


def write_table(path: Path) -> None:
    with path.open("w") as file:
        for row in (ELEMENT_TAGS, *records()):
            print(*("" if cell is None else cell for cell in row), sep=",", file=file)


def seconds_to_add(server: processes.Server, stock: str, path: Path) -> float:
    """Time a file from its first byte until the inventory says that it is done."""
    start = time.perf_counter()
    with path.open("rb") as file:
        server.api.post(f"{stock}/revisions", files={"files": file}).raise_for_status()
    summary = wait_for(server, stock)
    seconds = time.perf_counter() - start
    if summary["rows_rejected"] or not summary["elements"] or summary["elements"]["bridges"] != BRIDGES:
        raise SystemExit(f"The import went wrong: {summary['problems'][:3]}")
    return seconds


def wait_for(server: processes.Server, stock: str) -> dict[str, Any]:
    while (inventory := server.api.get(stock).json())["status"] in ("queued", "running"):
        time.sleep(0.2)
    return dict(inventory["summary"])


def measure_answers(server: processes.Server, stock: str) -> None:
    def ask(route: str, **query: str) -> None:
        server.api.get(f"{stock}/{route}", params=query).raise_for_status()

    for case, call in {
        "The Elements page": partial(ask, "elements/view"),
        "One bridge’s elements": partial(ask, "elements", bridge="10-MU 00001"),
        "The list, sorted by health index": partial(ask, "bridges", limit="15", sort="health_index"),
    }.items():
        print_row(f"  {case}", median_seconds(call, 3))


def main() -> None:
    print_heading()
    bridges = nbi_file(BRIDGES)
    with tempfile.TemporaryDirectory() as folder:
        for name, write in (("2024.xml", write_xml), ("2024.csv", write_table)):
            write(path := Path(folder) / name)
            with serving("SQLite") as (server, (process,)):
                made = server.api.post("/inventories", files={"files": ("bridges.txt", bridges)})
                wait_for(server, stock := f"/inventories/{made.raise_for_status().json()['id']}")
                case = f"A million records, {path.stat().st_size / 1e6:.0f} MB of {path.suffix}"
                print_row(case, seconds_to_add(server, stock, path), 20)
                print_figure("The highest peak memory", max(peak_gigabytes(process)), 1.5, "{:.2f} GB")
                if write is write_xml:
                    measure_answers(server, stock)


if __name__ == "__main__":
    main()
