"""The matrix ⟨ψ_i, W ψ_j⟩ for a radial W, by exact moments. docs/proofs/mathematics.md, "Gram matrices"."""

from fractions import Fraction

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...statement.approximation import Approximation
from ...statement.subspaces import Basis
from ...statement.terms import Monomial
from ..laguerre import BITS_PER_INDEX, factorial_products, normalisers, project
from ..problem import Problem
from ..profile import Profile, cancellation_bits, evaluate_on_ray
from ..rays import Ray

RECURRENCE_BITS_PER_INDEX = 3.6  # how fast the recurrence below widens its balls


def _lower_triangle(weight: Ray, row_l: int, column_l: int, alpha: Fraction, count: int) -> FloatBalls:
    """Column 0 is a projection. Moving z from ψ_j to ψ_i in Laguerre's recurrence gives column j + 1 from j, j − 1."""
    length = 2 * count - 1
    first = project(weight.times(arb(1), column_l, Fraction(1, 2)), row_l, alpha, length)
    mid, rad = np.zeros((count, count)), np.zeros((count, count))
    with working_precision(int(RECURRENCE_BITS_PER_INDEX * count) + 128):
        row_norms = np.array(normalisers(row_l + alpha, length))
        # column[n] = j!·∫ W t^{l+l′} L_i L_j e^{−z} z^α dz at i = j + n, for j ≤ i < length − j.
        column, previous = np.array(first) / row_norms, np.full(length + 2, arb(0))
        index = np.array([arb(i) for i in range(length + 1)])
        shifted = index + ball(row_l + alpha)
        gap = np.array([arb(column_l - row_l - 2 * n) for n in range(length)])
        with working_precision():
            row_norms, column_norms = row_norms * 1, [x.rsqrt() for x in factorial_products(column_l + alpha, count)]
        for j in range(count):
            with working_precision():
                entries = FloatBalls.enclose(column[: count - j] * row_norms[j:count] * column_norms[j])
            mid[j:, j], rad[j:, j] = entries.mid, entries.rad
            following = (
                index[j + 2 : length - j] * column[2:]
                + gap[1 : len(column) - 1] * column[1:-1]
                + shifted[j + 1 : length - j - 1] * column[:-2]
                - previous[2:-2] * ball(j * (j + column_l + alpha))
            )
            column, previous = following, column
    return FloatBalls(mid, rad)


def gram_by_moments(
    problem: Problem, approximation: Approximation, weight: list[Monomial], rows: Basis, columns: Basis
) -> FloatBalls:
    """For a class with one harmonic. Rows and columns hold one harmonic each, and equally many functions."""
    ((row, count),), (column,) = rows.items(), columns
    alpha = problem.subspace.alpha
    factors = int(approximation.power * max(monomial.power + monomial.slopes for monomial in weight))
    own_loss = int((2 * BITS_PER_INDEX + RECURRENCE_BITS_PER_INDEX) * count) + 2 * row.l
    with working_precision(factors * cancellation_bits(approximation) + own_loss + 128):
        (root,) = Profile(problem, approximation).roots.values()
        ray = evaluate_on_ray(weight, root, approximation.power)
        lower = _lower_triangle(ray, row.l, column.l, alpha, count)
        upper = (lower if row == column else _lower_triangle(ray, column.l, row.l, alpha, count)).T
    below = np.tri(count, dtype=bool)
    return FloatBalls(np.where(below, lower.mid, upper.mid), np.where(below, lower.rad, upper.rad))
