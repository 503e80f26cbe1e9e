"""What the method `ode` asks of a problem, and the problem `equation: ode`."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

from .. import limits
from ..arithmetic.balls import working_precision
from ..errors import BadInput, NotProved
from ..interface.claims import Claims, require
from ..statement.allowance import limited_algebra
from ..statement.expression import Expr, Integral, Symbol, of
from ..statement.keys import Named
from ..statement.problem import Statement
from ..statement.system import constant, field, functionals
from .equation.complex_parts import I
from .equation.ode import Ode, part_names, value_of
from .equation.reading import RESERVED, OdeReading, component_of
from .estimates import ShootingEstimates
from .profile import ODE
from .series.numbers import Numbers, Unbounded

_FOREIGN_KEYS = ("symmetry", "p", "epsilon", "omega", "f", "beta", "g", "mass", "mu", "potential", "trap", "rotation")


@dataclass(frozen=True)
class ShootingProblem(Statement):
    """An `OdeProblem` is typed as an ODE, and a `ReducedProblem` becomes one."""

    @property
    @abstractmethod
    def radial(self) -> Ode:
        """The constant that a branch varies stays a symbol in it, and is none of its unknowns."""

    @abstractmethod
    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> Expr:
        """A real one, in the integrals, values and constants of `radial`."""

    @abstractmethod
    def profile_at(self, point: Sequence[Fraction], name: str | None = None) -> Expr:
        """The value of a component, by default the first, as such a quantity."""

    @abstractmethod
    def strongest_claims(self, estimates: ShootingEstimates) -> Claims:
        """A proposal, which `check_claims` then checks."""

    @abstractmethod
    def check_claims(self, estimates: ShootingEstimates, claims: Claims) -> None:
        """Raise NotProved unless the solution of `radial` solves this problem, and the claims hold of it."""


@dataclass(frozen=True)
class OdeProblem(ShootingProblem):
    """`equation: ode`. It has no `symmetry`, and may have no `d`. Making one refuses what states no problem."""

    required_keys: ClassVar[tuple[str, ...]] = ("equation",)
    own_keys: ClassVar[tuple[str, ...]] = ("ode", "origin", "tail")

    ode: str | Named[str] | None = None
    origin: str | Named[str] | None = None
    tail: str | Named[str] | None = None

    def __post_init__(self) -> None:
        self._check_keys()
        self._check_counts()
        self._check_names()
        with working_precision(), limited_algebra():
            self._check_constants_occur()
            self._check_numbers()
        if self.zeros is not None and not self.has_countable_zeros:
            raise BadInput("zeros are counted only for one real component", "zeros")

    @cached_property
    def names(self) -> list[str]:
        return [component_of(self.ode)] if isinstance(self.ode, str) else [name for name, _ in self.ode or ()]

    def _for_each(self, key: str) -> dict[str, str]:
        """One text stands for every component."""
        texts = getattr(self, key)
        if isinstance(texts, str):
            return dict.fromkeys(self.names, texts)
        if len(dict(texts or ()).keys() & set(self.names)) < len(texts or ()):
            raise BadInput(f"expected each of {', '.join(self.names)} at most once, and no other name", key)
        return dict(texts or ())

    @cached_property
    def reading(self) -> OdeReading:  # type: ignore[override]
        texts = map(self._for_each, ("ode", "origin", "tail"))
        varied = self.branch.vary if self.branch else None
        return OdeReading(self.d, *texts, self.parameters, tuple(self.free), self.constraints, varied)  # type: ignore[call-arg, arg-type]

    @property
    def radial(self) -> Ode:
        return self.reading.ode

    @cached_property
    def constants(self) -> dict[str, Expr]:
        return self.reading.constants

    @cached_property
    def starts(self) -> dict[Symbol, Expr]:
        """Only of the unknowns that have one. That of a complex unknown is its real part."""
        return {
            constant(part_names(name, name in self.reading.complex_unknowns)[0]): self.number(value, "unknowns")
            for name, value in self.free.items()
        }

    @cached_property
    def has_countable_zeros(self) -> bool:
        return len(self.radial.sides) == 1

    @property
    def is_plain(self) -> bool:
        return False

    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> Expr:
        with working_precision(), limited_algebra():
            found = self.reading.quantity(text, key, equation)
        if I in found.atoms:
            raise BadInput("this quantity is complex: take re(...), im(...) or abs(...) of it", key)
        return found

    def profile_at(self, point: Sequence[Fraction], name: str | None = None) -> Expr:
        """A complex component is read by its parts, re(u) and im(u)."""
        parts = list(self.radial.sides)
        if (name := name or parts[0]) not in parts:
            raise BadInput(f"there is no real component {name[:40]!r}: expected one of {', '.join(parts)}")
        if len(point) != 1 or point[0] < 0:
            raise BadInput("expected one radius r ≥ 0")
        return of(value_of(field(name), point[0]))

    def strongest_claims(self, estimates: ShootingEstimates) -> Claims:
        claims = estimates.strongest_claims()
        with suppress(NotProved):
            return replace(claims, critical_points=estimates.critical_points)
        return claims

    def check_claims(self, estimates: ShootingEstimates, claims: Claims) -> None:
        require(not claims.in_h2, "claims.in_h2 does not belong to `equation: ode`")
        estimates.check_claims(claims, self.zeros)
        if (claimed := claims.critical_points) is not None:
            count = estimates.critical_points
            require(claimed == count, f"claims.critical_points is {claimed}, but the solution has {count}")

    def _check_keys(self) -> None:
        if self.equation != ODE or self.ode is None:
            raise BadInput("expected `equation: ode`, and the equation itself under the key ode", "ode")
        if self.d is not None and not 1 <= self.d <= limits.MAX_DIMENSION:
            raise BadInput(f"expected a dimension from 1 to {limits.MAX_DIMENSION}", "d")
        for key in (*_FOREIGN_KEYS, "further_symmetries"):
            if getattr(self, key) not in (None, ()):
                raise BadInput(f"`equation: ode` takes no {key}: its constants go under `parameters`", key)
        if self.zeros is not None and not 0 <= self.zeros <= limits.MAX_ZEROS:
            raise BadInput(f"expected a count from 0 to {limits.MAX_ZEROS}", "zeros")
        if self.branch is not None and (self.branch.end is None) == (self.branch.until is None):
            raise BadInput("expected either `to` or `until`", "branch")

    def _own_names(self) -> Iterator[tuple[str, str]]:
        return ((name, "ode" if key == "f" else key) for name, key in super()._own_names())

    def _check_names(self) -> None:
        seen = {} if self.d is None else {"d": "d"}
        for name, key in self._own_names():
            if not re.fullmatch("[a-z][a-z0-9_]{0,31}", name):
                raise BadInput(f"{name[:40]!r} is no name: expected a letter, then letters, digits or _", key)
            if name in RESERVED:
                raise BadInput(f"the name {name} is reserved in formulas: choose another", key)
            if name in seen:
                raise BadInput(f"the name {name} is used twice, here and in {seen[name]}", key)
            seen[name] = key
        if len(self.reading.named_unknowns) > limits.MAX_CONSTANTS:
            raise BadInput(f"expected at most {limits.MAX_CONSTANTS} unknowns", "unknowns")

    def _check_constants_occur(self) -> None:
        ode = self.radial
        ends = [x for own in (*ode.origin.values(), *ode.tail.values()) if own for x in vars(own).values()]
        integrands = [atom.integrand for atom in functionals(ode.constraints) if isinstance(atom, Integral)]
        used = {
            s.name for x in (*ode.sides.values(), *ends, *ode.constraints, *integrands) for s in x.symbols("constant")
        }
        for name in self.reading.named_unknowns:
            if used.isdisjoint(part_names(name, name in self.reading.complex_unknowns)):
                key = "branch" if name == self.reading.parameter else "unknowns"
                raise BadInput(f"{name} occurs in no equation, at neither end, and in no constraint", key)

    def _check_numbers(self) -> None:
        numbers = {
            name: self.constants[name] for name, _ in self.parameters if not self.constants[name].symbols("constant")
        }
        for name, value in (*numbers.items(), *((symbol.name, start) for symbol, start in self.starts.items())):
            try:
                Numbers({}, 128)(value)
            except Unbounded:
                raise BadInput(
                    f"{name} is not a finite real number", "parameters" if name in numbers else "unknowns"
                ) from None
