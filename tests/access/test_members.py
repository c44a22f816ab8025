"""Who is a member, and what follows from a change of members."""

import pytest

from tablier.access import users
from tablier.api.runs import _news
from tablier.store import inventories
from tablier.store.rights import Rights
from tests.access.test_every_route_by_inventory import CORROSION, FILE
from tests.support.api import Api
from tests.support.panels import as_csv, panel
from tests.support.processes import PASSWORD
from tests.support.studies import PAPER

STOCK = b"id,iqoa\nA,1\nB,3\n"
on_sqlite = pytest.mark.parametrize("store_url", ["sqlite"], indirect=True)


def join(admin, stock, name, role="planner", kind="user"):
    path = f"/inventories/{stock}/members"
    added = admin.post(path, json={"kind": kind, "name": name, "role": role}).raise_for_status()
    return f"{path}/{added.json()['id']}"


def roles(client):
    return {one["id"]: one["role"] for one in client.get("/inventories").json()}


def with_token(admin, name, role):
    token, client = admin.post("/tokens", json={"name": name, "role": role}).json(), admin.another()
    client.headers["Authorization"] = f"Bearer {token['secret']}"
    return token["id"], client


def test_users_groups_and_tokens_get_their_highest_role_and_no_members_means_open(admin):
    north, south, shared = (admin.inventory(STOCK) for _each in range(3))
    viewer, planner = admin.another("viewer"), admin.another("planner")
    _id, register = with_token(admin, "Register", "planner")
    with admin.database.transaction() as session:
        users.find_by_name(session, "viewer").groups = ["North", "planner"]
    assert roles(planner) == dict.fromkeys((north, south, shared), "planner")

    join(admin, north, "VIEWER", "viewer")
    join(admin, north, "North", "planner", "group")
    join(admin, south, "planner", "viewer")
    join(admin, south, "Register", "viewer", "token")
    assert roles(viewer) == {north: "planner", shared: "viewer"}
    assert roles(planner) == roles(register) == {south: "viewer", shared: "planner"}
    assert roles(admin) == dict.fromkeys((north, south, shared), "admin")


@on_sqlite
def test_a_planner_of_one_inventory_gets_nothing_more_elsewhere(admin):
    own, other, viewer = admin.inventory(STOCK), admin.inventory(STOCK), admin.another("viewer")
    join(admin, own, "viewer")
    alone, before = admin.post("/runs", json=PAPER).json()["id"], admin.stored_rows()
    mixed = {"studies": [{"kind": "fleet", "inventory_id": own}, PAPER]}
    refused = [
        viewer.patch(f"/inventories/{other}", json={"name": "Mine"}),
        viewer.post("/inventories", **FILE),
        viewer.post("/inventories/demo"),
        viewer.post("/runs", json=PAPER),
        viewer.post(f"/runs/{alone}/cancel"),
        viewer.post("/batches", json=mixed),
        viewer.post("/scenarios", json=PAPER | {"name": "Mine"}),
        viewer.get(f"/inventories/{own}/members"),
    ]
    assert [answer.status_code for answer in refused] == [403] * len(refused)
    assert admin.stored_rows() == before


def test_an_inventory_opens_again_only_when_an_admin_says_so(admin):
    stock, planner = admin.inventory(STOCK), admin.another("planner")
    account = {"name": "leaver", "role": "planner", "password": PASSWORD}
    leaver, (token, _client) = admin.post("/users", json=account).json(), with_token(admin, "Old", "viewer")
    first, last = join(admin, stock, "leaver"), join(admin, stock, "Old", kind="token")
    admin.delete(f"/users/{leaver['id']}")
    admin.delete(f"/tokens/{token}")
    admin.post("/users", json=account).raise_for_status()
    assert (
        roles(planner) == roles(admin.another("leaver")) == roles(with_token(admin, "Old", "viewer")[1]) == {}
    )
    assert [one["lapsed"] for one in admin.get(f"/inventories/{stock}/members").json()] == [True, True]

    admin.delete(first).raise_for_status()
    assert "open_to_all=true" in admin.delete(last).json()["detail"]
    admin.delete(last, params={"open_to_all": True}).raise_for_status()
    assert roles(planner) == {stock: "planner"}


