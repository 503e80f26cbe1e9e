"""Refuses a text that is undefined where the kernel's normal form, which cancels what it can, would not show it.

A certificate's theorem is about the normal form, so these checks belong to reading a config and not to verifying.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from flint import arb

from ..kernel.arithmetic.balls import working_precision
from ..kernel.errors import BadInput
from ..kernel.statement.definedness import enclosure, with_steps
from ..kernel.statement.expression import Atom, Base, Call, Expr, Integral, Power, R, Symbol, is_nonnegative, of
from ..kernel.statement.formula import Parser, Vocabulary
from ..kernel.statement.invariance import is_position
from ..kernel.statement.problem import Statement
from .names import formula_texts

_LOCAL_KEYS = ("f", "g", "potential")
_BITS = 1024


def is_defined_number(formula: Expr) -> bool:
    with working_precision(_BITS):
        return formula.atoms == set(formula.symbols("pi")) and enclosure(formula, {}) is not None


def check_formulas(problem: Statement) -> None:
    reading, until = problem.reading, problem.branch and problem.branch.until
    for key, text in formula_texts(problem):
        if key == "constraints" or (key, text) == ("branch", until):
            try:
                check_quantity(text, problem, key, equation=True)
                _refuse_cancelled(reading.quantity(text, key, equation=True), key)
            except BadInput as error:
                raise BadInput(f"{'until: ' * (key == 'branch')}{error}", key) from None
        else:
            words = reading.words if key in _LOCAL_KEYS else Vocabulary(problem.constants)
            _checked(Parser(text, words, key, local=key in _LOCAL_KEYS), equation=False)


def check_number(text: str, problem: Statement) -> None:
    _checked(Parser(text, Vocabulary(problem.constants), None, local=False), equation=False)


def check_quantity(text: str, problem: Statement, key: str | None = None, equation: bool = False) -> None:
    """Its constants and its integrands. The kernel checks the rest as it encloses the quantity."""
    parser = Parser(text, problem.reading.quantity_words, key, local=False)
    _checked(parser, equation)
    integrands = [atom.integrand for step in parser.steps for atom in step.atoms if isinstance(atom, Integral)]
    kept = {base for integrand in integrands for base in _risks(integrand)}
    for step in parser.steps:
        if not step.symbols("r", "gauss", "x", "field"):
            continue
        # A coordinate, a field or a root of their squares is 0 almost nowhere, so u²/u is u.
        for base in set(_risks(step)) - kept:
            if not (is_nonnegative(base) or (isinstance(base, Symbol) and base.kind != "constant")):
                raise _cancelled(base, key)
        for base, power in step.factors():
            _refuse_if_undefined_in_space(of(base, power), problem, key)


def _checked(parser: Parser, equation: bool) -> None:
    parser.formula(equation)
    for base, power in dict.fromkeys(factor for step in parser.steps for factor in step.factors()):
        factor = of(base, power)
        if factor.atoms == set(factor.symbols("pi")) and not is_defined_number(factor):
            raise BadInput(f"{str(factor)[:80]} is not seen to be a finite real number", parser.key)
        if _is_root_of_any_sign(base, power):
            raise BadInput(
                f"the base of a fractional power, {str(of(base))[:80]}, may be negative where u is positive: write the "
                "power of u alone, or a power of the absolute value",
                parser.key,
            )


def _is_root_of_any_sign(base: Base, power: Power) -> bool:
    """The kernel takes (u log r)^p for odd in its base, as it does u^p."""
    if not (isinstance(base, Call) and not base.function and power.signed and power.whole is None):
        return False
    return any(own.logs % 2 for monomial in base.argument for own in monomial.values())


def _risks(formula: Expr) -> Iterator[Base]:
    """Divisors, logarithms and integrals, at every depth."""
    for base, (exponent, _, logs) in formula.factors():
        is_divisor = not (isinstance(exponent, Fraction) and exponent > 0)
        if is_divisor or logs or isinstance(base, Integral) or (isinstance(base, Call) and base.function == "log"):
            yield base


def _cancelled(base: Base, key: str | None) -> BadInput:
    name = "an integral" if isinstance(base, Integral) else str(of(base))[:80]
    return BadInput(
        f"{name} cancels out, and may be undefined or a divisor that is 0: write the formula without it", key
    )


def _refuse_cancelled(equation: Expr, key: str) -> None:
    """A proof shows that the normal form is defined, and says nothing of what has left it."""
    kept, divisors = set(_risks(equation)), set(_divisors(equation))
    for step in with_steps(equation):
        lost = [base for base in _risks(step) if base not in kept] + [b for b in _divisors(step) if b not in divisors]
        for base in lost:
            if of(base).atoms != set(of(base).symbols("pi")):
                raise _cancelled(base, key)


def _divisors(formula: Expr) -> Iterator[Base]:
    return (base for base, p in formula.factors() if not (isinstance(p.exponent, Fraction) and p.exponent > 0))


def _refuse_if_undefined_in_space(factor: Expr, problem: Statement, key: str | None) -> None:
    """A pole at one point may do no harm, as in atan(1/r). These points lie on no line that a formula would name."""
    if not all(is_position(atom) or atom.kind == "pi" for atom in factor.atoms):  # type: ignore[union-attr]
        return
    axes = range(min(problem.d, 3))
    with working_precision(_BITS):
        for size, *signs in product(range(-4, 3), *([1] if problem.reading.half_line else [1, -1] for _ in axes)):
            point = [sign * arb(size).exp() * arb(axis + 2).log() for axis, sign in zip(axes, signs, strict=True)]
            values: dict[Atom, arb] = {Symbol("x", axis=axis + 1): point[axis] for axis in axes}
            if enclosure(factor, values | {R: sum((x * x for x in point), arb(0)).sqrt()}) is None:
                raise BadInput(f"{str(factor)[:80]} is not seen to be defined in all of space", key)
