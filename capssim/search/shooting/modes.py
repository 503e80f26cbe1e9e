"""How solutions behave at an end: the variable of its series, and which of its modes decay."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, inf, lcm

from flint import arb

from ...kernel import limits
from ...kernel.errors import Unsupported
from ...kernel.shooting.equation.ode import Ode
from ...kernel.shooting.equation.rescaling import Rescaled, rescaled
from ...kernel.shooting.expansion import Expansion, coefficient
from ...kernel.shooting.profile import Remainder
from ...kernel.shooting.series.numbers import Numbers
from ...kernel.statement.expression import GAUSS, Expr, Integral, R
from ...kernel.statement.system import field, functionals

NEGLIGIBLE = 1e-12  # relative, for a real part that is 0 but for rounding
STEEP = 3.0


def numbers_at(ode: Ode, constants: Sequence[float]) -> Numbers:
    return Numbers({symbol: arb(float(x)) for symbol, x in zip(ode.constants, constants, strict=True)}, 64)


def common_divisor(exponents: Iterable[Fraction]) -> Fraction:
    found = [k for k in exponents if k] or [Fraction(2)]
    return Fraction(gcd(*(k.numerator for k in found)), lcm(*(k.denominator for k in found)))


def powers_for(ode: Ode, side: int) -> list[Fraction]:
    """p for a series in r^p, at the origin (1) or the tail (−1): first for every exponent, then for the whole ones."""
    equation = rescaled(ode, Fraction(side))
    formulas = list(equation.sides.values())
    integrands = [atom.integrand for atom in functionals(ode.constraints) if isinstance(atom, Integral)]
    formulas += [inner for g in integrands for monomial in equation.converted(g) for inner in monomial.inner]
    factors = [factor for formula in formulas for factor in formula.factors()]
    exponents = [p.exponent for base, p in factors if base == R and isinstance(p.exponent, Fraction)]
    exponents += [Fraction(2)] * any(base == GAUSS for base, _ in factors)
    choices = (
        common_divisor([Fraction(2), *(k for k in exponents if k.denominator <= most)]) for most in (limits.MAX_ROOT, 1)
    )
    return [side * p for p in dict.fromkeys(choices) if p.denominator <= limits.MAX_ROOT]


@dataclass(frozen=True)
class Modes:
    """Of one component: θy ≈ (root/τ^steepness)·y and θy ≈ (other/τ^other_steepness)·y, at the radius 1.

    A rate with a positive real part decays towards the end. `is_regular` says that both modes are powers.
    """

    root: complex
    steepness: int
    other: complex
    other_steepness: int

    @property
    def is_regular(self) -> bool:
        return not self.other_steepness

    @property
    def free(self) -> str:
        """The mode that decays faster than every power."""
        if self.steepness and _is_positive(self.root):
            return "value"
        return "slope" if self.other_steepness and _is_positive(self.other) else "none"

    @property
    def exponents(self) -> list[complex]:
        """Of τ, in the modes that are powers."""
        return [self.root] * (not self.steepness) + [self.other] * self.is_regular

    def rate(self, scale: float) -> tuple[float, int]:
        """Of the free mode at τ = 1, and its steepness. `scale` is radius^|power|."""
        rate, steepness = (self.root, self.steepness) if self.free == "value" else (self.other, self.other_steepness)
        return rate.real * scale**steepness, steepness

    def remainder(self, weight: int, scale: float) -> Remainder:
        root = 0j if self.is_regular else self.root * scale**self.steepness
        x, y = (Fraction(f"{part:.8g}") if abs(part) > NEGLIGIBLE else Fraction(0) for part in (root.real, root.imag))
        return Remainder(weight, self.free, (x, y), self.steepness)


def _is_positive(rate: complex) -> bool:
    return rate.real > NEGLIGIBLE * abs(rate)


def _leading(expansion: Expansion, parts: tuple[str, ...], axis: int) -> tuple[complex, float]:
    """The first term of a slope, as a multiple of 1/τ^steepness, up to the steepness 0."""
    germs = [[expansion.slope(row, field(column, axis)) for column in parts] for row in parts]

    def value(formula: Expr | None) -> float:
        return 0.0 if formula is None else float(expansion.numbers(formula))

    for steepness in range(expansion.poles[parts[0]], -1, -1):
        a = [[value(coefficient(germ, -steepness)) for germ in row] for row in germs]
        found = complex(a[0][0] + a[-1][-1], a[-1][0] - a[0][-1]) / 2
        if abs(found) > NEGLIGIBLE * max(map(abs, sum(a, []))) or (found and len(parts) == 1):
            return found, steepness
    return 0j, -inf


def modes_of(expansion: Expansion, name: str) -> Modes | None:
    """None if a rate is a power of r that is not whole in τ."""
    parts = expansion.equation.ode.parts[name]
    (b, by_value), (a, by_slope) = (_leading(expansion, parts, axis) for axis in (0, 1))
    if by_slope > 0 and 2 * by_slope > by_value:  # a drift: one mode is much faster than the other
        steepness = max(by_value - by_slope, 0)
        return Modes(-b / a if by_value >= by_slope else 0j, int(steepness), a, int(by_slope))
    if by_value > 0 and by_value % 2:
        return None
    steepness = int(max(by_value, 0) // 2)
    a *= by_slope == steepness
    roots = sorted(((a + sign * cmath.sqrt(a * a + 4 * b)) / 2 for sign in (1, -1)), key=lambda m: -m.real)
    return Modes(roots[0], steepness, roots[1], steepness)


@dataclass(frozen=True)
class EndPlan:
    """An end's equation, with its expansion and its modes at some values of the constants."""

    expansion: Expansion
    modes: dict[str, Modes]

    @property
    def equation(self) -> Rescaled:
        return self.expansion.equation

    @property
    def power(self) -> Fraction:
        return self.equation.power

    @property
    def length(self) -> float:
        """The radius at which the steeper mode of each component has |r·u′/u| ≥ STEEP. It is 0 if all are powers."""
        power = abs(float(self.power))
        steep = [own for own in self.modes.values() if not own.is_regular]
        return max(
            ((STEEP / abs(own.other * power)) ** (1 / (power * own.other_steepness)) for own in steep), default=0
        )

    def free_orders(self, part: str) -> list[int]:
        """The terms of its series that the equation leaves free."""
        return sorted(self.expansion.identities.get(part, set()) - {0})


def plan_end(ode: Ode, power: Fraction, constants: Sequence[float]) -> EndPlan:
    expansion = Expansion(rescaled(ode, power), numbers_at(ode, constants))
    modes = {name: modes_of(expansion, name) for name in ode.parts}
    if None not in modes.values():
        return EndPlan(expansion, {name: own for name, own in modes.items() if own})
    if (power / 2).denominator > limits.MAX_ROOT:
        raise Unsupported("a mode of the equation decays like the exponential of too fine a power of r")
    return plan_end(ode, power / 2, constants)
