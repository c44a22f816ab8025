"""A limit on the time that solvers may take, which they check between their steps."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadline = ContextVar("deadline", default=math.inf)


class TimeLimitError(Exception):
    """The solver was stopped, as its time ran out."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Stop whatever is solved within this block once it has taken so long."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_time() -> float:
    """Give the seconds that are left, or raise `TimeLimitError` if there are none."""
    left = _deadline.get() - time.monotonic()
    if left <= 0:
        raise TimeLimitError
    return left
