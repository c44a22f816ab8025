"""A million element records, as FHWA's XML and as a table. Run with `python -m benchmarks.elements`."""

import json
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import print_figure, print_heading, print_row
from tests.inventory.made_up import ELEMENT_TAGS, element_record, nbi_file
from tests.support.processes import TABLIER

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


def measure(bridges: Path, elements: Path) -> None:
    """Time `tablier read` on both files, from its start until its summary."""
    start = time.perf_counter()
    with subprocess.Popen([*TABLIER, "read", bridges, elements, "--json"], stdout=subprocess.PIPE) as command:
        summary = json.load(command.stdout) if command.stdout else {}
        usage = os.wait4(command.pid, 0)[2]
    seconds = time.perf_counter() - start
    if summary["rows_rejected"] or summary["elements"]["bridges"] != BRIDGES:
        raise SystemExit(f"The reading went wrong: {summary['problems'][:3]}")
    print_row(f"A million records, {elements.stat().st_size / 1e6:.0f} MB of {elements.suffix}", seconds, 20)
    print_row("  Processor time", usage.ru_utime + usage.ru_stime)
    print_figure("Peak memory", usage.ru_maxrss * 1024 / 1e9, 1.5, "{:.2f} GB")


def main() -> None:
    print_heading()
    with tempfile.TemporaryDirectory() as folder:
        (bridges := Path(folder) / "bridges.txt").write_bytes(nbi_file(BRIDGES))
        for name, write in (("2024.xml", write_xml), ("2024.csv", write_table)):
            write(elements := Path(folder) / name)
            measure(bridges, elements)


if __name__ == "__main__":
    main()
