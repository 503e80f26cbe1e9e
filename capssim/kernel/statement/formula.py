"""Reads the text of a formula, and never evaluates it. docs/config.md, "Formulas".

sum     = product {("+" | "-") product}
product = signed {"*" signed | "/" signed | power}
signed  = ["+" | "-"] power
power   = atom [("^" | "**") ["+" | "-"] atom]
atom    = number | name | function "(" sum ")" | "(" sum ")" | "|" sum "|" | "|grad" name "|" | "e^" ["+" | "-"] atom
          | function "|" sum "|" | "integral(" sum ")" | name "(" sum {"," sum} ")"
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from typing import NoReturn

from .. import limits
from ..arithmetic.exact import parse_exact
from ..errors import BadInput
from .expression import (
    FUNCTIONS,
    GAUSS,
    PI,
    Expr,
    Integral,
    Power,
    Symbol,
    add,
    bit_length,
    call,
    expr,
    of,
    raised,
    real,
)

MAX_BITS = 4 * limits.MAX_DIGITS  # of a numerator or denominator
MAX_WORK = 25_000  # operations on terms, with long numbers counted by the square of their length
_CALLS = (*FUNCTIONS, "sqrt", "abs", "integral")
_POSITIONS = ("r", "z", "x", "x1", "x2", "x3")
RESERVED = (*_CALLS, *_POSITIONS, "grad", "pi", "e")

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|[a-z_][a-z_0-9]*'*|\*\*|\S", re.ASCII | re.I)
_RELEASED_NAMES = ("u", "u'", "u_x", "ux", "r", "x", "z")
_SPELLINGS = {"ln": "log(...)", "sech": "1/cosh(...)", "tan": "sin(...)/cos(...)", "arctan": "atan(...)"}
_COMMA = "a comma has no meaning here; write a decimal with a point"

Point = tuple[Fraction, ...]


@dataclass(frozen=True)
class Vocabulary:
    """`constants` may stand anywhere, and `fields` in a right side or an integrand. `values` gives a field at a point.

    `excuses` say why a name that a user may well try has no meaning here. `tidy` may rewrite the argument of a function
    as an equal one.
    """

    constants: Mapping[str, Expr] = field(default_factory=dict)
    fields: Mapping[str, Expr] = field(default_factory=dict)
    values: Mapping[str, Callable[[Point], Expr]] = field(default_factory=dict)
    excuses: Mapping[str, str] = field(default_factory=dict)
    tidy: Callable[[Expr], Expr] = expr


def _has_signed_root(value: Expr) -> set[object]:
    """The bases that have a fractional u^p, whose sign for u < 0 is a convention."""
    factors = (factor for monomial in value for factor in monomial.items())
    return {base for base, power in factors if power.signed and Power(power.exponent).whole is None}


def _is_profile(base: object) -> bool:
    return isinstance(base, Symbol) and base.kind == "field" and not base.axis


class Parser:
    """Recursive descent, with one method for each rule of the grammar. Each returns an expression, expanded.

    `local` says whether position and fields may stand here. `extended` records syntax that format 1 lacks, and
    `summands` the outermost terms, each with its text. `steps` are the results of the operations that may be
    undefined, since the normal form may cancel them.
    """

    def __init__(self, text: str, vocabulary: Vocabulary, key: str | None, local: bool) -> None:
        if len(text) > limits.MAX_FORMULA_LENGTH:
            raise BadInput(f"the formula has {len(text)} characters; the limit is {limits.MAX_FORMULA_LENGTH}", key)
        matches = list(_TOKEN.finditer(text))
        self.tokens = [match[0].lower() if match[0].isascii() else match[0] for match in matches] + [""]
        self.starts = [match.start() for match in matches] + [len(text)]
        self.text, self.vocabulary, self.key, self.local = text, vocabulary, key, local
        self.index = self.depth = self.work = 0
        self.closer, self.extended = "", False
        self.summands: list[tuple[str, Expr]] = []
        self.steps: list[Expr] = []

    def fail(self, cause: str, index: int | None = None) -> NoReturn:
        """Blame the token at `index`, by default the last one read."""
        start = self.starts[self.index - 1 if index is None else index]
        rest = self.text[start : start + 20]
        place = f"at character {start + 1}, {rest!r}" if rest else "at the end"
        raise BadInput(f"{place}: {cause}", self.key)

    def take(self, *choices: str) -> str:
        """The next token if it is one of these, else nothing."""
        token = self.tokens[self.index]
        if token not in choices:
            return ""
        self.index += 1
        return token

    def step(self, result: Expr) -> Expr:
        if isinstance(real(result), Expr):
            self.steps.append(result)
        return result

    def formula(self, equation: bool = False) -> Expr:
        """The whole text. An equation gives its left side less its right."""
        try:
            total = self.sum()
            if equation and not self.take("="):
                self.fail("expected an equation, such as integral(u) = 1", self.index)
            total = total - self.sum() if equation else total
        except ZeroDivisionError:
            self.fail("expected a divisor, an argument of log, or a base of such a power, other than 0")
        except BadInput as error:  # from the algebra, which knows no key
            raise BadInput(str(error), self.key) from None
        if token := self.tokens[self.index]:
            causes = {")": "this parenthesis closes nothing", "=": "expected no more than a formula here"}
            self.fail(causes.get(token, _COMMA), self.index)
        return total

    def sum(self) -> Expr:
        summands, sign = [], "+"
        while sign:
            start = self.starts[self.index]
            summands.append(-self.product() if sign == "-" else self.product())
            if not self.depth:
                self.summands.append((" ".join(self.text[start : self.starts[self.index]].split()), summands[-1]))
            sign = self.take("+", "-")
        return self.checked(add(summands))

    def product(self) -> Expr:
        total, operator = self.signed(), ""
        while self.tokens[self.index] not in ("+", "-", ")", "", "=", ",", self.closer):
            start, previous, operator = self.index, operator, self.take("*", "/")
            factor = self.signed()
            is_number = isinstance(real(factor), Fraction)
            if operator == "/":
                self.extended |= not is_number
                factor = self.step(self.whole_power(factor, -1))
            elif not operator:
                if not any(token[:1].isalpha() for token in self.tokens[start : self.index]):
                    self.fail("expected an operator such as * or ^ before this number", start)
                if previous == "/":
                    self.fail("a/b c is ambiguous: write a/b*c or a/(b c)", start)
                self.extended |= is_number
            total = self.multiply(total, factor)
        return total

    def signed(self) -> Expr:
        return -self.power() if self.take("+", "-") == "-" else self.power()

    def power(self) -> Expr:
        start, base = self.index, self.atom()
        if not self.take("^", "**"):
            return base
        exponent = self.exponent()
        if isinstance(n := real(exponent), Fraction) and n.denominator == 1:
            self.extended |= n < 0 and isinstance(real(base), Expr)
            total = self.whole_power(base, n.numerator)
            return self.step(total) if n < 0 else total
        return self.real_power(base, exponent, start, by_convention=True)

    def exponent(self) -> Expr:
        exponent = -self.atom() if self.take("+", "-") == "-" else self.atom()
        if self.take("^", "**"):
            self.fail("a^b^c is ambiguous: add parentheses")
        return exponent

    def atom(self) -> Expr:
        token = self.tokens[self.index]
        self.index += 1
        if re.match(r"\.?[0-9]", token):
            return self.number(token)
        if token not in ("(", "|", "e", *_CALLS) and (self.local or token not in self.vocabulary.values):
            return self.name(token)
        if (bare := self.bare_modulus(token)) is not None:
            return bare
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            self.fail(f"the nesting is past the limit of {limits.MAX_NESTING}")
        start = self.index - 1
        if token == "(":
            total = self.enclosed(")")
        elif token == "|" or (token == "abs" and self.take("(")):
            total = self.modulus("|" if token == "|" else ")")
        elif token == "e" and self.take("^", "**"):
            total = self.function("exp", self.exponent(), start)
        elif token in (*FUNCTIONS, "sqrt") and self.tokens[self.index] in ("(", "|"):
            total = self.function(token, self.argument(), start)
        elif token == "integral" and self.vocabulary.values and not self.local and self.take("("):
            self.local = True
            total, self.local = self.step(of(Integral(self.enclosed(")")))), False
        elif token in self.vocabulary.values and not self.local and self.take("("):
            total = self.value(token)
        else:
            total = self.name(token)
        self.depth -= 1
        return total

    def name(self, token: str) -> Expr:
        words = self.vocabulary
        known = {"pi": of(PI), "e": call("exp", expr(1)), **words.constants, **(words.fields if self.local else {})}
        self.extended |= token not in _RELEASED_NAMES
        match self.tokens[self.index : self.index + 3]:
            case ["(", place, ")" | ","] if token in words.values and place in _POSITIONS:
                self.fail(f"write {token} alone for the profile, or {token}*{place} for a product")
            case ["(", place, ")" | ","] if token in words.values and place[:1].isdigit():
                self.fail(f"a value such as {token}(0) stands only in a constraint or a quantity, outside any integral")
        if token not in known:
            self.fail(self._why_unknown(token, list(known)))
        return known[token]

    def _why_unknown(self, token: str, known: list[str]) -> str:
        words = self.vocabulary
        if token in words.excuses:
            return words.excuses[token]
        if token in words.fields:
            point = f"{token}(0)" if token in words.values else f"{next(iter(words.values), 'u')}(0)"
            if token not in words.values and any(symbol.axis for symbol in words.fields[token].symbols("field")):
                return (
                    f"{token} needs integral(...) around it, as in integral({token}^2): capssim encloses no derivative "
                    f"at a point, except the first with `equation: ode`. The profile itself has values, as in {point}"
                )
            return f"{token} varies with position, so it needs integral(...) around it, or a point, as in {point}"
        if token == "integral":
            return "integral(...) stands only in a constraint or a quantity, and not inside another"
        if token in (*_CALLS, "grad"):
            return "expected |grad u|" if token == "grad" else f"expected {token}(...), with parentheses"
        if token in ("<", ">", "≤", "≥", "≠", "!"):
            return "an inequality has no meaning here: a condition is an equation, such as u(0) = 1"
        if not re.match("[a-z_]", token):
            return "expected a number, a name, a function or (...)"
        if token in _SPELLINGS:
            return f"unknown name {token!r}: write {_SPELLINGS[token]}"
        if token.endswith("''"):
            return "f may hold first derivatives only"
        near = get_close_matches(token[:40], [*known, *words.values, *_CALLS], 1, 0.5)
        advice = f"did you mean {near[0]}?" if near else f"expected one of {', '.join(known)}."
        return f"unknown name {token[:40]!r}: {advice} Two names need * or a space between them"

    def enclosed(self, closer: str) -> Expr:
        opening, outer, self.closer = self.index - 1, self.closer, closer
        total = self.sum()
        if not self.take(closer):
            if self.tokens[self.index] == ",":
                self.fail(_COMMA, self.index)
            self.fail("this is never closed", opening)
        self.closer = outer
        return total

    def argument(self) -> Expr:
        """Of a function: (…), or as in log|u|."""
        if self.take("("):
            return self.enclosed(")")
        self.extended, argument = True, self.atom()
        if self.take("^", "**"):
            self.fail("log|a|^b is ambiguous: add parentheses")
        return argument

    def bare_modulus(self, token: str) -> Expr | None:
        """|u| or |x|, which format 1 reads as names. |x| is r in any dimension."""
        match [token, *self.tokens[self.index : self.index + 3]]:
            case ["|", "u" | "x" as name, "|", *_] | ["abs", "(", "u" | "x" as name, ")"]:
                self.index += 2 if token == "|" else 3
                return raised(self.name("r" if name == "x" else name), Power(Fraction(1)))
        return None

    def modulus(self, closer: str) -> Expr:
        self.extended = True
        if self.take("grad", "∇"):
            bracket, token = self.take("("), self.tokens[self.index]
            self.index += 1
            if f"|grad {token}|" not in self.vocabulary.fields or not self.local:
                self.name(token)
                self.fail("expected the name of a profile after grad")
            if (bracket and not self.take(")")) or not self.take(closer):
                self.fail("expected |grad u|")
            return self.name(f"|grad {token}|")
        return self.checked(raised(self.enclosed(closer), Power(Fraction(1))))

    def function(self, name: str, argument: Expr, start: int) -> Expr:
        if name == "sqrt":
            self.extended = True
            return self.real_power(argument, expr(Fraction(1, 2)), start, by_convention=False)
        total = self.checked(call(name, self.vocabulary.tidy(argument)))
        self.extended |= name != "exp" or not all(monomial.keys() <= {GAUSS} for monomial in total)
        return self.step(total) if name == "log" else total

    def value(self, name: str) -> Expr:
        coordinates = [real(self.sum())]
        while self.take(","):
            coordinates.append(real(self.sum()))
        point = tuple(x for x in coordinates if isinstance(x, Fraction) and abs(x) <= limits.MAX_MAGNITUDE)
        if not self.take(")") or len(point) < len(coordinates):
            self.fail(f"expected a point of rational numbers up to {limits.MAX_MAGNITUDE} in size, as in {name}(0)")
        return self.vocabulary.values[name](point)

    def number(self, token: str) -> Expr:
        strict = re.sub(r"\.(?![0-9])", "", "0" + token if token[0] == "." else token)
        try:
            value = parse_exact(strict)
        except BadInput as error:
            self.fail(str(error))
        return self.checked(expr(value))

    def whole_power(self, base: Expr, exponent: int) -> Expr:
        if isinstance(number := real(base), Fraction) and number:
            if (bit_length(number) - 1) * abs(exponent) > MAX_BITS or abs(exponent) > MAX_BITS:
                self.fail(f"this power is past the limit of {limits.MAX_DIGITS} digits")
            return self.checked(expr(number**exponent))
        if abs(exponent) > limits.MAX_EXPONENT:
            self.fail(f"expected an exponent from -{limits.MAX_EXPONENT} to {limits.MAX_EXPONENT}")
        if exponent < 0:
            base = self.vocabulary.tidy(base)
        if (len(base) > 1 and exponent < 0) or (len(base) == 1 and not _has_signed_root(base)):
            return self.checked(base**exponent)
        total = expr(1)
        for _ in range(abs(exponent)):
            total = self.multiply(total, base)
        return total**-1 if exponent < 0 else total

    def real_power(self, base: Expr, exponent: Expr, start: int, by_convention: bool) -> Expr:
        """u^p is |u|^{p−1}u. Any other base must not be negative."""
        base, p = self.vocabulary.tidy(base), real(exponent)
        signs = {b: power for monomial in base for b, power in monomial.items() if power.signed}
        is_positive = isinstance(p, Fraction) and p > 0
        is_bare = list(base.values()) == [1] and not base.symbols("r") and (not signs or len(base.atoms) == 1)
        self.extended |= not (is_positive and is_bare)
        if base.is_nonnegative and exponent.is_constant and (base or is_positive):
            return self.step(self.checked(raised(base, Power(p))))
        vanishes = len(base) == 1 and any(isinstance(b, Symbol) and b.kind == "field" for b in signs)
        if not (vanishes and exponent.is_constant):
            self.extended = True
            return self.checked(call("exp", self.multiply(exponent, self.step(call("log", base)))))
        (sign, power), *others = signs.items()
        if by_convention and not others and min(base.values()) > 0 and _is_profile(sign) and power.whole == 1:
            return self.step(self.checked(raised(base, Power(p, signed=True))))
        self.fail(
            "a root or a fractional power is not defined where its base is negative, which no bound excludes as u "
            "decays: write a power of the absolute value, above 1 so that f is differentiable",
            start,
        )

    def multiply(self, left: Expr, right: Expr) -> Expr:
        # u^(2/3)*u is even in u by the convention, and odd by the laws of exponents.
        for one, other in ((left, right), (right, left)):
            if _has_signed_root(one) & {base for monomial in other for base, p in monomial.items() if p.signed}:
                self.fail("the sign of this product is ambiguous for u < 0: write one u^p, or |u|^(p-1)*u")
        self.work += len(left) * len(right)
        return self.checked(left * right)

    def checked(self, total: Expr) -> Expr:
        """Every computed expression passes here, so this is where the limits hold."""
        if total.size > limits.MAX_FORMULA_SIZE or total.depth > 2 * limits.MAX_NESTING:
            self.fail("with its parameters written out, the formula is past the limit on size")
        exponents = [(b, p.exponent) for m in total for b, p in m.items() if isinstance(p.exponent, Fraction)]
        bits = max(map(bit_length, [*total.values(), *(exponent for _, exponent in exponents)]), default=0)
        self.work += sum((bit_length(c) // 1024) ** 2 for c in total.values())
        self.extended |= any(isinstance(b, Symbol) and b.axis and exponent > 1 for b, exponent in exponents)
        if any(abs(exponent) > limits.MAX_EXPONENT for base, exponent in exponents if base != GAUSS):
            self.fail(f"a power of u or r is past the limit of {limits.MAX_EXPONENT}")
        if any(abs(exponent) > limits.MAX_MAGNITUDE for _, exponent in exponents):
            self.fail(f"the rate c of a Gaussian exp(c*z) is past the limit of ±{limits.MAX_MAGNITUDE}")
        if bits > MAX_BITS:
            self.fail(f"a number is past the limit of {limits.MAX_DIGITS} digits")
        if len(total) > limits.MAX_TERMS:
            self.fail(f"the expansion is past the limit of {limits.MAX_TERMS} terms")
        if self.work > MAX_WORK:
            self.fail("expanding the formula is past the limit on work: write it as a plain sum of terms")
        return total
