"""Terms of a derivative that do no harm, though a factor jumps or blows up.

docs/proofs/statement.md, "Removable terms".
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from .expression import GAUSS, Base, Call, Expr, Monomial, Power, Real, Symbol, of, raised, real

_SIGN = Power(Fraction(0), signed=True)


def field_powers(monomial: Monomial) -> dict[Symbol, Fraction]:
    """The fields that are factors with a positive power."""
    return {
        base: power.exponent
        for base, power in monomial.items()
        if isinstance(base, Symbol) and base.kind == "field"
        if isinstance(power.exponent, Fraction) and power.exponent > 0 and not power.logs
    }


def without_harmless_signs(term: Expr) -> Expr:
    """sign(u) times a slope of u is as good as continuous, since ∇u = 0 almost everywhere on the set where u = 0."""
    ((monomial, c),) = term.items()
    harmless = {Symbol("field", slope.name) for slope in field_powers(monomial) if slope.axis}
    return Expr({monomial.only(lambda base: not (base in harmless and monomial[base] == _SIGN)): c})


class Majorant(NamedTuple):
    """|term| ≤ |bound|, which has a sum of powers of fields to the power `excess`."""

    term: Expr
    bound: Expr
    excess: Real


def _summands(base: Base) -> dict[Symbol, tuple[Expr, Fraction]]:
    """For a sum of terms w·|field|^m, with w a positive multiple of a Gaussian: w and m, by the field."""
    found: dict[Symbol, tuple[Expr, Fraction]] = {}
    for monomial, c in base.argument.items() if isinstance(base, Call) and not base.function else ():
        weight, rest = monomial.only(lambda own: own == GAUSS), monomial.only(lambda own: own != GAUSS)
        if len(rest) != 1 or not field_powers(rest) or not base.argument.is_nonnegative:  # type: ignore[union-attr]
            return {}
        found |= {symbol: (Expr({weight: c}), m) for symbol, m in field_powers(rest).items()}
    return found


@lru_cache(maxsize=1024)
def majorants(expression: Expr) -> list[Majorant]:
    """Of terms such as u·v/√(u² + v²). Each summand is at most the sum S, so |field| ≤ (S/w)^{1/m}."""
    found = []
    for monomial, term in zip(expression, expression.terms, strict=True):
        if (total := next((base for base in monomial if _summands(base)), None)) is None or monomial[total].logs:
            continue
        summands, excess = _summands(total), monomial[total].exponent
        shared = {symbol: k for symbol, k in field_powers(monomial).items() if symbol in summands}
        bound = Expr({monomial.only(lambda base: base != total and base not in shared): term[monomial]})  # noqa: B023
        for symbol, k in shared.items():
            weight, m = summands[symbol]
            bound, excess = bound * raised(weight, Power(-k / m)), excess + k / m
        if shared:
            found.append(Majorant(term, bound * of(total, Power(excess)), real(excess)))
    return found
