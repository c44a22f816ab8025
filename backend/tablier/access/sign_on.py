"""What the routes know of single sign-on. Its libraries are loaded only where it is set up."""

import secrets
from typing import Protocol

from pydantic import BaseModel, Field

from tablier.access.identities import Identity
from tablier.settings import Settings


class ProviderDownError(Exception):
    """The provider does not answer, or not as the one that the settings name."""


def _random() -> str:
    return secrets.token_urlsafe(32)


class Attempt(BaseModel):
    """What a browser keeps while it is at the provider."""

    redirect_url: str
    wanted_path: str
    state: str = Field(default_factory=_random)
    nonce: str = Field(default_factory=_random, min_length=1)
    verifier: str = Field(default_factory=_random)


class Provider(Protocol):
    @property
    def settings(self) -> Settings: ...

    async def authorization_url(self, attempt: Attempt) -> str: ...

    async def identity(self, attempt: Attempt, code: str) -> Identity: ...
