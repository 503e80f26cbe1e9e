"""Reads the text of a custom right side, and never evaluates it. docs/config.md, "The right side f".

sum     = product {("+" | "-") product}
product = signed {"*" signed | "/" signed | power}
signed  = ["+" | "-"] power
power   = atom [("^" | "**") ["+" | "-"] atom]
atom    = number | name | "(" sum ")" | "exp(" sum ")" | "e^" ["+" | "-"] atom
"""

import re
from fractions import Fraction
from typing import NamedTuple, NoReturn

from .. import limits
from ..arithmetic.exact import parse_exact
from ..errors import BadInput
from .terms import RightSide, Source, Term, signed_power

MAX_BITS = 4 * limits.MAX_DIGITS  # of a numerator or denominator
MAX_WORK = 25_000  # operations on terms, with long numbers counted by the square of their length

_TOKEN = re.compile(
    r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
    r"|\|\s*[ux]\s*\||abs\s*\(\s*[ux]\s*\)|[a-z_]+'*|\*\*|\S",
    re.ASCII | re.IGNORECASE,
)


class _Shape(NamedTuple):
    """|u|^power · sign(u)^u_sign · (u′)^slopes · |x|^degree · sign(x)^x_sign · e^{weight·z}."""

    power: Fraction = Fraction(0)
    u_sign: int = 0
    slopes: int = 0
    degree: int = 0
    x_sign: int = 0
    weight: Fraction = Fraction(0)

    @property
    def is_signed_root(self) -> bool:
        """Whether this holds a fractional u^p, whose sign for u < 0 is a convention."""
        return bool(self.u_sign) and self.power.denominator > 1


_Sum = dict[_Shape, Fraction]  # no coefficient is 0

_ONE = _Shape()
_U = _Shape(Fraction(1), u_sign=1)
_R_SQUARED = _Shape(degree=2)
_NAMES = {
    "u": _U,
    **dict.fromkeys(["|u|", "abs(u)"], _Shape(Fraction(1))),
    **dict.fromkeys(["u'", "u_x", "ux"], _Shape(slopes=1)),
    **dict.fromkeys(["r", "|x|", "abs(x)"], _Shape(degree=1)),
    "x": _Shape(degree=1, x_sign=1),
}


def parse_formula(text: str, d: int) -> RightSide:
    """f expanded, with like terms collected in the order in which they first appear."""
    if len(text) > limits.MAX_FORMULA_LENGTH:
        raise BadInput(f"the formula has {len(text)} characters; the limit is {limits.MAX_FORMULA_LENGTH}", "f")
    total = _Parser(text, d).formula()
    right_side = RightSide(
        tuple(_term(c, shape) for shape, c in total.items() if shape.power or shape.slopes),
        tuple(
            Source(c, shape.degree, shape.weight, bool(shape.x_sign))
            for shape, c in total.items()
            if not (shape.power or shape.slopes)
        ),
    )
    if abs(right_side.shift) > limits.MAX_MAGNITUDE:
        raise BadInput(f"the coefficient of u is past the limit of ±{limits.MAX_MAGNITUDE}", "f")
    return right_side


def _term(coefficient: Fraction, shape: _Shape) -> Term:
    if shape.degree:
        raise BadInput("a term in u may have a Gaussian weight, but no factor x, r or z", "f")
    if shape.power % 2 == shape.u_sign:
        return Term(coefficient, shape.power, shape.weight, shape.slopes)
    if shape.slopes:
        raise BadInput("beside u', expected a whole power of u, with no absolute value", "f")
    if not shape.u_sign:
        raise BadInput("a term |u|^p is even in u and not a polynomial: expected u^p or |u|^(p-1)*u", "f")
    return signed_power(coefficient, shape.power, shape.weight)


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _constant(total: _Sum) -> Fraction | None:
    return total.get(_ONE, Fraction(0)) if total.keys() <= {_ONE} else None


