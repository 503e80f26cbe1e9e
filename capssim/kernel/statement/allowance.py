"""A cap on the algebra that one statement may ask for, since a short formula can expand to a huge one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import BadInput
from ..limits import MAX_ALGEBRA

_left: ContextVar[int | None] = ContextVar("left", default=None)


@contextmanager
def limited_algebra() -> Iterator[None]:
    token = _left.set(MAX_ALGEBRA)
    try:
        yield
    finally:
        _left.reset(token)


def spend(operations: int) -> None:
    if (left := _left.get()) is not None:
        if operations > left:
            raise BadInput("expanding the formulas is past the limit on work: write them with fewer terms")
        _left.set(left - operations)
