"""Stopping long work from another thread, between two of its steps."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Interrupted(BaseException):
    """Not an `Exception`, so that no handler on the way up takes it for a damaged file or a failed fit."""


_wanted: ContextVar[Callable[[], bool] | None] = ContextVar("wanted", default=None)


@contextmanager
def only_while(wanted: Callable[[], bool]) -> Iterator[None]:
    """Within the block, and on this thread, a checkpoint raises `Interrupted` once `wanted()` is false."""
    token = _wanted.set(wanted)
    try:
        yield
    finally:
        _wanted.reset(token)


def checkpoint() -> None:
    """Call it in long loops, at a place where nothing that is shared is half changed."""
    if (wanted := _wanted.get()) and not wanted():
        raise Interrupted