class _Parser:
    """Recursive descent, with one method for each rule of the grammar. Each returns a sum, expanded."""

    def __init__(self, text: str, d: int) -> None:
        matches = list(_TOKEN.finditer(text))
        self.tokens = [re.sub(r"\s", "", match[0], flags=re.ASCII).lower() for match in matches] + [""]
        self.starts = [match.start() for match in matches] + [len(text)]
        self.text, self.d = text, d
        self.index = self.depth = self.work = 0

    def fail(self, cause: str, index: int | None = None) -> NoReturn:
        """Blame the token at `index`, by default the last one read."""
        start = self.starts[self.index - 1 if index is None else index]
        rest = self.text[start : start + 20]
        place = f"at character {start + 1}, {rest!r}" if rest else "at the end"
        raise BadInput(f"{place}: {cause}", "f")

    def take(self, *choices: str) -> str:
        """The next token if it is one of these, else nothing."""
        token = self.tokens[self.index]
        if token not in choices:
            return ""
        self.index += 1
        return token

    def formula(self) -> _Sum:
        total = self.sum()
        if self.tokens[self.index]:
            self.fail("this parenthesis closes nothing", self.index)
        return total

    def sum(self) -> _Sum:
        total = self.product()
        while sign := self.take("+", "-"):
            for shape, c in self.product().items():
                self.add(total, shape, -c if sign == "-" else c)
        return total

    def product(self) -> _Sum:
        total, operator = self.signed(), ""
        while self.tokens[self.index] not in ("+", "-", ")", ""):
            start, previous, operator = self.index, operator, self.take("*", "/")
            factor = self.signed()
            number = _constant(factor)
            if operator == "/":
                if not number:
                    self.fail("expected a divisor that is a number other than 0", start)
                factor = {_ONE: 1 / number}
            elif not operator and number is not None:
                self.fail("expected an operator such as * or ^ before this number", start)
            elif not operator and previous == "/":
                self.fail("a/b c is ambiguous: write a/b*c", start)
            total = self.multiply(total, factor)
        return total

    def signed(self) -> _Sum:
        return self.multiply(self.sign(), self.power())

    def sign(self) -> _Sum:
        return {_ONE: Fraction(-1 if self.take("+", "-") == "-" else 1)}

    def power(self) -> _Sum:
        base = self.atom()
        if not self.take("^", "**"):
            return base
        exponent = _constant(self.exponent())
        if exponent is None:
            self.fail("expected an exponent that is a number")
        if exponent.denominator > 1:
            return self.fractional_power(base, exponent)
        return self.whole_power(base, exponent.numerator)

    def exponent(self) -> _Sum:
        exponent = self.multiply(self.sign(), self.atom())
        if self.take("^", "**"):
            self.fail("a^b^c is ambiguous: add parentheses")
        return exponent

    def atom(self) -> _Sum:
        token = self.tokens[self.index]
        self.index += 1
        if token == "x" and self.d > 1:
            self.fail(f"x is a vector when d = {self.d}: write r or |x| for its length")
        if token in _NAMES:
            return {_NAMES[token]: Fraction(1)}
        if token == "z":
            return {_R_SQUARED: Fraction(1, 4)}
        if re.match(r"\.?[0-9]", token):
            return self.number(token)
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            self.fail(f"the nesting is past the limit of {limits.MAX_NESTING}")
        if token == "(":
            total = self.enclosed()
        elif token == "exp" and self.take("("):
            total = self.gaussian(self.enclosed())
        elif token == "e" and self.take("^", "**"):
            total = self.gaussian(self.exponent())
        elif token == ",":
            self.fail("a comma has no meaning here; write a decimal with a point, such as 1.5")
        else:
            self.fail("expected a number, u, |u|, u', r, |x|, x, z, exp(...) or (...), with * between two names")
        self.depth -= 1
        return total

    def enclosed(self) -> _Sum:
        opening = self.index - 1
        total = self.sum()
        if not self.take(")"):
            self.fail("this parenthesis is never closed", opening)
        return total

    def number(self, token: str) -> _Sum:
        strict = re.sub(r"\.(?![0-9])", "", "0" + token if token[0] == "." else token)
        try:
            value = parse_exact(strict)
        except BadInput as error:
            self.fail(str(error))
        return self.add({}, _ONE, value)

    def gaussian(self, argument: _Sum) -> _Sum:
        if not argument.keys() <= {_R_SQUARED}:
            self.fail("expected a Gaussian, exp(c*r^2) or exp(c*z) with a number c")
        return self.add({}, _Shape(weight=4 * argument.get(_R_SQUARED, Fraction(0))), Fraction(1))

    def whole_power(self, base: _Sum, exponent: int) -> _Sum:
        if number := _constant(base):
            if (_bits(number) - 1) * abs(exponent) > MAX_BITS or abs(exponent) > MAX_BITS:
                self.fail(f"this power is past the limit of {limits.MAX_DIGITS} digits")
            return self.add({}, _ONE, number**exponent)
        if not 0 <= exponent <= limits.MAX_EXPONENT:
            self.fail(f"expected an exponent from 0 to {limits.MAX_EXPONENT}")
        total = {_ONE: Fraction(1)}
        for _ in range(exponent):
            total = self.multiply(total, base)
        return total

    def fractional_power(self, base: _Sum, exponent: Fraction) -> _Sum:
        """u^p is |u|^{p−1}u. Any other base must be a product of |u| and Gaussians, which has no sign to lose."""
        shape = next(iter(base), _ONE)
        if base != {shape: 1} or shape not in (_U, _Shape(shape.power, weight=shape.weight)):
            self.fail("a fractional power applies only to u, |u| or a Gaussian")
        if exponent < 0:
            self.fail(f"expected an exponent from 0 to {limits.MAX_EXPONENT}")
        return self.add({}, shape._replace(power=shape.power * exponent, weight=shape.weight * exponent), Fraction(1))

    def multiply(self, left: _Sum, right: _Sum) -> _Sum:
        total: _Sum = {}
        for a, c in left.items():
            for b, k in right.items():
                # u^(2/3)*u is even in u by the convention, and odd by the laws of exponents.
                if a.u_sign and b.u_sign and (a.is_signed_root or b.is_signed_root):
                    self.fail("the sign of this product is ambiguous for u < 0: write one u^p, or |u|^(p-1)*u")
                shape = _Shape(
                    a.power + b.power,
                    a.u_sign ^ b.u_sign,
                    a.slopes + b.slopes,
                    a.degree + b.degree,
                    a.x_sign ^ b.x_sign,
                    a.weight + b.weight,
                )
                self.add(total, shape, c * k)
        return total

    def add(self, total: _Sum, shape: _Shape, coefficient: Fraction) -> _Sum:
        """Add one term in place. Every computed term passes here, so this is where the limits hold."""
        total[shape] = collected = total.get(shape, 0) + coefficient
        if not collected:
            del total[shape]
        bits = max(map(_bits, (coefficient, collected, shape.power, shape.weight)))
        self.work += 1 + (bits // 1024) ** 2
        if shape.slopes > 1:
            self.fail("u' may appear only to the first power in a term")
        if shape.power > limits.MAX_EXPONENT or shape.degree > limits.MAX_EXPONENT:
            self.fail(f"a power of u or r is past the limit of {limits.MAX_EXPONENT}")
        if abs(shape.weight) > limits.MAX_MAGNITUDE:
            self.fail(f"the rate c of a Gaussian exp(c*z) is past the limit of ±{limits.MAX_MAGNITUDE}")
        if bits > MAX_BITS:
            self.fail(f"a number is past the limit of {limits.MAX_DIGITS} digits")
        if len(total) > limits.MAX_TERMS:
            self.fail(f"the expansion is past the limit of {limits.MAX_TERMS} terms")
        if self.work > MAX_WORK:
            self.fail("expanding the formula is past the limit on work: write it as a plain sum of terms")
        return total
