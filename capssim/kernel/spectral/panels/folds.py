"""Where the constant that varies turns back, and that it turns nowhere else. docs/proofs/branches.md, "Folds"."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb_poly, fmpz_poly

from ...arithmetic.balls import ball, upper, working_precision
from ...errors import BadInput, NotProved
from ...interface.segments import Fold
from ...interface.turns import Near, check_windows
from ...statement.curve import Curve
from ...statement.system import constant
from ..estimates import Bounds
from .estimates import PanelEstimates
from .tangent import curvature_error, tangent_error


def varied_polynomial(curve: Curve) -> arb_poly:
    """The last constant of ū, which is the one that varies, as a polynomial in σ."""
    terms = (arb_poly(fmpz_poly.chebyshev_t(k)) * ball(term.constants[-1]) for k, term in enumerate(curve.terms))
    return sum(terms, arb_poly())


def slope_error(estimates: PanelEstimates, bounds: Bounds) -> Fraction:
    """Of the derivative in σ of the constant that varies. The bounds must have been checked."""
    found = estimates.uniform
    assert bounds.growth is not None
    with working_precision():
        return (
            upper(tangent_error(found, bounds.z1, bounds.growth[0]))
            / found.parts.weights[constant(found.system.unknowns[-1])]
        )


def _varied(estimates: PanelEstimates, delta: Fraction) -> Near:
    found = estimates.uniform
    with working_precision():
        return Near(varied_polynomial(found.curve), delta / found.parts.weights[constant(found.system.unknowns[-1])])


def window_range(
    estimates: PanelEstimates, delta: Fraction, start: Fraction, end: Fraction
) -> tuple[Fraction, Fraction]:
    """Of the constant that varies, for σ in a window."""
    return _varied(estimates, delta).range(start, end)


def check_turns(estimates: PanelEstimates, bounds: Bounds, delta: Fraction, folds: Sequence[Fold]) -> None:
    varied = _varied(estimates, delta)
    with working_precision():
        slope = varied.polynomial.derivative()
    check_windows(varied, Near(slope, slope_error(estimates, bounds)), folds)


def _turns_once(estimates: PanelEstimates, bounds: Bounds, delta: Fraction, fold: Fold) -> bool:
    """Whether the second derivative of the constant keeps one sign in the window."""
    found = estimates.uniform
    assert bounds.growth is not None
    with working_precision():
        try:
            error = curvature_error(found, bounds.z1, bounds.growth[0], delta, fold.start, fold.end)
        except (BadInput, NotProved):  # the equations for u″ are past some limit
            return False
        curvature = varied_polynomial(found.curve).derivative().derivative()(ball((fold.start + fold.end) / 2))
        return abs(curvature) * ball(found.parts.weights[constant(found.system.unknowns[-1])]) > error


def counted(estimates: PanelEstimates, bounds: Bounds, delta: Fraction, folds: Sequence[Fold]) -> tuple[Fold, ...]:
    """Folds that have passed `check_turns`, each with `is_single` as far as that can be shown."""
    return tuple(replace(fold, is_single=_turns_once(estimates, bounds, delta, fold)) for fold in folds)
