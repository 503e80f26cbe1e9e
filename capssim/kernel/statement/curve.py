"""ū as a polynomial in a parameter σ from −1 to 1. A single ū is a curve of degree 0. docs/proofs/branches.md."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

from flint import acb, arb

from ..arithmetic.balls import ball, total
from ..arithmetic.intervals import Intervals
from .approximation import Approximation, Mode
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
            series[constant(system.parameter)] = [Balls({}).scalar(x / 2) for x in (end + start, end - start)]
        return series

    def at(self, sigma: Fraction) -> "Curve":
        """The single ū at one σ."""
        weights = [Fraction(1), sigma]
        while len(weights) < len(self.terms):
            weights.append(2 * sigma * weights[-1] - weights[-2])
        if self.span is None:
            return Curve([combination(self.terms, weights)])
        value = (self.span[0] * (1 - sigma) + self.span[1] * (1 + sigma)) / 2
        return Curve([combination(self.terms, weights)], (value, value))

    def derivative(self) -> list[Approximation]:
        """The terms of dū/dσ, as many as there are of ū: T_k′ = 2k(T_{k−1} + T_{k−3} + …), with T₀ halved."""
        indices = range(len(self.terms))

        def share(k: int, j: int) -> Fraction:
            return Fraction(2 * k if j else k) if k > j and (k - j) % 2 else Fraction(0)

        return [combination(self.terms, [share(k, j) for k in indices]) for j in indices]


def combination(terms: Sequence[Approximation], weights: Sequence[Fraction]) -> Approximation:
    """Σ weight·term. Each component must have the power 1, and the same scale in every term."""

    def component(own: Sequence[Approximation]) -> Approximation:
        coefficients: dict[Mode, Fraction] = {}
        for u, weight in zip(own, weights, strict=False):
            for mode, c in u.coefficients.items():
                coefficients[mode] = coefficients.get(mode, 0) + weight * c
        nonzero = {mode: c for mode, c in coefficients.items() if c}
        return Approximation(nonzero or {min(coefficients): Fraction(0)}, own[0].scale)

    first, *further = map(component, zip(*(term.components for term in terms), strict=True))
    columns = zip(*(term.constants for term in terms), strict=True)
    constants = tuple(sum(map(mul, column, weights), Fraction(0)) for column in columns)
    return replace(first, further=tuple(further), constants=constants)


def chebyshev_values(sigma: arb, count: int) -> list[arb]:
    return [sigma.chebyshev_t(k) for k in range(count)]


def series_at(terms: Sequence[arb], sigma: arb) -> arb:
    return total(c * w for c, w in zip(terms, chebyshev_values(sigma, len(terms)), strict=True))


def series_range(terms: Sequence[Intervals]) -> Intervals:
    """Of a Chebyshev series, for −1 ≤ σ ≤ 1."""
    return reduce(add, (Intervals.around_zero(term.magnitude()) for term in terms[1:]), terms[0])


def series_disc(terms: Sequence[Any]) -> acb:
    """A complex ball around its values on the ellipse, where |T_k| ≤ ρ^k/2 + ρ^{−k}/2. The terms may be complex."""
    sizes = (term.abs_upper() * (arb(ELLIPSE) ** k + arb(ELLIPSE) ** -k) / 2 for k, term in enumerate(terms) if k)
    spread = arb(0, sum(sizes, arb(0)).abs_upper())
    return terms[0] + acb(spread, spread)
