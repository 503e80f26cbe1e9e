"""The values of constant formulas, and the precision at which a series is computed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from flint import arb, ctx

from ...arithmetic.balls import working_precision
from ...errors import NotProved
from ...statement.evaluation import Balls
from ...statement.expression import Real, Symbol


class Unbounded(NotProved):
    """A formula that is not seen to be defined and bounded. A shorter step, or a smaller tube, may mend it."""


def finite(value: arb) -> arb:
    if not value.is_finite():
        raise Unbounded("a formula may be undefined, or has no bound")
    return value


class Numbers:
    """Called with a formula in the constants, it gives a ball that holds its value for all of their `values`."""

    def __init__(self, values: Mapping[Symbol, arb], bits: int) -> None:
        self.values, self.bits = values, bits
        self._known: dict[Real, arb] = {}

    def __call__(self, formula: Real) -> arb:
        if formula not in self._known:
            with working_precision(self.bits):
                self._known[formula] = finite(Balls(self.values).scalar(formula))
        return self._known[formula]

    @contextmanager
    def precision(self, terms: int) -> Iterator[None]:
        """FLINT cuts every series at `ctx.cap`, which is global like its precision."""
        with working_precision(self.bits):
            saved, ctx.cap = ctx.cap, terms
            try:
                yield
            finally:
                ctx.cap = saved
