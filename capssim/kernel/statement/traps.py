"""A condensate's trap and rotation, and the variables in which they keep each level of H. docs/proofs/traps.md.

With y_i = √ν_i·x_i and ψ = exp(iγx₁x₂)·χ, the operator K = −½Δ + ½Σω_i²x_i² − ΩL₃ is Σν_i·h_i − Ω′L₃ in y, where h_i is
the oscillator along one axis. The bounds take M = d/2 + (K − Σν_i/2)/(2σ) in the place of H, and σ makes M ≥ H.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from ..arithmetic.balls import ball, lower, working_precision
from ..arithmetic.exact import round_down
from ..errors import BadInput
from ..limits import MAX_TRAP_FREQUENCY
from .evaluation import Balls
from .expression import Atom, Expr, Power, Symbol, Value, add, call, expr, of, raised, real
from .subspaces import Lattice, Subspace

PARTS = ("psi_re", "psi_im")
"""The two real components of a complex ψ. In the kernel's variables they are those of χ."""

_BELOW = Fraction(999_999, 10**6)  # keeps a root that is a short decimal, such as sqrt(4), off the edge of a rounding


def root(value: Expr, power: int = 1) -> Expr:
    """|value|^{power/2}."""
    return raised(value, Power(Fraction(power, 2)))


def enclosed(value: Expr) -> arb:
    """A fixed constant, at the working precision."""
    return arb(Balls({}).scalar(value))


def position(value: Value) -> tuple:
    """The kernel's coordinates of a point value: rational, or balls at the working precision."""
    if not value.stretch:
        return value.point
    return tuple(ball(x) * enclosed(factor) for x, factor in zip(value.point, value.stretch, strict=True))


def _part(index: int, axis: int = 0) -> Expr:
    return of(Symbol("field", PARTS[index], axis))


def momentum_density() -> Expr:
    """Re ψ̄L₃ψ = x₁j₂ − x₂j₁, with the current j = Im ψ̄∇ψ, in the parts of ψ."""
    first, second = (_part(0) * _part(1, axis) - _part(1) * _part(0, axis) for axis in (1, 2))
    return of(Symbol("x", axis=1)) * second - of(Symbol("x", axis=2)) * first


def _rational_below(value: Expr) -> Fraction:
    if isinstance(exact := real(value), Fraction):
        return exact
    with working_precision():
        return round_down(lower(enclosed(value)) * _BELOW, 3)


