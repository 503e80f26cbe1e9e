"""Rough sizes of each step, known before it starts. No bound depends on them."""

from collections.abc import Iterable, Sequence

from ... import limits
from ...errors import Unsupported
from ...statement.approximation import Approximation
from ...statement.subspaces import Group, Harmonic
from ..admissible import BALL_OVERHEAD_BITS
from ..laguerre import BITS_PER_INDEX
from ..profile import cancellation_bits

FLOAT_BALL_BITS = 128


def _require_room(what: str, size: int, work: int = 0) -> None:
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
