"""Exponentials in the direction n, rewritten by Σn_i² = 1 so that intervals can see them decay."""

from fractions import Fraction

from ..arithmetic.balls import working_precision
from .expression import Base, Call, Expr, Monomial, R, Symbol, add, call, of
from .traps import enclosed


def _is_exponential(base: Base) -> bool:
    """Of position and constants, and not of r alone."""
    if not (isinstance(base, Call) and base.function == "exp"):
        return False
    return bool(base.argument.symbols("direction")) and not base.argument.symbols("field")


def _approx_largest(rates: list[Expr]) -> Expr:
    """Any choice gives the same function."""
    with working_precision():
        return max(rates, key=lambda rate: float(enclosed(rate)) if not rate.symbols("constant") else float("-inf"))


def _rewritten(monomial: Monomial, c: Fraction, d: int) -> Expr:
    """With its exponentials joined, and the slowest rate in r²n_i² taken out as a Gaussian."""
    own = monomial.only(lambda base: _is_exponential(base) and not monomial[base].logs)
    exponent = add(base.argument * power.exponent for base, power in own.items() if isinstance(base, Call))
    squares = [(of(R) * of(Symbol("direction", axis=axis))) ** 2 for axis in range(1, d + 1)]
    rate = _approx_largest([(exponent / square).only(lambda term: term.is_constant) for square in squares])
    rest = Expr({monomial.only(lambda base: base not in own): c})
    return rest * call("exp", exponent + rate * (of(R) ** 2 - add(squares)))


def on_sphere(formula: Expr, d: int) -> Expr:
    """The same function. So exp(−(x₁ − 1)² − x₂²) becomes exp(−r²)·exp(2r·n₁ − 1)."""
    if d == 1 or not any(_is_exponential(base) for monomial in formula for base in monomial):
        return formula
    return add(_rewritten(monomial, c, d) for monomial, c in formula.items())
