"""Rough sizes of a computation, known before it starts. No bound depends on them.

The unit of work is one bit of one coefficient in a product of polynomials.
"""

from fractions import Fraction

from ... import limits
from ...statement.approximation import Approximation
from ..admissible import BALL_OVERHEAD_BITS
from ..problem import Problem
from ..profile import cancellation_bits
from .residual import angular_degrees, residual_bits


def _rate_bits(problem: Problem, approximation: Approximation) -> int:
    """The length of the longest Gaussian rate, which every moment is multiplied by."""
    f = problem.right_side
    rates = [approximation.scale, *(term.weight for term in f.terms), *(source.weight for source in f.sources)]
    return max(rate.numerator.bit_length() + rate.denominator.bit_length() for rate in rates)


def expansion_bits(problem: Problem, approximation: Approximation, precision: int, levels: int) -> int:
    """The memory that f(ū) takes as polynomials along all rays."""
    subspace, f = problem.subspace, problem.right_side
    basis = subspace.basis(levels)
    rays = subspace.rule_size(*angular_degrees(problem, approximation, basis))
    degrees = [Fraction(1), *(term.degree for term in f.terms)]
    length = sum(int(approximation.power * degree) * approximation.degree // 2 + 1 for degree in degrees)
    length += sum(source.degree // 2 + 1 for source in f.sources)
    length += len(basis) + len({mode.harmonic for mode in approximation.coefficients})  # the angular table
    return rays * length * (residual_bits(problem, approximation, precision, levels) + BALL_OVERHEAD_BITS)


def work(problem: Problem, approximation: Approximation, precision: int, levels: int) -> int:
    """R² pairs the terms of f, and W² pairs those of f′: short formulas can ask for many long products."""
    subspace, f = problem.subspace, problem.right_side
    pieces, rate_bits = 1 + len(f.terms) + len(f.sources), _rate_bits(problem, approximation)
    basis = subspace.basis(levels)
    rays = subspace.rule_size(*angular_degrees(problem, approximation, basis))
    per_pair = 2_000 + rate_bits**2 // 1_000  # adding two rates, as fractions
    squaring = pieces * expansion_bits(problem, approximation, precision, levels) + rays * pieces**2 * per_pair
    projecting = pieces * sum(basis.values()) * (residual_bits(problem, approximation, precision, levels) + rate_bits)

    monomials = sum(n * (n + 3) // 2 for n in (len(f.potential), len(f.drift)))
    factors = 2 * int(approximation.power * (f.degree - 1))
    length, bits = factors * approximation.degree // 2 + 2 * levels + 1, cancellation_bits(approximation)
    if subspace.is_single:
        gram = length * (factors * bits + 7 * levels + rate_bits + BALL_OVERHEAD_BITS) + monomials * per_pair // 16
    else:
        nodes, harmonics = min(length // 2 + 1, limits.MAX_GAUSS_NODES), len(basis)
        gram = nodes * (sum(basis.values()) * (250 + harmonics) + nodes * (bits + 2 * nodes) // 5)
        gram += 400 * rays * (harmonics + nodes) + nodes * len(approximation.coefficients) * bits // 5
    # The envelope of χ̄ evaluates all of Ū^k, with no truncation, at some thousands of points.
    sampling = 640 * approximation.power**2 * approximation.degree * bits if f.drift else 0
    return squaring + projecting + monomials * gram + sampling
