"""The kernel's expressions as mathematics. It is Unicode, with ^{…}, _{…}, √{…}, and «…» around a word."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..inputs.names import shown, split_name
from ..kernel.arithmetic.exact import decimal_text, ratio_text
from ..kernel.statement.expression import (
    GAUSS,
    PI,
    Base,
    Call,
    Expr,
    Integral,
    Monomial,
    Power,
    R,
    Real,
    Symbol,
    Value,
    atoms_of,
    expr,
    is_nonnegative,
    of,
    real,
)
from ..kernel.statement.traps import PARTS

_X = Symbol("x", axis=1)
GRADIENT, RADIAL_SLOPE, CYLINDRICAL_SLOPE = -1, -2, -3
"""In the place of an axis, for |∇u|, u′ and ∂u/∂ρ, which the kernel writes out in partial derivatives."""
PRINTED = "printed"
"""The kind of a real function that the kernel has no name for. Its name is printed as it stands."""
AXIS_DISTANCE = Symbol(PRINTED, "ρ")


def number(value: Fraction) -> str:
    """Exactly. A problem does not record how its numbers were typed, so 5/2 and 1/16 are ratios, and 5.75 is not."""
    ratio, decimal = ratio_text(abs(value)), decimal_text(abs(value))
    return "−" * (value < 0) + (ratio if len(ratio) < max(len(decimal), len("9/9") + 1) else decimal)


def signed_power(name: str, power: Fraction) -> str:
    return _product(_raised(f"|{name}|", number(power - 1)), name)


def _product(*factors: str) -> str:
    return " ".join(filter(None, factors))


def _raised(base: str, exponent: str) -> str:
    return "" if exponent == "0" else base if exponent == "1" else f"{base}^{{{exponent}}}"


def _rank(base: Base) -> int:
    """Constants come first in a product, then weights, then the fields and their derivatives."""
    if of(base).is_constant:
        return 0
    if not any(
        not isinstance(atom, Symbol) or atom.kind in ("field", PRINTED) for atom in atoms_of(base) - {AXIS_DISTANCE}
    ):
        return 2 if base == GAUSS else 1
    return 4 if isinstance(base, Symbol) and base.axis else 3


@dataclass(frozen=True)
class Notation:
    """`vortices` has the winding of each complex field, or 0 for a lattice.

    A name in `spelled_out` stays a word: its letter is taken. `spellings` has those declared with a capital.
    """

    d: int
    half_line: bool
    vortices: Mapping[str, int]
    spelled_out: Collection[str]
    spellings: Mapping[str, str] = field(default_factory=dict)

    def name(self, name: str, subscripts: bool = True) -> str:
        """sigma is σ, mu_a is μ_a, and k2 is k₂."""
        before, own, after = split_name(name, self.spellings)
        name = before + self.spellings.get(own, own) + after
        parts = re.fullmatch(r"([a-z]+)(?:([0-9]+)|_([a-z][a-z0-9]*))?", name, re.IGNORECASE)
        if not parts or name in self.spelled_out or (name != parts[1] and not subscripts):
            return f"«{name}»"
        letter, index = shown(parts[1]), parts[2] or parts[3]
        if len(letter) > 1:
            return f"«{name}»"
        return letter if not index else f"{letter}_{{{index if parts[2] or len(index) == 1 else f'«{index}»'}}}"

    def field(self, name: str) -> str:
        if name in PARTS and self.vortices.get("psi") == 0:
            return f"«{('Re', 'Im')[PARTS.index(name)]}» ψ"
        return self.name(name, subscripts=False)  # which are kept for its derivatives

    @property
    def squared_radius(self) -> str:
        return "x²" if self.d == 1 else "|x|²"

    def __call__(self, formula: Real) -> str:
        terms = [self._tidy(*term) for term in expr(formula).items()]
        if len(terms) == 2 and terms[0][1] < 0 < terms[1][1] and not terms[0][0]:
            terms.reverse()  # p − 1
        text = "".join(f" {'−' if c < 0 else '+'} {self._term(abs(c), monomial)}" for monomial, c in terms)
        return "−" + text[3:] if text.startswith(" −") else text[3:] or "0"

    def _tidy(self, monomial: Monomial, c: Fraction) -> tuple[Monomial, Fraction]:
        """Undo two habits of the normal form: x³ as |x|³·sign x, and 1/(p − 1) as −1/(−p + 1)."""
        factors = dict(monomial)
        if factors.get(_X) == Power(Fraction(0), True) and R in factors and not factors[R].logs:
            factors[_X] = factors.pop(R)._replace(signed=True)
        for base, power in monomial.items():
            inside = base.argument if isinstance(base, Call) and not base.function else expr(1)
            if next(iter(inside.values())) < 0 and Call("", -inside) not in factors:
                factors[Call("", -inside)], c = factors.pop(base), -c if power.signed else c
        return Monomial(factors), c

    def _term(self, size: Fraction, monomial: Monomial) -> str:
        above, below = [], []
        for base, power in sorted(monomial.items(), key=lambda factor: _rank(factor[0])):
            is_exponential = base == GAUSS or (isinstance(base, Call) and base.function == "exp")
            if isinstance(power.exponent, Fraction) and power.exponent < 0 and not (is_exponential or power.logs):
                below.append(self._factor(base, power._replace(exponent=-power.exponent)))
            else:
                above.append(self._factor(base, power))
        coefficient = number(size)
        if "/" in coefficient and monomial:
            coefficient = f"({coefficient})"
        text = _product("" if size == 1 and above else coefficient, *above)
        if not below:
            return text
        is_one_factor = len(below) == 1 and " " not in re.sub(r"\(.*\)", "", below[0])
        return f"{text}/{below[0]}" if is_one_factor else f"{text}/({_product(*below)})"

    def _factor(self, base: Base, power: Power) -> str:
        if power.logs:
            inside = self._factor(base, Power(Fraction(1)))
            rest = self._factor(base, power._replace(logs=0)) if power.exponent or power.signed else ""
            return _product(rest, _raised(f"«log»({inside})", str(power.logs)))
        if base == GAUSS:
            return self._gaussian(real(expr(power.exponent) / 4))
        if isinstance(base, Call) and base.function == "exp":
            return self._exponential(base.argument * power.exponent)
        if base == R and power.exponent == 2:
            return self.squared_radius
        body, is_sum = self._base(base), isinstance(base, Call) and not base.function
        if is_sum and is_nonnegative(base) and power.exponent == Fraction(1, 2):
            return f"√{{{body}}}"
        whole = f"({body})" if (is_sum and not body.isdigit()) or isinstance(base, Integral) else body
        # A vortex is complex, and there u³ would be another function than the |u|²u that is proved.
        has_length = any(self._is_complex_or_vector(atom) for atom in atoms_of(base)) and not is_nonnegative(base)
        if is_nonnegative(base) or (power.plain(base) is not None and not has_length):
            return _raised(whole, self(power.exponent))
        if not power.signed:
            return _raised(f"|{body}|", self(power.exponent))
        if not power.exponent:
            return f"«sign»({body})"
        return _product(_raised(f"|{body}|", self(real(expr(power.exponent) - 1))), whole)

    def _is_complex_or_vector(self, atom: object) -> bool:
        return (
            isinstance(atom, Symbol) and atom.kind == "field" and (atom.name in self.vortices or atom.axis == GRADIENT)
        )

    def _gaussian(self, rate: Real) -> str:
        if isinstance(rate, Expr) or "/" not in number(rate):
            return f"exp({self(of(R) ** 2 * rate)})"
        return f"exp({self(of(R) ** 2 * rate.numerator)}/{number(Fraction(rate.denominator))})"

    def _exponential(self, argument: Expr) -> str:
        """The kernel keeps a^b as exp(b log a) where the form of a does not show that it is positive."""
        for base, power in next(iter(argument)).items() if len(argument) == 1 else ():
            if isinstance(base, Call) and base.function == "log" and power.plain(base) == 1:
                return f"({self(base.argument)})^{{{self(argument / of(base))}}}"
        return "e" if real(argument) == 1 else f"exp({self(argument)})"

    def _base(self, base: Base) -> str:
        match base:
            case Call(function, argument):
                return f"«{function}»({self(argument)})" if function else self(argument)
            case Integral(integrand):
                return f"∫ ({self(integrand)}) dx" if len(integrand) > 1 else f"∫ {self(integrand)} dx"
            case Value(name, point):
                return f"{self._real_factor(name, point)}({', '.join(map(number, point))})"
            case Symbol("field", name, axis):
                return self._derivative(self.field(name), axis)
            case Symbol(kind, name, axis) if kind == PRINTED:
                return self._derivative(f"({name})" if axis and "_" in name else name, axis)
            case Symbol("x", _, axis):
                return "x" if self.d == 1 else f"x_{{{axis}}}"
            case Symbol("r"):
                return "x" if self.half_line else "|x|"
        return "π" if base == PI else self.name(base.name)

    def _real_factor(self, name: str, point: tuple[Fraction, ...]) -> str:
        """The kernel's value of a vortex has no phase, which matters off the half plane θ = 0."""
        if not self.vortices.get(name) or (point[0] >= 0 and not any(point[1:2])):
            return self.field(name)
        return f"(exp(−{self.vortices[name] if self.vortices[name] > 1 else ''}iθ) {self.field(name)})"

    def _derivative(self, field: str, axis: int) -> str:
        if axis == GRADIENT:
            return f"∇{field}"
        if axis == CYLINDRICAL_SLOPE:
            return f"{field}_{{ρ}}"
        if axis and (axis == RADIAL_SLOPE or self.d not in (2, 3)):
            return f"{field}′"
        return f"{field}_{{x_{{{axis}}}}}" if axis else field

    def whole(self, formula: Real) -> str:
        """With no parentheses around an integral that stands alone."""
        text = self(formula)
        return text[1:-1] if len(expr(formula)) == 1 and re.fullmatch(r"\(∫[^∫]* dx\)", text) else text
