"""A system u″ = g(r, u, u′) in real components, with its behaviour at both ends. docs/proofs/shooting.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import factorial

from ...statement.expression import PI, Expr, Integral, Power, R, Symbol, Value, of, raised
from ...statement.system import constant, field

SLOPE = "'"  # after a part's name in a Value, for its derivative


@dataclass(frozen=True)
class Asymptote:
    """u = offset + r^exponent·v, and v tends to the coefficient. All three may be complex."""

    offset: Expr
    coefficient: Expr
    exponent: Expr


@dataclass(frozen=True)
class GuardedIntegral(Integral):
    """It has a value only if each of its `guards` is defined for all r > 0."""

    guards: tuple[Expr, ...] = ()


@dataclass(frozen=True, eq=False)
class Ode:
    """`parts` has one real name for each real component, and two for a complex one. `sides` has u″ for each of those.

    In a formula, `field(part)` is u and `field(part, 1)` is u′. A tail of None is faster than every power.
    A constraint is a quantity that must be 0, in which an `Integral` is against dr on (0, ∞), and a `Value` is at the
    length of its point. `guards` are formulas of the user's text that the sides may have cancelled, and that must be
    defined. `vanishing` names the unknowns that are known to be 0 in every solution.
    """

    parts: dict[str, tuple[str, ...]]
    sides: dict[str, Expr]
    origin: dict[str, Asymptote]
    tail: dict[str, Asymptote | None]
    unknowns: tuple[str, ...] = ()
    constraints: tuple[Expr, ...] = ()
    guards: tuple[Expr, ...] = ()
    vanishing: tuple[str, ...] = ()

    @cached_property
    def constants(self) -> list[Symbol]:
        return list(map(constant, self.unknowns))

    @cached_property
    def variables(self) -> list[Symbol]:
        """The parts, and then their derivatives: the order of every table."""
        return [field(part, axis) for axis in (0, 1) for part in self.sides]


def value_of(variable: Symbol, r: Fraction) -> Value:
    return Value(variable.name + SLOPE * variable.axis, (r,))


def variable_of(value: Value) -> Symbol:
    return field(value.name.removesuffix(SLOPE), int(value.name.endswith(SLOPE)))


def part_names(name: str, is_complex: bool) -> Sequence[str]:
    return (f"re({name})", f"im({name})") if is_complex else (name,)


def sphere(d: int) -> Expr:
    """dx over dr, for radial functions on ℝ^d."""
    n = d // 2
    area = Fraction(2 * 4**n * factorial(n), factorial(2 * n)) if d % 2 else Fraction(2, factorial(n - 1))
    return area * raised(of(PI), Power(Fraction(n))) * raised(of(R), Power(Fraction(d - 1)))
