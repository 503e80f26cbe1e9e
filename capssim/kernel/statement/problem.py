"""An equation, symmetry classes, constraints and a number of zeros: what a theorem is about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias, TypeVar

from .. import limits
from ..arithmetic.balls import working_precision
from ..arithmetic.intervals import Intervals
from ..errors import BadInput
from .evaluation import Ranges
from .expression import Expr, Symbol, expr, of, real
from .families import CONDENSATE, CONDENSATE_KEYS, FAMILY_KEYS
from .formula import RESERVED, Parser, Vocabulary
from .posedness import check_posed, require_within_reach
from .reading import Reading
from .subspaces import Subspace, Symmetry, subspace_of
from .system import System, constant
from .terms import RightSide, plain_terms

__all__ = ["FAMILY_KEYS", "Branch", "Named", "Number", "Problem"]

_T = TypeVar("_T")
Named: TypeAlias = tuple[tuple[str, _T], ...]
Number: TypeAlias = Fraction | str
"""A rational, or the text of a constant such as sqrt(5)."""


@dataclass(frozen=True)
class Branch:
    """The constant `vary` runs from `start` to `end`, or along the curve until the equation `until` holds."""

    vary: str
    start: Number
    end: Number | None = None
    until: str | None = None


@dataclass(frozen=True)
class Problem:
    """L u = f in a symmetry class, under the config's keys, with no default left open.

    `zeros` is None where no count is asked for. `unknowns` have their starting values, which no theorem depends on.
    """

    equation: str
    d: int
    symmetry: Symmetry
    zeros: int | None = None
    p: Number | None = None
    epsilon: int | None = None
    omega: Number | None = None
    f: str | Named[str] | None = None
    parameters: Named[Number] = ()
    unknowns: Named[Number] = ()
    constraints: tuple[str, ...] = ()
    beta: Number | None = None
    g: str | Named[str] | None = None
    mass: Number | Named[Number] | None = None
    mu: Number | Named[Number] | None = None
    potential: str | None = None
    branch: Branch | None = None
    further_symmetries: tuple[Symmetry, ...] = ()  # of the components after the first, if any differs from it

    def __post_init__(self) -> None:
        self._check_keys()
        self._check_names()
        with working_precision():
            self._check_ranges()
            if self.is_plain and abs(self.right_side.shift) > limits.MAX_MAGNITUDE and self.f is not None:
                raise BadInput(f"the coefficient of u is past the limit of ±{limits.MAX_MAGNITUDE}", "f")
            if not self.is_plain:
                check_posed(self.reading.unchecked_system, self.starting_ranges, self.reading.key)
            _ = self.system  # which checks the classes and the constraints
        if self.zeros is not None and not self.has_countable_zeros:
            raise BadInput(
                "zeros are counted only for one radial, odd or vortex profile, with no source term and no bare u'",
                "zeros",
            )

    @cached_property
    def names(self) -> list[str]:
        """Of the components."""
        formulas = self.g or self.f
        if isinstance(formulas, tuple):
            return [name for name, _ in formulas]
        return ["psi" if self.equation == CONDENSATE else "u"]

    @cached_property
    def symmetries(self) -> dict[str, Symmetry]:
        further = self.further_symmetries or (self.symmetry,) * (len(self.names) - 1)
        if len(further) != len(self.names) - 1:
            raise BadInput(f"expected a class for each of {', '.join(self.names)}", "symmetry")
        return dict(zip(self.names, (self.symmetry, *further), strict=True))

    @cached_property
    def classes(self) -> dict[str, Subspace]:
        return {name: subspace_of(symmetry, self.d) for name, symmetry in self.symmetries.items()}

    @property
    def subspace(self) -> Subspace:
        """The class of the first component."""
        return self.classes[self.names[0]]

    @cached_property
    def given(self) -> dict[str, Number]:
        """The family's own numbers, by the names that formulas know them by."""
        numbers: dict[str, Number] = {} if self.epsilon is None else {"epsilon": Fraction(self.epsilon)}
        for key in ("p", "omega", "beta", "mass", "mu"):
            if isinstance(value := getattr(self, key), tuple):
                numbers |= {f"{key}_{name}": number for name, number in value}
            elif value is not None:
                numbers[key] = value
        return numbers

    @cached_property
    def free(self) -> dict[str, Number]:
        """The constants that stay symbols, with their starting values."""
        return dict(self.unknowns) | ({self.branch.vary: self.branch.start} if self.branch else {})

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
        own = {
            name: self.number(value, "unknowns" if name in dict(self.unknowns) else "branch")
            for name, value in self.free.items()
        }
        return {
            constant(name): x
            for name, x in (dict.fromkeys(self.reading.potentials, expr(Fraction(self.d, 2))) | own).items()
        }

    @property
    def starting_ranges(self) -> dict[Symbol, Intervals]:
        return {symbol: Ranges({})(value) for symbol, value in self.starts.items()}

    @cached_property
    def reading(self) -> Reading:
        """The formulas as they are understood."""
        formulas = self.g or self.f
        return Reading(
            self.equation,
            self.classes,
            self.constants,
            {self.names[0]: formulas} if isinstance(formulas, str) else dict(formulas or ()),
            self.potential,
            self.constraints,
            tuple(name for name, _ in self.unknowns),
            self.branch.vary if self.branch else None,
        )

    @property
    def system(self) -> System:
        return self.reading.system

    @cached_property
    def _plain_terms(self) -> RightSide | None:
        has_new_keys = self.parameters or self.free or self.constraints or self.equation == CONDENSATE
        if has_new_keys or isinstance(self.f, tuple):
            return None
        if "none" in (self.symmetry.kind, self.symmetry.x3) or (self.subspace.winding and self.d == 3):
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
        """Whether the profile solves a linear homogeneous ODE."""
        if self.is_plain and not all(term.power >= 1 for term in self.right_side.terms):
            return False
        return len(self.classes) == 1 and self.subspace.is_single and not self.reading.has_source

    @property
    def suits_moments(self) -> bool:
        """Whether the methods of format 1 reach the problem, given a suitable power in ū = Ū^k."""
        if not self.is_plain or (self.d >= 4 and self.right_side.degree > Fraction(self.d, self.d - 2)):
            return False
        return not any(term.absolute for term in self.right_side.terms) or (self.subspace.is_radial and not self.zeros)

    def require_supported(self) -> None:
        """Refuse a well-formed problem that no method reaches."""
        if not self.suits_moments:
            with working_precision():
                require_within_reach(self.system, self.starting_ranges)

    def _check_keys(self) -> None:
        if self.equation not in FAMILY_KEYS:
            raise BadInput(f"expected one of {', '.join(FAMILY_KEYS)}", "equation")
        if not 1 <= self.d <= limits.MAX_DIMENSION:
            raise BadInput(f"expected a dimension from 1 to {limits.MAX_DIMENSION}", "d")
        for key in CONDENSATE_KEYS:
            if self.equation != CONDENSATE and getattr(self, key) is not None:
                raise BadInput(f"{key} belongs to `equation: {CONDENSATE}`, which is in physical units", key)
        for key in ("p", "epsilon", "omega", "f"):
            needed, given = key in FAMILY_KEYS[self.equation], getattr(self, key) is not None
            if needed != given and not (needed and key in ("p", "omega") and key in self.free):
                raise BadInput(f"the {self.equation} equation {'needs' if needed else 'takes no'} {key}", key)
        has_beta = self.beta is not None or (self.g is None and "beta" in self.free)
        if self.equation == CONDENSATE and has_beta == (self.g is not None):
            raise BadInput("expected either beta or g", "beta")
        if self.equation == "burgers" and (self.d, self.symmetry) != (1, Symmetry("even")):
            key = "d" if self.d != 1 else "symmetry"
            raise BadInput("the Burgers equation is posed on the half line with u'(0) = 0: it needs d = 1, even", key)
        if self.epsilon not in (None, 1, -1):
            raise BadInput("expected 1 or -1", "epsilon")
        if self.zeros is not None and not 0 <= self.zeros <= limits.MAX_ZEROS:
            raise BadInput(f"expected a count from 0 to {limits.MAX_ZEROS}", "zeros")
        if self.branch is not None and (self.branch.end is None) == (self.branch.until is None):
            raise BadInput("expected either `to` or `until`", "branch")

    def _own_names(self) -> Iterator[tuple[str, str]]:
        """Each name that the problem defines, with its key."""
        yield from ((name, "g" if self.equation == CONDENSATE else "f") for name in self.names)
        yield from ((name, name.partition("_")[0]) for name in self.given)
        yield from ((name, key) for key in ("parameters", "unknowns") for name, _ in getattr(self, key))
        yield from [(self.branch.vary, "branch")] if self.branch else []

    def _check_names(self) -> None:
        if not 1 <= len(self.names) <= limits.MAX_COMPONENTS or () in (self.f, self.g):
            raise BadInput(f"expected from 1 to {limits.MAX_COMPONENTS} components", "g" if self.g is not None else "f")
        for key in ("parameters", "unknowns", "constraints"):
            if len(getattr(self, key)) > limits.MAX_CONSTANTS:
                raise BadInput(f"expected at most {limits.MAX_CONSTANTS} {key}", key)
        for key, value in (("mass", self.mass), ("mu", self.mu)):
            if isinstance(value, tuple) and isinstance(self.g, tuple):
                if len(dict(value).keys() & set(self.names)) < len(value):
                    raise BadInput(f"expected each of {', '.join(self.names)} at most once, and no other name", key)
            elif isinstance(value, tuple) or (value is not None and isinstance(self.g, tuple)):
                raise BadInput("expected a mapping if g is one, and otherwise a number", key)
        taken = {*RESERVED, *(f"{name}{end}" for name in self.names for end in ("_x", "_x1", "_x2", "_x3"))}
        taken |= {"schrodinger": {"phi"}, CONDENSATE: {"energy", "rms"}}.get(self.equation, set()) | {"ux"}
        seen: dict[str, str] = {}
        for name, key in self._own_names():
            if not re.fullmatch("[a-z][a-z0-9_]{0,31}", name):
                raise BadInput(f"{name[:40]!r} is no name: expected a letter, then letters, digits or _", key)
            if name in taken:
                raise BadInput(f"the name {name} is reserved in formulas: choose another", key)
            if name in seen:
                raise BadInput(f"the name {name} is used twice, here and in {seen[name]}", key)
            seen[name] = key

    def _check_ranges(self) -> None:
        """At the start, and for a branch with an end there too."""
        ends = [self.starting_ranges]
        if self.branch is not None and self.branch.end is not None:
            ends.append(ends[0] | {constant(self.branch.vary): Ranges({})(self.number(self.branch.end, "branch"))})
        for name, key in self._own_names():
            for number in (Ranges(end)(self.constants[name]) for end in ends if name in self.constants):
                low, high = (
                    (exact, exact)
                    if isinstance(exact := real(self.constants[name]), Fraction)
                    else (number.low, number.high)
                )
                if number.undefined or (isinstance(exact, Expr) and not number.magnitude() < float("inf")):
                    raise BadInput(f"{name} is not a finite real number", key)
                if name == "p" and "p" in FAMILY_KEYS[self.equation] and not 1 < low <= high <= limits.MAX_EXPONENT:
                    raise BadInput(f"expected 1 < p ≤ {limits.MAX_EXPONENT}", key)
                if name == "omega" and self.equation == "schrodinger" and max(-low, high) > limits.MAX_MAGNITUDE:
                    raise BadInput(f"expected |omega| ≤ {limits.MAX_MAGNITUDE}", key)
                if self.equation == CONDENSATE and name.partition("_")[0] == "mass" and not low > 0:
                    raise BadInput("expected a positive mass", key)


def read_number(value: Number, known: dict[str, Expr], key: str) -> Expr:
    if not isinstance(value, str):
        return expr(value)
    return Parser(value, Vocabulary(known), key, local=False).formula()
