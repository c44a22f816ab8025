from copy import copy

from fastapi.testclient import TestClient
from sqlalchemy import func, select

from tablier.access.auth_mode import Accounts
from tablier.api.app import create_app
from tablier.api.dependencies import Services
from tablier.runs.execute import execute
from tablier.store import runs
from tablier.store.tables import Base
from tests.inventory.made_up import nbi_file
from tests.support.processes import PASSWORD
from tests.support.queue import HeldQueue


class Api(TestClient):
    """The API on a store of its own, with runs carried out only when the test says so."""

    def __init__(self, database, dashboard=None, max_queued=2000, **settings):
        self.database, self.queue = database, HeldQueue()
        services = Services(database, self.queue, Accounts(database), max_queued, **settings)
        super().__init__(create_app(services, dashboard), base_url="http://localhost/api/v1")

    def work(self):
        while self.queue.calls:
            self.queue.calls -= 1
            with self.database.transaction() as session:
                run = runs.claim_next(session)
            if run:
                execute(self.database, run)

    def log_in(self, name, password=PASSWORD):
        answer = self.post("/login", json={"name": name, "password": password})
        if answer.is_success:
            self.headers["X-CSRF-Token"] = answer.json()["csrf_token"]
        return answer

    def another(self, name=None):
        """A second browser."""
        other = copy(self)
        TestClient.__init__(other, self.app, base_url=self.base_url)
        if name:
            other.log_in(name).raise_for_status()
        return other

    def inventory(self, content=None):
        created = self.post("/inventories", files={"files": ("county.txt", content or nbi_file())})
        self.work()
        return created.raise_for_status().json()["id"]

    def finished_run(self, study):
        created = self.post("/runs", json=study).raise_for_status()
        self.work()
        return created.json()["id"]

    def stored_rows(self):
        with self.database.transaction() as session:
            return sum(
                session.scalar(select(func.count()).select_from(one)) for one in Base.metadata.tables.values()
            )
