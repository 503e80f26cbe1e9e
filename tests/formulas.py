"""Random formulas with their meaning beside them, and the value of a normal form, both in mpmath alone."""

from fractions import Fraction
from functools import partial

import mpmath as mp

from capssim.kernel.errors import BadInput
from capssim.kernel.statement.expression import FUNCTIONS, GAUSS, PI, Call, Expr, R, Symbol, of
from capssim.kernel.statement.families import vocabulary
from capssim.kernel.statement.formula import Parser
from capssim.kernel.statement.system import constant, field

U, V, SLOPE, S, X = field("u"), field("v"), field("u", 1), constant("s"), Symbol("x", axis=1)


def read(text, d=1):
    """In the fields u and v and the constant s."""
    return Parser(text, vocabulary("custom", d, {"u": True, "v": True}, {"s": of(S)}), "f", local=True).formula()


def value_of(formula, at):
    if not isinstance(formula, Expr):
        return mp.mpf(formula.numerator) / formula.denominator
    total = mp.mpf(0)
    for monomial, c in formula.items():
        term = value_of(Fraction(c), at)
        for base, (exponent, signed, logs) in monomial.items():
            b = _base(base, at)
            term *= abs(b) ** value_of(exponent, at) * mp.sign(b) ** signed * (mp.log(abs(b)) ** logs if logs else 1)
        total += term
    return total


def _base(base, at):
    if isinstance(base, Call):
        argument = value_of(base.argument, at)
        return apply(base.function, argument) if base.function else argument
    return mp.exp(mp.mpf(at[R]) ** 2 / 4) if base == GAUSS else +mp.pi if base == PI else mp.mpf(at[base])


def apply(function, x):
    if not (x > 0 if function in ("log", "sqrt") else abs(x) < 1e3):
        raise ArithmeticError
    return getattr(mp, function)(x)


def _signed(x, p):
    return abs(x) ** p * mp.sign(x)


LEAVES = {
    "u": lambda at: at[U],
    "v": lambda at: at[V],
    "u'": lambda at: at[SLOPE],
    "s": lambda at: at[S],
    "x": lambda at: at[X],
    "r": lambda at: at[R],
    "3": lambda at: mp.mpf(3),
    "-2/3": lambda at: mp.mpf(-2) / 3,
    "pi": lambda at: +mp.pi,
    "e": lambda at: +mp.e,
    "exp(-z)": lambda at: mp.exp(-(at[R] ** 2) / 4),
    "u^(5/3)": lambda at: _signed(at[U], mp.mpf(5) / 3),
    "(2v)^sqrt(2)": lambda at: _signed(2 * at[V], mp.sqrt(2)),
    "u^s": lambda at: _signed(at[U], at[S]),
}
UNARY = {f"{name}(A)": partial(apply, name) for name in (*FUNCTIONS, "sqrt")}
UNARY |= {
    "abs(A)": abs,
    "-(A)": lambda a: -a,
    "(A)^2": lambda a: a**2,
    "(A)^3": lambda a: a**3,
    "(A)^-1": lambda a: 1 / a,
    "(A)^-2": lambda a: a**-2,
    "abs(A)^(3/2)": lambda a: abs(a) ** 1.5,
    "abs(A)^(-1/2)": lambda a: abs(a) ** -0.5,
    "abs(A)^pi": lambda a: abs(a) ** mp.pi,
    "log(abs(A))": lambda a: apply("log", abs(a)),
}
BINARY = {
    "A + (B)": lambda a, b: a + b,
    "A - (B)": lambda a, b: a - b,
    "(A)*(B)": lambda a, b: a * b,
    "(A)/(B)": lambda a, b: a / b,
    "abs(A)^(B)": lambda a, b: apply("exp", b * apply("log", abs(a))),
}


def random_formula(rng, depth):
    """Text, and its value as a function of a point."""
    if not depth:
        return rng.choice(list(LEAVES.items()))
    a, left = random_formula(rng, depth - 1)
    if rng.random() < 0.5:
        text, function = rng.choice(list(UNARY.items()))
        return text.replace("A", a), lambda at: function(left(at))
    b, right = random_formula(rng, rng.randrange(depth))
    text, function = rng.choice(list(BINARY.items()))
    return text.replace("A", a).replace("B", b), lambda at: function(left(at), right(at))


def random_point(rng):
    at = {symbol: mp.mpf(rng.uniform(0.2, 2) * rng.choice([-1, 1])) for symbol in (U, V, SLOPE, S, X)}
    return at | {R: abs(at[X])}


def defined_cases(rng, count, depth=3):
    """(text, normal form, meaning, a point at which that is defined and moderate)."""
    while count:
        (text, meaning), at = random_formula(rng, rng.randint(1, depth)), random_point(rng)
        try:
            formula, value = read(text), meaning(at)
        except (BadInput, ArithmeticError):
            continue
        if abs(value) < 1e6:
            count -= 1
            yield text, formula, meaning, at