@dataclass(frozen=True)
class Trap:
    """The ω_i and Ω, as fixed constants. `lattice` is the class of a complex ψ.

    In any other class L₃ is a number, so the rotation stands in the right side, and K has none.
    """

    frequencies: tuple[Expr, ...]
    rotation: Expr
    lattice: Lattice | None = None

    def __post_init__(self) -> None:
        if self.is_absent and not (self.rotation or self.lattice):
            return
        limit = MAX_TRAP_FREQUENCY
        if not all(enclosed(omega) * limit > 0.999 and enclosed(omega) <= limit for omega in self.frequencies):
            raise BadInput(f"expected frequencies from 1/{limit} to {limit}, or `trap: 0` with no rotation", "trap")
        for axis, omega in enumerate(self.frequencies[:2], 1):
            if not (enclosed(omega - self.rotation) > 0 and enclosed(omega + self.rotation) > 0):
                raise BadInput(
                    f"|Ω| is not below the trap's frequency along x{axis}, {str(omega)[:40]}: the centrifugal force "
                    "then cancels the trap, which no longer holds the cloud",
                    "rotation",
                )

    @property
    def is_absent(self) -> bool:
        return not any(self.frequencies)

    @property
    def is_isotropic(self) -> bool:
        return len(set(self.frequencies)) == 1

    @property
    def is_round(self) -> bool:
        """Whether M is H."""
        return self.is_isotropic and self.lattice is None

    def check_classes(self, classes: Mapping[str, Subspace]) -> None:
        """K must keep each class. It commutes with the mirrors, and with the half turn."""
        for own in classes.values():
            if own.group.isotropic and not self.is_isotropic:
                raise BadInput("a trap with unequal frequencies has no radial state", "symmetry")
            if own.group.fold not in (1, 2) and len(set(self.frequencies[:2])) > 1:
                raise BadInput("this class needs a trap with ω1 = ω2: any other keeps only the half turn", "symmetry")
            if self.rotation and self.lattice is None and own.group.fold:
                raise BadInput(
                    "in a rotating trap ψ is complex: expected a radial, axial or vortex class, or for d = 2 "
                    "{lattice: k, winding: l}",
                    "symmetry",
                )

    @cached_property
    def _frame(self) -> tuple[tuple[Expr, ...], Expr, Expr]:
        """The ν_i, γ and Ω′."""
        omega = self.rotation if self.lattice else expr(0)
        if not omega or self.is_isotropic:
            return self.frequencies, expr(0), omega
        first, second = (root(own * own - omega * omega) for own in self.frequencies)
        share = omega * root(first + second, -2)
        widening = root(1 + 4 * share * share)
        return (first * widening, second * widening), share * (second - first), 2 * share * root(first * second)

    @property
    def rates(self) -> tuple[Expr, ...]:
        """The ν_i. With no trap, lengths stay as they are."""
        return (expr(1),) * len(self.frequencies) if self.is_absent else self._frame[0]

    @property
    def twist(self) -> Expr:
        """γ."""
        return self._frame[1]

    @cached_property
    def unit(self) -> Expr:
        """σ: positive, and at most the least normal frequency of K."""
        rates, spin = self.rates, self._frame[2]
        if self.is_isotropic and not spin:
            return rates[0]
        if spin:
            half_gap = (rates[0] - rates[1]) / 2
            rates = (add(rates) / 2 - (root(half_gap * half_gap + spin * spin) if half_gap else root(spin, 2)),)
        if not (least := min(map(_rational_below, rates))) > 0:
            raise BadInput("Ω is too near the trap's frequency to tell them apart", "rotation")
        return expr(least)

    @property
    def weights(self) -> tuple[Expr, ...]:
        """The ν_i/σ."""
        return (expr(1),) * len(self.rates) if self.is_round else tuple(rate / self.unit for rate in self.rates)

    @property
    def spin(self) -> Expr:
        """Ω′/σ."""
        return self._frame[2] / self.unit

    @property
    def shift(self) -> Expr:
        """M − K/(2σ)."""
        return Fraction(len(self.rates), 2) - add(self.weights) / 4

    def in_parts(self, formula: Expr) -> Expr:
        """A formula that a constant phase of ψ leaves alone, in the parts of χ and the user's coordinates.

        It may hold the moduli of ψ and of its derivatives, and the parts of ψ themselves.
        """

        def modulus(atom: Atom) -> Expr | None:
            if not (isinstance(atom, Symbol) and atom.kind == "field" and atom.name not in PARTS):
                return None
            return root(add(_part(index, atom.axis) ** 2 for index in (0, 1)))

        def gauged(atom: Atom) -> Expr | None:
            """exp(−iγx₁x₂)·∇ψ = ∇χ + iγ·(x₂, x₁)·χ."""
            if not (isinstance(atom, Symbol) and atom.kind == "field" and atom.axis):
                return None
            turned = -_part(1) if atom.name == PARTS[0] else _part(0)
            return of(atom) + self.twist * of(Symbol("x", axis=3 - atom.axis)) * turned

        return formula.substitute(modulus).substitute(gauged)

    def value(self, name: str, point: tuple[Fraction, ...]) -> Expr:
        """A component at the user's point; or of a complex ψ its modulus, or one of its parts."""
        stretch = tuple(map(root, self.rates)) if set(self.rates) != {expr(1)} else ()
        if self.lattice is None:
            return of(Value(name, tuple(2 * x for x in point), stretch))
        a, b = (of(Value(part, tuple(2 * x for x in point), stretch)) for part in PARTS)
        cosine, sine = (call(wave, self.twist * point[0] * point[1]) for wave in ("cos", "sin"))
        parts = dict(zip(PARTS, (cosine * a - sine * b, sine * a + cosine * b), strict=True))
        return parts[name] if name in parts else root(a * a + b * b)
