"""Logins, tokens, shared links and the users behind them."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from tablier.access import passwords, users
from tablier.errors import BusyError
from tablier.store.tables import AttemptRow, Base, CredentialRow, now
from tests.support.processes import PASSWORD, wait_for
from tests.support.studies import PAPER


def everything_stored(database):
    with database.transaction() as session:
        return str([session.execute(select(table)).all() for table in Base.metadata.tables.values()])


def shift(database, column, **ago):
    with database.transaction() as session:
        session.execute(update(column.class_).values({column: now() - timedelta(**ago)}))


def path_of(admin, name):
    return next(f"/users/{user['id']}" for user in admin.get("/users").json() if user["name"] == name)


def test_a_laptop_needs_no_login_until_it_has_a_user(api):
    assert api.get("/me").json() == {"name": None, "role": "admin", "by_sign_on": False}
    assert api.post("/users", json={"name": "a", "role": "admin", "password": PASSWORD}).status_code == 409
    with api.database.transaction() as session:
        assert users.add(session, "first", "admin", PASSWORD).password_hash.startswith("$argon2id$")
    wait_for(lambda: api.get("/me").status_code == 401, "the server to notice")
    assert api.log_in(" First ").json()["role"] == "admin"
    assert api.get("/me", headers={"Host": "bridges.example"}).status_code == 200


def test_a_login_needs_its_own_csrf_token_and_ends_when_it_should(admin):
    first, second = admin.another("planner"), admin.another("planner")
    cookie = (
        admin.another()
        .post(
            "/login", json={"name": "viewer", "password": PASSWORD}, headers={"Origin": "https://localhost"}
        )
        .headers.get_list("Set-Cookie")[0]
    )
    assert {"HttpOnly", "SameSite=lax", "Secure", "Max-Age=43200"} <= set(cookie.split("; "))
    for headers in (
        {"X-CSRF-Token": ""},
        {"X-CSRF-Token": second.headers["X-CSRF-Token"]},
        {"Origin": "null"},
    ):
        assert first.post("/runs", json=PAPER, headers=headers).status_code == 403
    assert first.post("/runs", json=PAPER).status_code == 202

    secret = first.cookies["tablier_login"]
    assert secret not in everything_stored(admin.database)
    assert admin.another().get("/me", headers={"Authorization": f"Bearer {secret}"}).status_code == 401
    first.post("/logout").raise_for_status()
    assert first.get("/me", headers={"Cookie": f"tablier_login={secret}"}).status_code == 401
    assert second.get("/me").status_code == 200
    admin.delete(f"{path_of(admin, 'planner')}/logins").raise_for_status()
    assert second.get("/me").status_code == 401
    shift(admin.database, CredentialRow.expires_at, seconds=1)
    assert admin.get("/me").status_code == 401


def test_a_new_password_ends_the_other_logins(admin):
    here, there, new = admin.another("viewer"), admin.another("viewer"), "d’autres mots, à l’été"
    for body, field in (
        ({"current": "wrong", "password": new}, "current"),
        ({"current": PASSWORD, "password": "short"}, "password"),
    ):
        assert here.post("/me/password", json=body).json()["problems"][0]["field"] == field
    here.post("/me/password", json={"current": PASSWORD, "password": new}).raise_for_status()
    assert [one.get("/me").status_code for one in (here, there)] == [200, 401]
    assert [there.log_in("viewer", one).status_code for one in (PASSWORD, new)] == [401, 200]
    assert new not in everything_stored(admin.database)


def test_guessing_is_throttled_alike_for_names_that_exist_and_names_that_do_not(admin):
    guesser = admin.another()
    answers = [[guesser.log_in(name, "a guess") for _try in range(6)] for name in ("viewer", "nobody")]
    assert [one.status_code for one in answers[0]] == [401] * 5 + [429]
    assert [one.text for one in answers[0]] == [one.text for one in answers[1]]
    assert guesser.log_in("viewer").headers["Retry-After"] == "900"
    assert "nobody" not in everything_stored(admin.database)
    assert passwords.authenticate(admin.database, "viewer", PASSWORD, "another address")
    shift(admin.database, AttemptRow.at, minutes=16)
    assert guesser.log_in("viewer").status_code == 200


@pytest.mark.parametrize(("attempt", "most"), [("viewer/here", 5), ("viewer/{}", 50), ("{}/here", 50)])
def test_guesses_made_at_once_or_spread_out_are_counted(with_users, monkeypatch, attempt, most):
    monkeypatch.setattr(users, "has_password", lambda *_tried: False)

    def is_checked(number):
        name, address = attempt.format(number).split("/")
        try:
            return passwords.authenticate(with_users, name, "a guess", address) is None
        except BusyError:
            return False

    with ThreadPoolExecutor(4) as pool:
        assert most - 3 <= sum(pool.map(is_checked, range(most + 8))) <= most


def test_a_token_is_hashed_capped_by_its_maker_and_revocable(admin):
    admin.patch(path_of(admin, "planner"), json={"role": "admin"})
    maker, system = admin.another("planner"), admin.another()

    def token(name, **more):
        made = maker.post("/tokens", json={"name": name, "role": "admin", **more}).json()
        return (
            made,
            lambda: (
                system.get("/me", headers={"Authorization": f"Bearer {made['secret']}"}).json().get("role")
            ),
        )

    (first, role_of_first), (second, role_of_second) = token("first", days=1), token("second")
    assert first["secret"] not in everything_stored(admin.database) + admin.get("/tokens").text
    assert role_of_first() == "admin"
    assert [bool(one["used_at"]) for one in admin.get("/tokens").json()] == [False, True]
    admin.patch(path_of(admin, "planner"), json={"role": "viewer"})
    assert role_of_first() == maker.get("/me").json()["role"] == "viewer"
    admin.delete(f"/tokens/{second['id']}").raise_for_status()
    assert (role_of_first(), role_of_second()) == ("viewer", None)
    admin.delete(path_of(admin, "planner")).raise_for_status()
    assert role_of_first() is None


def test_the_last_admin_stays_and_names_are_unique(admin):
    own = path_of(admin, "admin")
    assert admin.patch(own, json={"role": "planner"}).status_code == admin.delete(own).status_code == 409
    assert (
        admin.post("/users", json={"name": "VIEWER", "role": "admin", "password": PASSWORD}).status_code
        == 409
    )
    assert [user["role"] for user in admin.get("/users").json()] == ["admin", "planner", "viewer"]


def test_a_link_shows_its_comparison_and_nothing_else_until_it_ends(admin):
    runs = [admin.finished_run(PAPER | {"name": name, "years": 3}) for name in ("<b>One</b>", "Two")]
    first, second = (admin.post("/shares", json={"runs": runs, "days": 2}).json() for _each in range(2))
    stranger, secret = admin.another(), first["path"].rpartition("/")[2]
    assert "&lt;b&gt;One" in stranger.get(f"/shared/{secret}").text
    assert secret not in everything_stored(admin.database)
    for headers in ({"Authorization": f"Bearer {secret}"}, {"Cookie": f"tablier_login={secret}"}):
        assert stranger.get(f"/runs/{runs[0]}", headers=headers).status_code == 401
    assert stranger.get(f"/shared/{admin.cookies['tablier_login']}").status_code == 404
    assert admin.post("/shares", json={"runs": runs[:1]}).status_code == 422

    admin.delete(f"/shares/{first['id']}").raise_for_status()
    assert "expired or was withdrawn" in stranger.get(f"/shared/{secret}").text
    shift(admin.database, CredentialRow.expires_at, seconds=1)
    assert stranger.get(f"http://localhost{second['path']}").status_code == 404
