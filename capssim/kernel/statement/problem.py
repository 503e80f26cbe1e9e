"""An equation, symmetry classes, constraints and a number of zeros: what a theorem is about."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import ClassVar

from .. import limits
from ..arithmetic.balls import working_precision
from ..arithmetic.intervals import Intervals
from ..errors import BadInput
from .allowance import limited_algebra
from .evaluation import Ranges
from .expression import Expr, Integral, Symbol, expr, of, real
from .families import CONDENSATE, FAMILY_KEYS
from .formula import Parser, Vocabulary
from .invariance import is_polynomial
from .keys import Branch, Keys, Named, Number
from .reading import Reading
from .subspaces import Polar
from .system import System, constant, functionals
from .terms import RightSide, plain_terms
from .traps import Trap

__all__ = ["FAMILY_KEYS", "Branch", "Named", "Number", "Statement", "read_number"]


@dataclass(frozen=True)
class Statement(Keys):
    """L u = f in a symmetry class, whatever method is to prove it. Making one refuses what states no problem."""

    required_keys: ClassVar[tuple[str, ...]] = ("equation", "d", "symmetry")  # in a certificate
    own_keys: ClassVar[tuple[str, ...]] = ()  # formulas that a method's own kind of statement adds

    def __post_init__(self) -> None:
        super().__post_init__()
        with working_precision(), limited_algebra():
            self._check_ranges()
            self._check_equations()
            _ = self.system  # which checks the constraints
        if self.zeros is not None and not self.has_countable_zeros:
            raise BadInput(
                "zeros are counted only for one radial, odd or vortex profile, with no source term; and not beside a "
                "bare u' on the half line, or a gradient term in a vortex",
                "zeros",
            )

    @cached_property
    def constants(self) -> dict[str, Expr]:
        """The value of each name for a number. One may use those before it."""
        known = {} if "d" in self.names else {"d": expr(self.d)}
        known |= {name: of(constant(name)) for name in self.free}
        for name, value in [*self.parameters, *self.given.items()]:
            known[name] = read_number(value, known, "parameters" if name not in self.given else name.partition("_")[0])
        return known

    def number(self, value: Number, key: str) -> Expr:
        """A constant that depends on nothing that is unknown or varies."""
        return read_number(value, {name: x for name, x in self.constants.items() if not x.symbols("constant")}, key)

    @cached_property
    def starts(self) -> dict[Symbol, Expr]:
        """Of each unknown, a condensate's μ included, and of the constant that varies."""
        is_free = self.reading.trap is not None and self.reading.trap.is_absent  # then only μ < 0 lets ψ decay
        starts = dict.fromkeys(self.reading.potentials, expr(Fraction(-1 if is_free else self.d, 2)))
        for name, value in self.free.items():
            starts[name] = self.number(value, "unknowns" if name in dict(self.unknowns) else "branch")
        return {constant(name): start for name, start in starts.items()}

    @property
    def starting_ranges(self) -> dict[Symbol, Intervals]:
        return {symbol: Ranges({})(value) for symbol, value in self.starts.items()}

    def _trap(self) -> Trap | None:
        """None for the unit trap at rest, with real components."""
        given = [self.number(omega, "trap") for omega in self.trap or (Fraction(1),)]
        rotation, lattice = self.number(self.rotation or Fraction(0), "rotation"), self.symmetry.lattice
        if set(given) == {expr(1)} and not (rotation or lattice):
            return None
        with working_precision():
            return Trap(tuple(given * (self.d // len(given))), rotation, lattice)

    @cached_property
    def reading(self) -> Reading:
        """The formulas as they are understood. Those of a complex ψ must keep the class of its modulus."""
        formulas, lattice = self.right_sides, self.symmetry.lattice
        return Reading(
            self.equation,
            {self.profiles[0]: Polar(0, lattice.fold)} if lattice else self.classes,
            self.constants,
            {self.profiles[0]: formulas} if isinstance(formulas, str) else dict(formulas or ()),
            self.potential,
            self.constraints,
            tuple(name for name, _ in self.unknowns),
            self.branch.vary if self.branch else None,
            isinstance(formulas, tuple),
            self._check_constraints,
            self._trap(),
        )

    @property
    def system(self) -> System:
        return self.reading.system

    @cached_property
    def _plain_terms(self) -> RightSide | None:
        has_new_keys = self.parameters or self.free or self.constraints or self.equation == CONDENSATE
        if has_new_keys or isinstance(self.f, tuple):
            return None
        if "none" in (self.symmetry.kind, self.symmetry.x3) or (
            self.symmetry.kind in ("vortex", "dihedral") and self.d == 3
        ):
            return None
        if self.reading.is_extended or not all(isinstance(number, Fraction) for number in self.given.values()):
            return None
        f = plain_terms(self.reading.written["u"], self.d)
        return f if f is not None and f.stays_in_l2 and (self.reading.half_line or not f.drift) else None

    @property
    def is_plain(self) -> bool:
        """Whether format 1 can state the problem."""
        return self._plain_terms is not None

    @property
    def is_past_format_2(self) -> bool:
        """Whether it has a key, a class or a function of the direction that format 2 lacks."""
        if (self.trap, self.rotation) != (None, None):
            return True
        if self.is_plain or self.system.is_ordinary:
            return False
        atoms = functionals(self.system.constraints)
        formulas = [*self.system.sides.values(), *(atom.integrand for atom in atoms if isinstance(atom, Integral))]
        is_dihedral_in_space = self.d == 3 and any(own.kind == "dihedral" for own in self.symmetries.values())
        return self.is_complex or is_dihedral_in_space or not all(map(is_polynomial, formulas))

    @property
    def right_side(self) -> RightSide:
        if self._plain_terms is None:
            raise BadInput("this problem needs the method `panels`, and so format 2", "method")
        return self._plain_terms

    @cached_property
    def has_kink(self) -> bool:
        """Whether d = 1, u is even and f(u) may have odd powers of |x|, so that ū may hold them too."""
        if any(symmetry.kind != "even" for symmetry in self.symmetries.values()):
            return False
        return self.reading.half_line or self.reading.has_odd_powers

    @cached_property
    def has_countable_zeros(self) -> bool:
        """Whether the profile solves a linear homogeneous equation in r."""
        if self.is_plain and not all(term.power >= 1 for term in self.right_side.terms):
            return False
        has_slope = any(symbol.axis for side in self.system.sides.values() for symbol in side.symbols("field"))
        if has_slope and self.subspace.winding:  # a vortex's gradient has no pointwise bound
            return False
        return len(self.classes) == 1 and self.subspace.is_single and not self.reading.has_source

    def _check_equations(self) -> None:
        """A method of proof adds what it asks of the right sides."""
        _ = self.reading.unchecked_system

    @staticmethod
    def _check_constraints(system: System) -> None:
        """A method of proof adds what it asks of the constraints, and of the quantity that a branch follows."""

    def _check_ranges(self) -> None:
        """At the start, and for a branch with an end there too."""
        ends = [self.starting_ranges]
        if self.branch is not None and self.branch.end is not None:
            ends.append(ends[0] | {constant(self.branch.vary): Ranges({})(self.number(self.branch.end, "branch"))})
        for name, key in self._own_names():
            if name not in self.constants:
                continue
            if isinstance(value := real(self.constants[name]), Fraction):
                self._check_range(name, key, value, value)
            else:
                for enclosure in (Ranges(end)(value) for end in ends):
                    self._check_range(name, key, float(enclosure.low), float(enclosure.high))

    def _check_range(self, name: str, key: str, low: Fraction | float, high: Fraction | float) -> None:
        if not -inf < low <= high < inf:
            raise BadInput(f"{name} is not a finite real number", key)
        if name == "p" and "p" in FAMILY_KEYS[self.equation] and not 1 < low <= high <= limits.MAX_EXPONENT:
            raise BadInput(f"expected 1 < p ≤ {limits.MAX_EXPONENT}", key)
        if name == "omega" and self.equation == "schrodinger" and max(-low, high) > limits.MAX_MAGNITUDE:
            raise BadInput(f"expected |omega| ≤ {limits.MAX_MAGNITUDE}", key)
        if name in ("mass", *(f"mass_{own}" for own in self.names)) and self.equation == CONDENSATE and not low > 0:
            raise BadInput("expected a positive mass", key)


def read_number(value: Number, known: dict[str, Expr], key: str) -> Expr:
    if not isinstance(value, str):
        return expr(value)
    return Parser(value, Vocabulary(known), key, local=False).formula()