@on_sqlite
def test_a_bad_member_is_refused_with_its_field(admin):
    path = f"/inventories/{admin.inventory(STOCK)}/members"
    good = {"kind": "user", "name": "viewer", "role": "viewer"}
    for change, field in (
        ({"name": "nobody"}, "name"),
        ({"kind": "token"}, "name"),
        ({"role": "admin"}, "role"),
    ):
        assert admin.post(path, json=good | change).json()["problems"][0]["field"] == field
    member = admin.post(path, json=good).json()["id"]
    assert admin.post(path, json=good).status_code == 409
    assert admin.delete(f"/inventories/{admin.inventory(STOCK)}/members/{member}").status_code == 404


def test_no_run_is_reused_across_inventories_and_an_upload_is_its_senders(admin):
    closed, shared, planner = admin.inventory(STOCK), admin.inventory(STOCK), admin.another("planner")
    join(admin, closed, "viewer")

    def run_id(client, stock):
        return client.post("/runs", json=CORROSION | {"inventory_id": stock}).json()["id"]

    theirs = run_id(admin, closed)
    assert (
        run_id(admin.another("viewer"), closed) == theirs != run_id(planner, shared) == run_id(admin, shared)
    )

    preview = f"/uploads/{admin.another('viewer').post('/uploads', **FILE).json()['id']}/preview"
    assert [one.post(preview, json={}).status_code for one in (planner, admin)] == [404, 200]


def test_one_who_leaves_loses_their_links_their_kept_replies_and_their_streams(admin):
    stock, planner = admin.inventory(STOCK), admin.another("planner")
    join(admin, stock, "viewer")
    membership = join(admin, stock, "planner")
    study = {"kind": "fleet", "inventory_id": stock}
    pair = [planner.finished_run(study | {"years": years}) for years in (2, 3)]
    link = "http://localhost" + planner.post("/shares", json={"runs": pair}).json()["path"]
    repeated = {"json": study, "headers": {"Idempotency-Key": "once"}}
    waiting = planner.post("/runs", **repeated).json()["id"]
    with admin.database.transaction() as session:
        own = Rights("planner", holder=users.find_by_name(session, "planner").id)

    def what_is_left():
        has_ended, _events = _news(admin.database.limited_to(own), waiting, 0)
        return admin.another().get(link).status_code, planner.post("/runs", **repeated).status_code, has_ended

    assert what_is_left() == (200, 202, False)
    admin.delete(membership).raise_for_status()
    assert what_is_left() == (404, 403, True)


@on_sqlite
def test_a_matrix_is_lent_only_by_one_who_sees_it_and_then_stays(admin):
    state, county = admin.inventory(as_csv(panel(20, 0))), admin.inventory(STOCK)
    learnt = admin.finished_run({"kind": "deterioration", "inventory_id": state, "resamples": 0})
    join(admin, state, "viewer")
    planner, matrix = admin.another("planner"), {"name": "State", "run_id": learnt, "is_default": True}
    assert planner.post(f"/inventories/{county}/matrices", json=matrix).status_code == 422

    membership = join(admin, state, "planner", "viewer")
    planner.post(f"/inventories/{county}/matrices", json=matrix).raise_for_status()
    admin.delete(membership)
    plan = planner.post("/previews/study", json={"kind": "fleet", "inventory_id": county})
    assert (plan.json()["saved_matrix"], planner.get(f"/runs/{learnt}").status_code) == ("State", 404)


@on_sqlite
def test_loading_the_demo_again_does_not_show_one_that_has_members(admin):
    with admin.database.transaction() as session:
        session.add(inventories.InventoryRow(id="demo", name="Demo", made_up=True))
    join(admin, "demo", "viewer")
    assert admin.another("planner").post("/inventories/demo").status_code == 404


def test_with_private_imports_a_new_inventory_is_its_importers(with_users):
    planner = Api(with_users, private_imports=True)
    planner.log_in("planner")
    stock = planner.inventory(STOCK)
    assert (roles(planner), roles(planner.another("viewer"))) == ({stock: "planner"}, {})
