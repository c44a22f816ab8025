"""Runs on a real server."""

from tests.support.processes import wait_for


def submit(server, study):
    return server.api.post("/runs?reuse=false", json=study).raise_for_status().json()["id"]


def reach(server, run_id, status, **facts):
    def run_if_there():
        run = server.api.get(f"/runs/{run_id}").json()
        assert run["status"] in (status, "queued", "running"), run
        return run if run.items() >= (facts | {"status": status}).items() else None

    return wait_for(run_if_there, f"a {status} run with {facts}")


def events(lines):
    """Of a stream's lines: (id, name)."""
    fields = {}
    for line in lines:
        name, _colon, value = line.partition(": ")
        fields[name] = value
        if not line and "id" in fields:
            yield int(fields.pop("id")), fields["event"]


def history(server, run_id, **headers):
    return list(events(server.api.get(f"/runs/{run_id}/events", headers=headers).iter_lines()))
