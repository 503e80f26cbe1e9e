"""Formulas in a normal form that differentiates itself. docs/proofs/statement.md, "Formulas".

An expression is a sum of rational multiples of monomials. A monomial is a product of factors
|b|^exponent · sign(b)^signed · (log|b|)^logs, one for each base b. Equal forms are equal functions. The converse may
fail, which can cost a refusal and never a proof.
"""

from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import NamedTuple, TypeAlias, TypeVar

from ..arithmetic.exact import ratio_text
from ..errors import BadInput
from ..limits import MAX_EXPONENT, MAX_PRODUCT_TERMS
from .allowance import spend

FUNCTIONS = ("exp", "log", "sin", "cos", "sinh", "cosh", "tanh", "atan")
_EVEN, _ODD = ("cos", "cosh"), ("sin", "sinh", "tanh", "atan")
_K = TypeVar("_K")
_V = TypeVar("_V")


@dataclass(frozen=True)
class Symbol:
    """`kind` is r, gauss (e^z), pi, x or direction (x/r, with an axis), constant, field or image (L of a field).

    A field with an axis from 1 to 3 is that partial derivative.
    """

    kind: str
    name: str = ""
    axis: int = 0


@dataclass(frozen=True)
class Call:
    """One of FUNCTIONS, or "" for the argument itself: a sum that is raised to a power."""

    function: str
    argument: "Expr"


@dataclass(frozen=True)
class Integral:
    """Against dx. `symmetric` says that a fundamental domain of the classes will do."""

    integrand: "Expr"
    symmetric: bool = True


@dataclass(frozen=True)
class Value:
    """A field at a point with d coordinates. A trap may `stretch` each of them by a constant factor."""

    name: str
    point: tuple[Fraction, ...]
    stretch: tuple["Expr", ...] = ()


Atom: TypeAlias = Symbol | Integral | Value
Base: TypeAlias = Atom | Call
Real: TypeAlias = "Fraction | Expr"
Operand: TypeAlias = "int | Fraction | Expr"
R, GAUSS, PI = Symbol("r"), Symbol("gauss"), Symbol("pi")


class Power(NamedTuple):
    exponent: Real
    signed: bool = False
    logs: int = 0

    @property
    def whole(self) -> int | None:
        """The exponent, if it is a whole number and there is no logarithm."""
        is_whole = isinstance(self.exponent, Fraction) and self.exponent.denominator == 1
        return self.exponent.numerator if is_whole and not self.logs else None  # type: ignore[union-attr]

    def plain(self, base: Base) -> int | None:
        """n, if this is the plain power bⁿ."""
        n = self.whole
        return n if n is not None and (is_nonnegative(base) or n % 2 == self.signed) else None


def is_nonnegative(base: Base) -> bool:
    if isinstance(base, Call):
        return base.function in ("exp", "cosh") or (not base.function and base.argument.is_nonnegative)
    return base in (R, GAUSS, PI)


class _Frozen(Mapping[_K, _V]):
    """A mapping that can be a key. It keeps its order, so that sums are taken in the same order in every run."""

    def __init__(self, items: Mapping[_K, _V]) -> None:
        self._items, self._hash = dict(items), hash(frozenset(items.items()))

    def __getitem__(self, key: _K) -> _V:
        return self._items[key]

    def __iter__(self) -> Iterator[_K]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def items(self) -> ItemsView[_K, _V]:
        return self._items.items()

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Frozen) and self._hash == other._hash and self._items == other._items

    def __reduce__(self) -> tuple[type, tuple[dict[_K, _V]]]:
        return type(self), (self._items,)  # the hash of a string differs between processes


