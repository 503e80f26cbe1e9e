"""The integrals of a certificate by Gauss–Laguerre, with every power taken at the nodes."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import ball, largest, upper, working_precision
from ....kernel.arithmetic.float_balls import FloatBalls
from ....kernel.spectral.laguerre import tabulate
from ....kernel.spectral.moments.gauss import gauss_rule
from ....kernel.spectral.moments.residual import Residual
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.profile import cancellation_bits
from ....kernel.spectral.settings import Settings
from ....kernel.statement.approximation import Approximation
from ....kernel.statement.subspaces import Basis
from ....kernel.statement.terms import Source, Term
from ..refusals import TooManyNodes
from ..values import Series, Values, gaussian, power, product

MAX_NODES = 4_000
BITS_PER_LEVEL = 2  # lost in the recurrence for the eigenfunctions


class Piece(NamedTuple):
    """A polynomial of at most this degree in t, times e^{−rate·z}. Only one Gaussian fits a rule at a time."""

    rate: Fraction
    degree: int
    at: Callable[[Values], np.ndarray]


def _term(term: Term, u: Approximation, by_value: int = 0, by_slope: int = 0, weighted: int = 0) -> Piece:
    """A term of f, or its derivative in u or u′, times e^{weighted·z/2}."""
    p, slopes = term.power - by_value, term.slopes - by_slope
    coefficient = term.coefficient * (term.power if by_value else 1)
    damping, factors = (p + slopes - weighted) / 2 - term.weight, int(u.power * (p + slopes))

    def at(values: Values) -> np.ndarray:
        result = power(values.root, int(u.power * p)) * (gaussian(values.t, damping) * ball(coefficient))
        return result * values.slope if slopes else result

    return Piece(damping + factors * u.scale / 2, factors * u.degree + slopes, at)


def _source(source: Source) -> Piece:
    rate = -source.weight - Fraction(1, 2)
    return Piece(
        rate,
        source.degree,
        lambda values: power(values.column * 2, source.degree) * gaussian(values.t, rate) * ball(source.coefficient),
    )


def _by_rate(pieces: list[Piece]) -> dict[Fraction, list[Piece]]:
    groups: dict[Fraction, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.rate, []).append(piece)
    return groups


def _sum(pieces: list[Piece], values: Values) -> np.ndarray:
    return sum((piece.at(values) for piece in pieces), np.full(values.root.shape, arb(0)))


def _square(pieces: list[Piece]) -> list[Piece]:
    def pair(left: list[Piece], right: list[Piece]) -> Piece:
        def at(values: Values) -> np.ndarray:
            first = _sum(left, values)
            return first * (first if left is right else _sum(right, values) * 2)

        return Piece(left[0].rate + right[0].rate, _degree(left) + _degree(right), at)

    groups = list(_by_rate(pieces).values())
    return [pair(left, right) for i, left in enumerate(groups) for right in groups[i:]]


def _degree(pieces: list[Piece]) -> int:
    return max(piece.degree for piece in pieces)


def _top_degree(basis: Basis) -> int:
    return max(harmonic.l + 2 * (count - 1) for harmonic, count in basis.items())


class _Quadrature:
    """One rule for all integrands up to a degree in t, moved to the rate of each."""

    def __init__(self, problem: Problem, series: Series, table: np.ndarray, degree: int, bits: int) -> None:
        self.problem = problem
        self.series, self.table, self.degree, self.bits = series, table, degree // 2 + 2, bits  # a node to spare
        if self.degree >= 2 * MAX_NODES:
            raise TooManyNodes(
                f"the cross-check needs {self.degree // 2 + 1} quadrature nodes, and the limit is {MAX_NODES}"
            )

    def _rule(self, rate: Fraction) -> tuple[np.ndarray, np.ndarray]:
        """Points ±t split an integrand in two: the even part takes the weight z^α, and the odd part z^{α+1/2}."""
        problem = self.problem
        alpha, parity = problem.subspace.alpha, problem.subspace.lowest_degree % 2
        z, weights = gauss_rule(self.degree, alpha, rate, self.bits)
        t = np.sqrt(z)
        if not problem.has_kink and all(source.degree % 2 == parity for source in problem.right_side.sources):
            return t, weights
        z, odd_weights = gauss_rule(self.degree, alpha + Fraction(1, 2), rate, self.bits)
        s = np.sqrt(z)
        return np.concatenate([t, -t, s, -s]), np.concatenate([weights, weights, odd_weights / s, -odd_weights / s]) / 2

    def sample(self, pieces: list[Piece], added_rate: Fraction) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each rate, the points and the weighted values (points × directions) of the pieces with that rate."""
        for rate, group in _by_rate(pieces).items():
            t, weights = self._rule(rate + added_rate)
            yield t, _sum(group, Values(self.series, t, self.table)) * weights[:, None]


