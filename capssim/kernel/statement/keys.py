"""The keys of a problem, and the checks that need no formula."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias, TypeVar

from .. import limits
from ..errors import BadInput
from .families import CONDENSATE, CONDENSATE_KEYS, FAMILY_KEYS
from .formula import RESERVED
from .subspaces import Subspace, Symmetry, subspace_of
from .traps import PARTS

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
class Keys:
    """As the config has them, with no default left open.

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
    trap: tuple[Number, ...] | None = None  # a frequency for each axis, or one for all
    rotation: Number | None = None

    def __post_init__(self) -> None:
        self._check_keys()
        self._check_trap_keys()
        self._check_counts()
        self._check_names()

    @property
    def right_sides(self) -> str | Named[str] | None:
        """f, or a condensate's g."""
        return self.f if self.g is None else self.g

    @property
    def is_complex(self) -> bool:
        """Whether the components are the real and the imaginary part of one ψ."""
        return self.equation == CONDENSATE and self.symmetry.lattice is not None

    @cached_property
    def names(self) -> list[str]:
        """Of the real components."""
        return list(PARTS) if self.is_complex else self.profiles

    @cached_property
    def profiles(self) -> list[str]:
        """The names that the equations are written in."""
        if isinstance(self.right_sides, tuple):
            return [name for name, _ in self.right_sides]
        return ["psi" if self.equation == CONDENSATE else "u"]

    @cached_property
    def symmetries(self) -> dict[str, Symmetry]:
        further = self.further_symmetries or (self.symmetry,) * (len(self.names) - 1)
        if len(further) != len(self.names) - 1:
            raise BadInput(f"expected a class for each of {', '.join(self.names)}", "symmetry")
        return dict(zip(self.names, (self.symmetry, *further), strict=True))

    @cached_property
    def classes(self) -> dict[str, Subspace]:
        if lattice := self.symmetry.lattice:
            return dict(zip(PARTS, lattice.parts, strict=True))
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

    def _check_trap_keys(self) -> None:
        if self.trap is not None and len(self.trap) not in (1, self.d):
            raise BadInput(f"expected {self.d} frequencies, one for each axis, or one for all", "trap")
        if self.rotation is not None and self.d not in (2, 3):
            raise BadInput("a rotation needs d = 2 or 3", "rotation")
        if any(own.lattice for own in (self.symmetry, *self.further_symmetries)):
            is_one = not isinstance(self.g, tuple) and not self.further_symmetries
            if not (self.equation == CONDENSATE and self.d == 2 and is_one):
                raise BadInput("a lattice is the class of a condensate with d = 2 and one component", "symmetry")

    def _own_names(self) -> Iterator[tuple[str, str]]:
        """Each name that the problem defines, with its key."""
        yield from ((name, "g" if self.equation == CONDENSATE else "f") for name in self.names)
        yield from ((name, "g") for name in self.profiles if self.is_complex)
        yield from ((name, name.partition("_")[0]) for name in self.given)
        yield from ((name, key) for key in ("parameters", "unknowns") for name, _ in getattr(self, key))
        yield from [(self.branch.vary, "branch")] if self.branch else []

    def _check_counts(self) -> None:
        if not 1 <= len(self.names) <= limits.MAX_COMPONENTS:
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

    def _check_names(self) -> None:
        taken = {*RESERVED, "ux", *(f"{name}{end}" for name in self.profiles for end in ("_x", "_x1", "_x2", "_x3"))}
        if "d" not in self.names:
            taken.add("d")
        if self.equation == "schrodinger":
            taken.add("phi")
        if self.equation == CONDENSATE:
            taken |= {"energy", "rms", "mass", "mu"} if isinstance(self.g, tuple) else {"energy", "rms"}
        seen: dict[str, str] = {}
        for name, key in self._own_names():
            if not re.fullmatch("[a-z][a-z0-9_]{0,31}", name):
                raise BadInput(
                    f"{name[:40]!r} is no name: expected a small letter, then small letters, digits or _", key
                )
            if name in taken:
                raise BadInput(f"the name {name} is reserved in formulas: choose another", key)
            if name in seen:
                raise BadInput(f"the name {name} is used twice, here and in {seen[name]}", key)
            seen[name] = key
