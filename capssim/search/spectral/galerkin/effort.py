"""Counting the work of a search, so that it gives up at the same point on every machine. docs/search.md, "Effort".

The unit is one value on the grid, in a product of the Jacobian with a vector or in a column of a dense Jacobian.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

OVERHEAD = 50_000  # of each product or dense Jacobian, however small its grid
REPORTS = 10  # as the limit is used up


class OutOfEffort(Exception):
    """Raised from within Newton's method, and caught where the limit was set."""


@dataclass
class Effort:
    """`report` hears what is being tried: as that starts, and at each tenth of the limit."""

    limit: float
    report: Callable[[str], None]
    spent: float = 0.0
    trying: str = ""

    def turn_to(self, trying: str) -> None:
        self.trying = trying
        self._report()

    def add(self, work: float) -> None:
        before = self._tenths
        self.spent += work
        if self.spent >= self.limit:
            raise OutOfEffort
        if self._tenths > before:
            self._report()

    @property
    def _tenths(self) -> int:
        return int(REPORTS * self.spent / self.limit)

    def _report(self) -> None:
        share = f"; {100 * self._tenths // REPORTS}% of the search's effort is spent"
        self.report(self.trying + share * (self._tenths > 0))


_current: ContextVar[Effort | None] = ContextVar("effort", default=None)


@contextmanager
def charged_to(effort: Effort) -> Iterator[None]:
    token = _current.set(effort)
    try:
        yield
    finally:
        _current.reset(token)


def spend(work: float) -> None:
    """Free outside `charged_to`: the later steps have their budgets in n."""
    if (effort := _current.get()) is not None:
        effort.add(work + OVERHEAD)
