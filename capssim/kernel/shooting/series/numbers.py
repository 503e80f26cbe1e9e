"""The values of constant formulas, and the precision at which a series is computed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, arb_poly, ctx

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import NotProved
from ...statement.evaluation import Balls, Ranges
from ...statement.expression import Expr, Real, Symbol
from .varying import Varying, polynomial


class Unbounded(NotProved):
    """A formula that is not seen to be defined and bounded. A shorter step, or a smaller tube, may mend it."""


def finite(value: arb) -> arb:
    if not value.is_finite():
        raise Unbounded("a formula may be undefined, or has no bound")
    return value


class Numbers:
    """Called with a formula in the constants, it gives a ball that holds its value for all of their `values`.

    Along a curve it keeps `powers` powers of σ. Each constant in `spans` runs evenly between its two ends.
    """

    def __init__(
        self,
        values: Mapping[Symbol, arb],
        bits: int,
        powers: int = 1,
        spans: Mapping[Symbol, tuple[Fraction, Fraction]] | None = None,
    ) -> None:
        self.bits, self.powers, self.spans = bits, powers, spans or {}
        self.values = {symbol: self.number(((b + a) / 2, (b - a) / 2)) for symbol, (a, b) in self.spans.items()}
        self.values |= values
        self._known: dict[Real, arb] = {}

    def number(self, value: Fraction | tuple[Fraction, ...]) -> arb:
        """At the caller's precision."""
        return Varying(list(map(ball, value)), self.powers) if isinstance(value, tuple) else ball(value)

    def polynomial(self, coefficients: Sequence[Fraction | tuple[Fraction, ...]]) -> arb_poly:
        return polynomial(list(map(self.number, coefficients)))

    def is_nonnegative(self, formula: Expr) -> bool:
        """In intervals, which keep the sign of a constant whose span ends at 0."""
        ranges = {symbol: Intervals.enclose(value) for symbol, value in self.values.items()}
        for symbol, ends in self.spans.items():
            ranges[symbol] = Intervals.hull(*(Intervals.enclose(ball(end)) for end in ends))
        return bool(Ranges(ranges)(formula).low >= 0)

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
