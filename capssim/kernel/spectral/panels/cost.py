"""Rough sizes of a computation, known before it starts. No bound depends on them.

The unit of work is one bit of one coefficient in a product of polynomials.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ... import limits
from ...errors import Unsupported
from ...statement.approximation import Approximation
from ...statement.subspaces import Group, Harmonic
from ..laguerre import BITS_PER_INDEX
from ..moments.residual import angular_degrees, residual_bits
from ..problem import Problem
from ..profile import cancellation_bits

BALL_OVERHEAD_BITS = 384
FLOAT_BALL_BITS = 128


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


def _require_room(what: str, size: int, work: int = 0) -> None:
    """For the method `panels`, which learns its sizes step by step, and asks before each."""
    for amount, limit, kind in ((size, limits.MAX_TABLE_BITS, "memory"), (work, limits.MAX_TABLE_WORK, "work")):
        if amount > limit:
            raise Unsupported(
                f"{what} would take {amount / limit:.2g} times the limit on {kind}: lower n or inverse_n, or ask for a "
                "larger delta"
            )


def _lengths(u: Approximation) -> list[int]:
    """Of the polynomial of each harmonic."""
    lengths: dict[tuple[int, int], int] = {}
    for l, k, m in u.coefficients:
        lengths[l, k] = max(lengths.get((l, k), 0), u.power * (l // 2 + m) + 1)
    return list(lengths.values())


def check_polynomials(terms: Iterable[Approximation], bits: int) -> None:
    """Each of these is written out for φ̄, for its image and for its slopes."""
    entry = bits + BALL_OVERHEAD_BITS
    sizes = (sum(_lengths(u)) * (entry + u.power * (cancellation_bits(u) + BITS_PER_INDEX * u.degree)) for u in terms)
    _require_room("ū as polynomials", int(4 * sum(sizes)))


def check_taylor_models(models: Iterable[tuple[int, int]], cells: int) -> None:
    """Each has a number of Hermite functions and of bits. Its order is about a third of the bits."""
    tables = [((length + bits // 3) * (cells + bits // 3), bits) for length, bits in models]
    largest = max((entries * (bits + BALL_OVERHEAD_BITS) for entries, bits in tables), default=0)
    _require_room("the Taylor series of ū", largest, sum(entries * bits * bits // 16 for entries, bits in tables))


def check_grid(
    group: Group, degrees: Sequence[int], nodes: int, terms: Sequence[Approximation], bits: int, exact: bool
) -> None:
    """`terms` has one entry for each table of values on the grid. Those are Arb balls if `exact`."""
    directions, arb_entry = group.size(*degrees), bits + BALL_OVERHEAD_BITS
    if nodes * directions > limits.MAX_GRID_POINTS:
        raise Unsupported(
            f"the integrals need {nodes * directions:,} points, and the limit is {limits.MAX_GRID_POINTS:,}: "
            "lower n, or ask for a larger delta"
        )
    entry = arb_entry if exact else FLOAT_BALL_BITS
    size, work = len(terms) * nodes * directions * entry, 0
    if group.d > 1 and not group.isotropic:
        lengths = [length for u in terms for length in _lengths(u)]
        size += len(lengths) * (nodes * arb_entry + directions * entry) // len(terms) if terms else 0
        work = sum(lengths) * nodes * bits + 3 * group.size(degrees[0], 0) * degrees[0] ** 2
    _require_room("the values of ū", size, work)


def check_basis(basis: dict[Harmonic, int], nodes: int, directions: int) -> None:
    _require_room("the eigenfunctions", (2 * sum(basis.values()) * nodes + len(basis) * directions) * FLOAT_BALL_BITS)