def _guard_bits(problem: Problem, u: Approximation, levels: int) -> int:
    """Ū loses bits once, at a node. On the half line it is also large at t < 0, and its powers cancel there."""
    bits = max(cancellation_bits(u), BITS_PER_LEVEL * levels) + 96
    if not problem.has_kink:
        return bits
    with working_precision(bits):
        series, reach = Series(problem.subspace, u), 2 * ball((u.degree + 2) / u.scale).sqrt()
        t = np.array([-reach * i / 64 for i in range(1, 65)])
        height = largest(abs(Values(series, t, np.full((len(series.sums), 1), arb(1))).root[:, 0]))
        return bits + 2 * int(problem.right_side.degree * u.power) * int(upper(height)).bit_length()


def _eigenfunctions(l: int, alpha: Fraction, count: int, t: np.ndarray) -> np.ndarray:
    return tabulate(l, alpha, count, t * t) * np.array([arb(1 if x > 0 else -1) ** l for x in t])


def residual_by_gauss(problem: Problem, u: Approximation, settings: Settings) -> Residual:
    subspace, f = problem.subspace, problem.right_side
    basis = subspace.basis(settings.inverse_n)
    image = Piece(u.power * u.scale / 2, u.power * u.degree + 2, lambda values: values.image)
    pieces = [image._replace(at=lambda values: -values.image), *(_term(term, u, weighted=1) for term in f.terms)]
    pieces += map(_source, f.sources)  # their sum is −R
    bits = 2 * settings.precision + _guard_bits(problem, u, settings.inverse_n)
    with working_precision(bits):
        series = Series(problem.subspace, u)
        # Larger than the kernel's angular rule, so that a rule too small there shows.
        l, k = (
            2 * max(int(f.degree) * max(h[i] for h in series.sums), *(h[i] for h in basis)) + 4 * subspace.lowest_degree
            for i in (0, 1)
        )
        table, means = subspace.rule([*series.sums, *basis], l + 4, k)
        degree = _degree(pieces) + max(_degree(pieces), _top_degree(basis))
        quadrature = _Quadrature(problem, series, table[: len(series.sums)], degree, bits)

        def square_norm(summands: list[Piece]) -> arb:
            samples = quadrature.sample(_square(summands), Fraction(0))
            return sum(((weighted.sum(axis=0) * means).sum() for _, weighted in samples), arb(0))

        coefficients = np.full(sum(basis.values()), arb(0))
        for t, weighted in quadrature.sample(pieces, Fraction(1, 2)):
            parts = product(weighted, (table[len(series.sums) :] * means).T)
            coefficients -= np.concatenate(
                [
                    product(_eigenfunctions(h.l, subspace.alpha, count, t), parts[:, i, None])[:, 0]
                    for i, (h, count) in enumerate(basis.items())
                ]
            )
        return Residual(square_norm(pieces), list(coefficients), square_norm([image]))


class GramByGauss:
    """Gram matrices of W₀ and W₁, and of their squares, for a class with one harmonic."""

    def __init__(self, problem: Problem, u: Approximation, levels: int) -> None:
        f = problem.right_side
        self.multipliers = {
            "W₀": [_term(term, u, by_value=1) for term in f.varying if term.power],
            "W₁": [_term(term, u, by_slope=1) for term in f.terms if term.slopes],
        }
        self.alpha, self.has_kink = problem.subspace.alpha, problem.has_kink
        self.bits = _guard_bits(problem, u, levels) + 32
        highest = max((_degree(pieces) for pieces in self.multipliers.values() if pieces), default=0)
        degree = 2 * (highest + _top_degree(problem.subspace.basis(levels)) + 1)
        with working_precision(self.bits):
            series = Series(problem.subspace, u)
        self.quadrature = _Quadrature(problem, series, np.full((len(series.sums), 1), arb(1)), degree, self.bits)

    def matrix(self, name: str, squared: bool, rows: Basis, columns: Basis) -> tuple[list[int], FloatBalls]:
        """The positions and entries of all columns, or on the half line, where float64 is too short, of a few."""
        pieces = _square(self.multipliers[name]) if squared else self.multipliers[name]
        ((row, count),), (column,) = rows.items(), columns
        positions = sorted({i * (count - 1) // 7 for i in range(8)} if self.has_kink else range(count))
        result = FloatBalls.exact(np.zeros((count, len(positions))))
        with working_precision(self.bits):
            for t, weighted in self.quadrature.sample(pieces, Fraction(1)):
                tables = {l: _eigenfunctions(l, self.alpha, count, t) for l in {row.l, column.l}}
                left, right = tables[row.l], tables[column.l][positions].T * weighted
                if self.has_kink:
                    result += FloatBalls.enclose(product(left, right))
                else:
                    result += FloatBalls.enclose(left) @ FloatBalls.enclose(right)
        return positions, result