class Monomial(_Frozen[Base, Power]):
    def __mul__(self, other: "Monomial") -> "Monomial":
        factors = dict(self)
        for base, (exponent, signed, logs) in other.items():
            own = factors.get(base, _ABSENT)
            factors[base] = Power(real(own.exponent + exponent), own.signed ^ signed, own.logs + logs)
        return Monomial({base: power for base, power in factors.items() if power != _ABSENT})

    def only(self, wanted: Callable[[Base], bool]) -> "Monomial":
        return Monomial({base: power for base, power in self.items() if wanted(base)})

    def exponent(self, base: Base) -> Real:
        return self.get(base, _ABSENT).exponent

    @cached_property
    def inner(self) -> list["Expr"]:
        """The arguments of its functions, and the exponents that are not rational."""
        arguments = [base.argument for base in self if isinstance(base, Call)]
        return arguments + [power.exponent for power in self.values() if isinstance(power.exponent, Expr)]

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        return frozenset().union(*map(atoms_of, self), *(part.atoms for part in self.inner))


_ABSENT, UNIT = Power(Fraction(0)), Monomial({})


class Expr(_Frozen[Monomial, Fraction]):
    """No coefficient is 0, so the expression 0 is false."""

    def __add__(self, other: Operand) -> "Expr":
        return add([self, expr(other)])

    def __mul__(self, other: Operand) -> "Expr":
        right = expr(other)
        if len(self) * len(right) > MAX_PRODUCT_TERMS:
            raise BadInput("expanding the formula is past the limit on work: write it with fewer terms")
        spend(self._cost * len(right) + right._cost * len(self))
        return _collect(term for a, c in self.items() for b, k in right.items() for term in _expanded(a * b, c * k))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Expr":
        return Expr({monomial: -c for monomial, c in self.items()})

    def __sub__(self, other: Operand) -> "Expr":
        return self + -expr(other)

    def __rsub__(self, other: Operand) -> "Expr":
        return -self + other

    def __pow__(self, n: int) -> "Expr":
        return raised(self, Power(Fraction(n), n % 2 == 1))

    def __truediv__(self, other: Operand) -> "Expr":
        return self * expr(other) ** -1

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        """All that the value depends on. What is inside an integral does not count."""
        return frozenset().union(*(monomial.atoms for monomial in self))

    @cached_property
    def size(self) -> int:
        """The number of factors at every depth, where a function counts ten."""
        return sum(len(m) + sum(10 + part.size for part in m.inner) for m in self)

    @cached_property
    def depth(self) -> int:
        return max((1 + part.depth for monomial in self for part in monomial.inner), default=0)

    @cached_property
    def _cost(self) -> int:
        """Of one pass over the terms, with long numbers counted by the square of their length."""
        return sum(1 + len(m) + (bit_length(c) // 4096) ** 2 for m, c in self.items())

    def factors(self) -> Iterator[tuple[Base, Power]]:
        """At every depth."""
        for monomial in self:
            yield from monomial.items()
            for part in monomial.inner:
                yield from part.factors()

    def symbols(self, *kinds: str) -> list[Symbol]:
        found = (atom for atom in self.atoms if isinstance(atom, Symbol) and atom.kind in kinds)
        return sorted(found, key=lambda symbol: (symbol.kind, symbol.name, symbol.axis))

    @property
    def is_constant(self) -> bool:
        return self.atoms == set(self.symbols("constant", "pi"))

    @property
    def is_nonnegative(self) -> bool:
        """By its form alone."""
        return all(c > 0 and not any(p.signed or p.logs for p in m.values()) for m, c in self.items())

    @property
    def terms(self) -> list["Expr"]:
        return [Expr({monomial: c}) for monomial, c in self.items()]

    def only(self, wanted: Callable[["Expr"], object]) -> "Expr":
        return add(term for term in self.terms if wanted(term))

    def substitute(self, replacement: Callable[[Atom], "Expr | None"]) -> "Expr":
        """With each atom replaced, all at once, unless its replacement is None."""

        def image(base: Base, power: Power) -> Expr:
            if isinstance(power.exponent, Expr):
                power = power._replace(exponent=real(power.exponent.substitute(replacement)))
            if isinstance(base, Call):
                return raised(call(base.function, base.argument.substitute(replacement)), power)
            new = replacement(base)
            return of(base, power) if new is None else raised(new, power)

        return add(prod((image(*factor) for factor in m.items()), start=expr(c)) for m, c in self.items())

    @cached_property
    def _derivatives(self) -> dict[Atom, "Expr"]:
        return {}

    def derivative(self, atom: Atom) -> "Expr":
        """Valid wherever no base with a sign or a power below 1 vanishes. Other atoms are held fixed."""
        if atom not in self._derivatives:
            self._derivatives[atom] = add(
                Expr({m * _inverse(base, power): c}) * _factor_derivative(base, power, atom)
                for m, c in self.items()
                if atom in m.atoms
                for base, power in m.items()
            )
        return self._derivatives[atom]

    def __str__(self) -> str:
        """For messages, and to put monomials in order."""
        text = ""
        for monomial, c in self.items():
            number = "" if abs(c) == 1 and monomial else _number_text(abs(c))
            text += f" {'-' if c < 0 else '+'} " + f"{number} {_monomial_text(monomial)}".strip()
        return text.removeprefix(" + ").strip() or "0"

    __repr__ = __str__


def bit_length(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _inverse(base: Base, power: Power) -> Monomial:
    return Monomial({base: Power(-power.exponent, power.signed, -power.logs)})


def _expanded(monomial: Monomial, c: Fraction) -> Iterable[tuple[Monomial, Fraction]]:
    """With whole powers of sums multiplied out, so that |∇u|² is a polynomial."""
    for base, power in monomial.items():
        if isinstance(base, Call) and not base.function and 0 < (n := power.plain(base) or 0) <= MAX_EXPONENT:
            return prod([base.argument] * n, start=Expr({monomial * _inverse(base, power): c})).items()
    return [(monomial, c)]


def _collect(terms: Iterable[tuple[Monomial, Fraction]]) -> Expr:
    total: dict[Monomial, Fraction] = {}
    for monomial, c in terms:
        total[monomial] = total.get(monomial, 0) + c
    return Expr({monomial: c for monomial, c in total.items() if c})


def add(summands: Iterable[Expr]) -> Expr:
    return _collect(term for summand in summands for term in summand.items())


def expr(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else Expr({UNIT: Fraction(value)} if value else {})


def real(value: Real) -> Real:
    """A rational number as a Fraction."""
    return value.get(UNIT, Fraction(0)) if isinstance(value, Expr) and value.keys() <= {UNIT} else value


def atoms_of(base: Base) -> frozenset[Atom]:
    return base.argument.atoms if isinstance(base, Call) else frozenset([base])


def of(base: Base, power: Power = Power(Fraction(1), True)) -> Expr:  # noqa: B008
    """One factor; by default the base itself."""
    if base == GAUSS and power.logs:
        return of(base, power._replace(logs=0)) * (of(R) ** 2 / 4) ** power.logs
    power = Power(real(power.exponent), power.signed and not is_nonnegative(base), power.logs)
    return Expr({UNIT * Monomial({base: power}): Fraction(1)})


def gaussian(rate: Operand) -> Expr:
    """e^{rate·z}."""
    return of(GAUSS, Power(expr(rate)))


def _with_leading_sign(value: Expr) -> tuple[Expr, int]:
    """Of the expression and its negative, always the same one; and the sign that restores it."""
    spend(value.size)
    return (-value, -1) if value[min(value, key=_monomial_text)] < 0 else (value, 1)


def raised(value: Expr, power: Power) -> Expr:
    """|value|^exponent · sign(value)^signed · (log|value|)^logs. 0 to a power that is not rational is taken for 0."""
    if power == _ABSENT:
        return expr(1)
    if not value:
        if isinstance(power.exponent, Fraction) and power.exponent <= 0:
            raise ZeroDivisionError
        return value
    (monomial, c), *others = value.items()
    if others or any(own.logs for own in monomial.values()):
        argument, sign = _with_leading_sign(value)
        return of(Call("", argument), power) * sign**power.signed
    if power.logs:
        logarithms = (of(base, Power(Fraction(0), logs=1)) * own.exponent for base, own in monomial.items())
        logarithm = add(logarithms) + call("log", expr(abs(c)))
        return prod([logarithm] * power.logs, start=raised(value, power._replace(logs=0)))
    if power.whole is not None or abs(c) == 1:
        spend((bit_length(c) * (power.whole or 0) // 4096) ** 2)
        size = expr(abs(c) ** (power.whole or 0))
    else:
        size = of(Call("", expr(abs(c))), power)
    factors = (of(b, Power(own.exponent * power.exponent, own.signed & power.signed)) for b, own in monomial.items())
    return prod(factors, start=-size if c < 0 and power.signed else size)


def call(function: str, argument: Expr) -> Expr:
    if not function:
        return argument
    if function == "exp":
        square = argument.only(lambda term: (term / of(R) ** 2).is_constant)
        rest = argument - square
        return gaussian(4 * square / of(R) ** 2) * (of(Call(function, rest)) if rest else 1)
    if function == "log":
        if not argument:
            raise ZeroDivisionError
        if len(argument) == 1 and argument.is_nonnegative and not argument.is_constant:
            return raised(argument, Power(Fraction(0), logs=1))
        return expr(0) if real(argument) == 1 else of(Call(function, argument))
    if not argument:
        return expr(int(function in _EVEN))
    argument, sign = _with_leading_sign(argument)
    return of(Call(function, argument)) * (sign if function in _ODD else 1)


_OUTER_DERIVATIVES: dict[str, Callable[[Expr], Expr]] = {
    "": lambda a: expr(1),
    "exp": lambda a: call("exp", a),
    "log": lambda a: a**-1,
    "sin": lambda a: call("cos", a),
    "cos": lambda a: -call("sin", a),
    "sinh": lambda a: call("cosh", a),
    "cosh": lambda a: call("sinh", a),
    "tanh": lambda a: call("cosh", a) ** -2,
    "atan": lambda a: (1 + a * a) ** -1,
}


def _base_derivative(base: Base, atom: Atom) -> Expr:
    if not isinstance(base, Call):
        return expr(int(base == atom))
    if atom not in base.argument.atoms:
        return expr(0)
    return _OUTER_DERIVATIVES[base.function](base.argument) * base.argument.derivative(atom)


def _factor_derivative(base: Base, power: Power, atom: Atom) -> Expr:
    exponent, signed, logs = power
    by_base = of(base, Power(exponent - 1, not signed, logs)) * exponent
    if logs:
        by_base += of(base, Power(exponent - 1, not signed, logs - 1)) * logs
    by_exponent = expr(exponent).derivative(atom) * of(base, Power(exponent, signed, logs + 1))
    return by_base * _base_derivative(base, atom) + by_exponent


def _number_text(value: Fraction) -> str:
    return ratio_text(value) if value.denominator == 1 else f"({ratio_text(value)})"


def _base_text(base: Base) -> str:
    match base:
        case Call(function, argument):
            return f"{function}({argument})"
        case Integral(integrand):
            return f"integral({integrand})"
        case Value(name, point):
            return f"{name}({', '.join(map(ratio_text, point))})"
        case Symbol("x", _, axis):
            return f"x{axis}"
    return (base.name or base.kind) + (f"_x{base.axis}" if base.axis else "")


def _factor_text(base: Base, power: Power) -> str:
    name, exponent = _base_text(base), power.exponent
    if base == GAUSS:
        return f"exp({exponent * of(R) ** 2 / 4})"
    size, parts = name, []
    if power.plain(base) is None and not is_nonnegative(base):
        size = f"|{name}|"
        if power.signed:
            parts.append(name if exponent else f"sign({name})")
            exponent = real(exponent - 1) if exponent else exponent
    if exponent:
        text = _number_text(exponent) if isinstance(exponent, Fraction) else f"({exponent})"
        parts.insert(0, size if exponent == 1 else f"{size}^{text}")
    return " ".join(parts + [f"log({size})"] * power.logs)


def _monomial_text(monomial: Monomial) -> str:
    return " ".join(sorted(_factor_text(*factor) for factor in monomial.items()))
