"""Y and the blocks of Z₁ at one ū, from its integrals, for every method. docs/proofs/mathematics.md, "The bounds"."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from flint import arb

from ..arithmetic.balls import root_bound, total
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.norms import SpectralNorms, identity
from ..errors import NotProved

LEAST_UNIT_BITS, MOST_UNIT_BITS = 12, 300  # a row within 2^±the first of 1 rounds well enough as it is


@dataclass(frozen=True)
class Coupling:
    """One part h ↦ W·Dh of f′(ū), where D L⁻¹ takes ψ_j to gains[j]·ξ_j and the ξ_j are orthonormal."""

    matrix: FloatBalls  # ⟨ψ_i, W ξ_j⟩
    outgoing: FloatBalls  # Gram matrix of the parts of W ξ_j beyond the ψ_i
    incoming: FloatBalls  # Gram matrix of the parts of W ψ_i beyond the ξ_j
    gains: FloatBalls
    tail_gain: arb
    high_harmonics: tuple[FloatBalls, arb] | None = None  # where P stops at a degree: `incoming` for r²W, and its gain

    def from_beyond(self, inverse: FloatBalls, norms: SpectralNorms) -> arb:
        """Its share of Z¹²."""
        first = norms.mixed(inverse, self.incoming) * self.tail_gain
        if self.high_harmonics is None:
            return first
        return length([first, norms.mixed(inverse, self.high_harmonics[0]) * self.high_harmonics[1]])


@dataclass(frozen=True)
class Border:
    """The Jacobian's columns for the unknown constants and rows for the constraints, and their sizes beyond P."""

    columns: FloatBalls  # modes × constants
    rows: FloatBalls  # constraints × (modes and constants)
    column_tail: arb
    row_tails: list[arb]


@dataclass(frozen=True)
class Linear:
    """DF(ū) in the coordinates Lu. `diagonal` is 1 − a/λ."""

    diagonal: FloatBalls
    couplings: list[Coupling] = field(default_factory=list)
    border: Border | None = None

    @property
    def modes(self) -> int:
        return len(self.diagonal.mid)

    def jacobian(self) -> FloatBalls:
        matrix = self.diagonal.diagonal()
        for coupling in self.couplings:
            matrix = matrix - coupling.matrix * coupling.gains
        if self.border is None:
            return matrix
        return FloatBalls.stack([FloatBalls.stack([matrix, self.border.columns], axis=1), self.border.rows])


def approx_inverse(matrix: FloatBalls) -> FloatBalls:
    matrix.magnitude()  # refuses what is not finite
    try:
        return FloatBalls.exact(np.linalg.inv(matrix.mid))
    except np.linalg.LinAlgError:
        raise NotProved("the linearisation at ū is singular: a solution there is not isolated in its class") from None


def _approx_row_units(jacobian: FloatBalls, modes: int) -> np.ndarray:
    """A power of two near the size of each constraint's row, where that is far from 1. Other rows have the unit 1."""
    exponents = np.frexp(np.abs(jacobian.mid[modes:]).max(axis=1))[1].clip(-MOST_UNIT_BITS, MOST_UNIT_BITS)
    return np.append(np.ones(modes), np.ldexp(1.0, np.where(np.abs(exponents) > LEAST_UNIT_BITS, exponents, 0)))


def _distance_from_identity(inverse: FloatBalls, jacobian: FloatBalls, modes: int) -> arb:
    """‖I − ÃJ‖. The rounding of a product grows with its largest row, so ÃJ is also taken as (ÃD)(D⁻¹J)."""
    one, units = identity(len(inverse.mid)), _approx_row_units(jacobian, modes)
    plain = (one - inverse @ jacobian).frobenius()
    if (units == 1).all():
        return plain
    reciprocals = FloatBalls.exact(1 / units[:, None])  # exact, as they are powers of two
    return plain.min((one - (inverse * FloatBalls.exact(units)) @ (jacobian * reciprocals)).frobenius())


def blocks(linear: Linear, jacobian: FloatBalls, inverse: FloatBalls, norms: SpectralNorms) -> dict[str, arb]:
    """Bounds on three blocks of DT(ū), and on Ã as it acts on the equations."""
    on_equations = inverse[:, : linear.modes]
    outgoing = total(norms.scaled(c.gains, c.outgoing) for c in linear.couplings)
    return {
        "Z11": _distance_from_identity(inverse, jacobian, linear.modes),
        "Z12": total(c.from_beyond(on_equations, norms) for c in linear.couplings),
        "Z21": outgoing if linear.border is None else length([outgoing, linear.border.column_tail]),
        "A": norms.matrix(on_equations).max(1),
    }


def length(entries: Sequence[arb]) -> arb:
    return root_bound(total(entry * entry for entry in entries))


def norm_of_blocks(a: arb, b: arb, c: arb, d: arb) -> arb:
    """The spectral norm of [[a, b], [c, d]], which grows with each entry while all are ≥ 0."""
    return (length([a + d, b - c]) + length([a - d, b + c])) / 2


def defect(
    inverse: FloatBalls, square: arb, coefficients: list[arb], constraints: Sequence[arb] = (), gain: arb | None = None
) -> arb:
    """Y² = ‖Ã(P R, c)‖² + ‖R‖² − ‖P R‖². The vector is rescaled first, since it may lie far below float64's range.

    The radii of P R cost the Frobenius norm of Ã, or the `gain`, which bounds Ã as it acts on the equations.
    """
    size = root_bound(square + total(c * c for c in constraints)).upper()
    if size.is_zero():
        return size
    vector, apart = FloatBalls.enclose([[c / size] for c in (*coefficients, *constraints)]), arb(0)
    if gain is not None:
        is_mode = np.arange(len(vector.mid))[:, None] < len(coefficients)
        apart = gain * FloatBalls.exact(vector.rad[is_mode]).frobenius()
        vector = FloatBalls(vector.mid, np.where(is_mode, 0, vector.rad))
    head = ((inverse @ vector).frobenius() + apart) * size
    return root_bound(head * head + square - total(c * c for c in coefficients))
