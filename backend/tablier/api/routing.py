"""What a route says of itself: the role that it needs, and the body that it takes."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute

from tablier.errors import ForbiddenError
from tablier.i18n import _
from tablier.store.tables import Role

_Endpoint = TypeVar("_Endpoint", bound=Callable[..., Any])


@dataclass(frozen=True)
class Body:
    shape: Any
    example: dict[str, Any]


def needs(role: Role | None) -> Callable[[_Endpoint], _Endpoint]:
    """Without it, reading needs a viewer and all else a planner. None also needs a line in `gate`."""
    return _marking(role=role)


def takes(shape: Any, **example: Any) -> Callable[[_Endpoint], _Endpoint]:
    """For OpenAPI. Routes check their own bodies, so that faults are worded as on the command line."""
    return _marking(body=Body(shape, example))


def _marking(**marks: object) -> Callable[[_Endpoint], _Endpoint]:
    def mark(endpoint: _Endpoint) -> _Endpoint:
        vars(endpoint).update(marks)
        return endpoint

    return mark


class GuardedRoute(APIRoute):
    """A dependency would check the role only after an upload had been received."""

    @property
    def role(self) -> Role | None:
        return getattr(self.endpoint, "role", "viewer" if self.methods == {"GET"} else "planner")

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            if self.role is not None and not request.state.caller.has(self.role):
                if self.role == "admin":
                    raise ForbiddenError(_("Only an admin may do this. Ask one."))
                raise ForbiddenError(_("Only a planner may do this. Ask one, or ask an admin for that role."))
            return await handle(request)

        return guarded


def resource(tag: str, prefix: str = "") -> APIRouter:
    return APIRouter(prefix=prefix, tags=[tag], route_class=GuardedRoute)
