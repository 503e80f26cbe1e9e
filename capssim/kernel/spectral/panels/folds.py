"""Where the constant that varies turns back, and that it turns nowhere else. docs/branches.md, "Folds"."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from flint import arb, arb_poly, fmpz_poly

from ...arithmetic.balls import ball, lower, upper, working_precision
from ...errors import BadInput, NotProved
from ...interface.claims import require
from ...interface.segments import Fold
from ...statement.curve import Curve
from ...statement.system import constant
from ..estimates import Bounds
from .estimates import PanelEstimates
from .tangent import curvature_error, tangent_error

MAX_BISECTIONS = 2_000


def varied_polynomial(curve: Curve) -> arb_poly:
    """The last constant of ū, which is the one that varies, as a polynomial in σ."""
    terms = (arb_poly(fmpz_poly.chebyshev_t(k)) * ball(term.constants[-1]) for k, term in enumerate(curve.terms))
    return sum(terms, arb_poly())


def polynomial_range(polynomial: arb_poly, start: Fraction, end: Fraction) -> arb:
    centred = polynomial(arb_poly([ball((start + end) / 2), ball((end - start) / 2)]))
    return centred(arb(0, 1))


def sign_throughout(polynomial: arb_poly, error: arb, start: Fraction, end: Fraction) -> int:
    """That of every continuous function within the error of the polynomial, or 0 if it is not shown to have one."""
    pending = [(start, end)]
    for _ in range(MAX_BISECTIONS):
        left, right = pending.pop()
        if not abs(values := polynomial_range(polynomial, left, right)) > error:
            pending += [(left, (left + right) / 2), ((left + right) / 2, right)]
            if not abs(polynomial(ball(left))) > error:
                return 0
        if not pending:
            return 1 if values > 0 else -1
    return 0


def slope_error(estimates: PanelEstimates, bounds: Bounds) -> Fraction:
    """Of the derivative in σ of the constant that varies. The bounds must have been checked."""
    found = estimates.uniform
    assert bounds.growth is not None
    with working_precision():
        return (
            upper(tangent_error(found, bounds.z1, bounds.growth[0]))
            / found.parts.weights[constant(found.system.unknowns[-1])]
        )


def window_range(
    estimates: PanelEstimates, delta: Fraction, start: Fraction, end: Fraction
) -> tuple[Fraction, Fraction]:
    """Of the constant that varies, for σ in a window."""
    found = estimates.uniform
    error = delta / found.parts.weights[constant(found.system.unknowns[-1])]
    with working_precision():
        values = polynomial_range(varied_polynomial(found.curve), start, end)
        return lower(values) - error, upper(values) + error


def check_turns(estimates: PanelEstimates, bounds: Bounds, delta: Fraction, folds: Sequence[Fold]) -> None:
    cuts = [Fraction(-1), *(end for fold in folds for end in (fold.start, fold.end)), Fraction(1)]
    require(all(left < right for left, right in pairwise(cuts)), "the windows of the folds must lie apart, in order")
    error = slope_error(estimates, bounds)
    with working_precision():
        slope = varied_polynomial(estimates.uniform.curve).derivative()
        signs = [sign_throughout(slope, ball(error), *piece) for piece in zip(cuts[::2], cuts[1::2], strict=True)]
    require(0 not in signs, "the parameter is not shown to be monotone outside the windows of the folds")
    require(all(left != right for left, right in pairwise(signs)), "the parameter does not turn back at a fold")
    for fold in folds:
        low, high = window_range(estimates, delta, fold.start, fold.end)
        require(
            fold.lower <= low and high <= fold.upper, "a fold's enclosure does not hold the parameter in its window"
        )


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
