"""Users, as admins manage them."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from tablier.access import users
from tablier.access.users import Password, UserName
from tablier.api.dependencies import Tablier
from tablier.api.logins import WITH_ACCOUNTS
from tablier.api.pagination import Page
from tablier.api.routing import body_example, requires_role, resource
from tablier.api.transactions import ChangingSecrets, transactional
from tablier.fields import Document
from tablier.store.tables import Role

router = resource("accounts", "/users")
router.dependencies += WITH_ACCOUNTS


class User(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    role: Role
    created_at: datetime
    issuer: str | None = Field(description="Their provider of single sign-on. Null for a local account.")
    groups: Annotated[list[str], BeforeValidator(lambda groups: groups or [])] = Field(
        description="As single sign-on last gave them."
    )


class NewUser(Document):
    name: UserName
    role: Role
    password: Password


class UserChange(Document):
    role: Role | None = None
    password: Password | None = None


@router.get("")
@requires_role("admin")
def list_users(tablier: Tablier, page: Page) -> list[User]:
    with tablier.database.transaction() as session:
        return [User.model_validate(row) for row in page.of(users.list_all(session))]


@router.post("", status_code=201)
@requires_role("admin")
@body_example(name="planner", role="planner", password="a few words will do")
@transactional
def create_user(change: ChangingSecrets, new: NewUser) -> User:
    user = users.add(change.session, new.name, new.role, new.password)
    change.record("created", "user", user, role=user.role)
    return User.model_validate(user)


@router.patch("/{user_id}")
@requires_role("admin")
@body_example(role="viewer")
@transactional
def change_user(change: ChangingSecrets, user_id: str, asked: UserChange) -> User:
    """A new role holds at once, for their tokens too. A new password ends their logins."""
    user = users.get(change.session, user_id)
    if asked.password is not None:
        users.set_password(change.session, user, asked.password, keeping=change.caller.credential_id)
        change.record("changed", "user", user, password=True)
    if asked.role is not None and asked.role != user.role:
        users.set_role(change.session, user, asked.role)
        change.record("changed", "user", user, role=user.role)
    return User.model_validate(user)


@router.delete("/{user_id}/logins")
@requires_role("admin")
@transactional
def end_logins(change: ChangingSecrets, user_id: str) -> User:
    """Logs the user out everywhere."""
    user = users.get(change.session, user_id)
    users.log_out(change.session, user)
    change.record("logged-out", "user", user)
    return User.model_validate(user)


@router.delete("/{user_id}")
@requires_role("admin")
@transactional
def delete_user(change: ChangingSecrets, user_id: str) -> User:
    """With their tokens and links. Their work stays, and so does their name in the audit trail."""
    user = users.get(change.session, user_id)
    users.remove(change.session, user)
    change.record("deleted", "user", user)
    return User.model_validate(user)
