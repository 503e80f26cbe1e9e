"""Whether a formula is a divergence, so that the equation conserves mass. docs/proofs/statement.md, "Divergences"."""

from fractions import Fraction

from .expression import GAUSS, Expr, Monomial, R, Symbol, add, atoms_of, of
from .invariance import Classes, coordinate, is_position, on_ray, reflected, without_fields


def _is_continuous(monomial: Monomial, d: int, is_scalar: bool) -> bool:
    """In x, but for a bounded singularity at 0 if d > 1. Anything else would leave a term in an integration by parts.

    In the fields it must be so on the whole way from 0 to u. Powers are; so is a function of one scalar u alone, since
    u takes all those values itself, and the bounds check f at each.
    """
    degrees = []
    for base, (exponent, _, logs) in monomial.items():
        if not any(map(is_position, atoms_of(base))):
            is_power = isinstance(base, Symbol) and not (isinstance(exponent, Fraction) and exponent <= 0)
            is_of_scalar = is_scalar and not any(symbol.axis for symbol in of(base).symbols("field"))
            if not (is_power or is_of_scalar or of(base).is_constant):
                return False
        elif base != GAUSS:
            if not isinstance(base, Symbol) or not isinstance(exponent, Fraction) or logs:
                return False
            if base != R and d > 1 and exponent <= 0:
                return False
            degrees.append(exponent)
    return not degrees or sum(degrees) > 0 or (d > 1 and sum(degrees) == 0)


def _has_odd_terms_only(source: Expr, d: int) -> bool:
    """What is odd in a coordinate has the integral 0."""
    for axis in range(1, min(d, 3) + 1):
        source += reflected(source, axis, set())
    return not source


def _total_derivative(flux: Expr, axis: int, d: int) -> Expr:
    by_radius = flux.derivative(R) / of(R) + flux.derivative(GAUSS) * of(GAUSS) / 2
    by_fields = (flux.derivative(u) * of(Symbol("field", u.name, axis)) for u in flux.symbols("field"))
    return flux.derivative(Symbol("x", axis=axis)) + coordinate(d, axis) * by_radius + add(by_fields)


def is_divergence(formula: Expr, d: int, classes: Classes) -> bool:
    """Whether its integral is 0 for all fields: its Euler derivative is 0, and so is the integral of its source."""
    fluxes = {slope: formula.derivative(slope) for slope in formula.symbols("field") if slope.axis}
    if (d > 3 and fluxes) or any(flux.atoms & fluxes.keys() for flux in fluxes.values()):
        return False
    source = without_fields(formula)
    if not all(_is_continuous(m, d, len(classes) == 1) for part in (formula - source, *fluxes.values()) for m in part):
        return False
    for name in classes:
        own = (_total_derivative(flux, slope.axis, d) for slope, flux in fluxes.items() if slope.name == name)
        if on_ray(formula.derivative(Symbol("field", name)) - add(own), classes):
            return False
    return _has_odd_terms_only(source, d)
