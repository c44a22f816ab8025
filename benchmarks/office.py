"""A team's server on its own PostgreSQL and Redis, with accounts, for the benchmarks that need one."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.support import processes
from tests.support.processes import Process, Server, wait_for


@dataclass
class Office:
    server: Server
    folder: Path
    settings: dict[str, str]

    def worker(self, core: int) -> Process:
        """With one slot, kept to one core."""
        worker = processes.worker(self.folder, f"worker-{core}", **self.settings)
        psutil.Process(worker.popen.pid).cpu_affinity([psutil.Process().cpu_affinity()[core]])
        return worker

    def queue(self, study: dict, seeds: range) -> list[str]:
        ids = []
        for start in range(0, len(seeds), 200):
            body = {"studies": [study], "sweep": {"seed": list(seeds[start : start + 200])}}
            ids += [
                run["id"]
                for run in self.server.api.post("/batches", json=body).raise_for_status().json()["runs"]
            ]
        return ids

    def is_idle(self) -> bool:
        # In the order of a run's life, and queued once more for a run that has just been given back.
        statuses = ("queued", "running", "queued")
        return not any(self.server.api.get(f"/runs?limit=1&status={one}").json() for one in statuses)

    def wait_until_idle(self) -> None:
        wait_for(self.is_idle, "the runs to end", 900, pause=0.5)


@contextmanager
def office() -> Iterator[Office]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings = {
            "TABLIER_DATABASE_URL": stack.enter_context(processes.postgresql(durable=True)).new_database(),
            "TABLIER_BROKER_URL": stack.enter_context(processes.Redis(folder)).address,
            "TABLIER_LOG_FORMAT": "json",
        }
        processes.tablier("user", "add", "admin", **settings).check_returncode()
        server = stack.enter_context(Server(folder, "--demo", **settings))
        server.log_in("admin")
        yield Office(server, folder, settings)
