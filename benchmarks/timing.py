"""Median timings and other figures, printed beside their target and a peer."""

import json
import os
import resource
import statistics
import time
from collections.abc import Callable
from pathlib import Path

LEDGER = "TABLIER_BENCHMARK_LEDGER"  # names a file, to which each figure with a target is added


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """A first call is left out, as it pays for imports and caches."""
    work()
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return statistics.median(timings)


def print_heading(peer: str = "Peer") -> None:
    print(_line("Case", "Figure", "Target", "", peer, "Ratio"), flush=True)


def print_row(case: str, seconds: float, target: float | None = None, peer: float | None = None) -> None:
    """The ratio is our time over the peer's, so under 1 is faster."""
    beside = () if peer is None else (_duration(peer), f"{seconds / peer:.2f}")
    _report(case, seconds, target, _duration, beside=beside)


def print_figure(case: str, value: float, target: float, form: str, *, at_least: bool = False) -> None:
    """For what is not a time. `form` writes it, as in "{:.2f} GB"."""
    _report(f"  {case}", value, target, form.format, at_least=at_least)


def print_peak(gigabytes: float) -> None:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print_figure("Peak memory", peak, gigabytes, "{:.2f} GB")


def _report(
    case: str,
    value: float,
    target: float | None,
    write: Callable[[float], str],
    *,
    at_least: bool = False,
    beside: tuple[str, ...] = (),
) -> None:
    if target is None:
        return print(_line(case, write(value), "", "", *beside), flush=True)
    used, allowed = (target, value) if at_least else (value, target)
    line = _line(case, write(value), write(target), "met" if used <= allowed else "MISSED", *beside)
    if ledger := os.environ.get(LEDGER):
        with Path(ledger).open("a") as entries:
            print(json.dumps([(used + 1e-12) / (allowed + 1e-12), line]), file=entries)
    return print(line, flush=True)


def _line(case: str, *cells: str) -> str:
    return (f"{case:<56}" + "".join(f"{cell:>10}" for cell in cells)).rstrip()


def _duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"
