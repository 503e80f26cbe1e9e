"""ū as a polynomial in a parameter σ from −1 to 1. A single ū is a curve of degree 0. docs/branches.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any

from flint import acb, arb

from ..arithmetic.balls import ball
from ..arithmetic.intervals import Intervals
from .approximation import Approximation
from .evaluation import Balls
from .expression import Expr, Symbol
from .system import System, constant

ELLIPSE = 4
"""Every Bernstein ellipse, in t or in σ, has semi-axes that add up to this. They are the two numbers below."""
MAJOR, MINOR = 2.125, 1.875


@dataclass(frozen=True, eq=False)
class Curve:
    """ū = Σ terms[k]·T_k(σ), while the system's parameter runs evenly over `span`."""

    terms: Sequence[Approximation]
    span: tuple[Expr, Expr] | None = None

    @property
    def is_point(self) -> bool:
        return len(self.terms) == 1 and (self.span is None or self.span[0] == self.span[1])

    def components(self, system: System, name: str) -> list[Approximation]:
        index = list(system.classes).index(name)
        return [term.components[index] for term in self.terms]

    def constants(self, system: System) -> dict[Symbol, list[arb]]:
        """The Chebyshev coefficients of each, at the working precision."""
        series = {constant(name): [arb(0)] for name in system.leaks}
        for i, name in enumerate(system.unknowns):
            series[constant(name)] = [ball(term.constants[i]) for term in self.terms]
        if system.parameter is not None and self.span is not None:
            start, end = self.span
            series[constant(system.parameter)] = [
                Balls({}).scalar(x * Fraction(1, 2)) for x in (end + start, end - start)
            ]
        return series


def chebyshev_values(sigma: arb, count: int) -> list[arb]:
    return [sigma.chebyshev_t(k) for k in range(count)]


def series_range(terms: Sequence[Intervals]) -> Intervals:
    """Of a Chebyshev series, for −1 ≤ σ ≤ 1."""
    return reduce(add, (Intervals.around_zero(term.magnitude()) for term in terms[1:]), terms[0])


def series_disc(terms: Sequence[Any]) -> acb:
    """A complex ball around its values on the ellipse, where |T_k| ≤ ρ^k/2 + ρ^{−k}/2. The terms may be complex."""
    sizes = (term.abs_upper() * (arb(ELLIPSE) ** k + arb(ELLIPSE) ** -k) / 2 for k, term in enumerate(terms) if k)
    spread = arb(0, sum(sizes, arb(0)).abs_upper())
    return terms[0] + acb(spread, spread)
