"""How far the tangent of a curve of solutions is from that of ū. docs/branches.md, "Folds"."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from flint import arb

from ... import limits
from ...arithmetic.balls import SCALAR_BITS, ball, root_bound, total
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ...statement.expression import Atom, Expr, Integral, Symbol, add, expr, of
from ...statement.system import System, constant, functionals
from ..blocks import length
from ..profile import image_norm
from .discretisation import Residuals
from .grid import Grid, Sample
from .uniform import UniformEstimate, approx_degree, chebyshev_nodes, sup_between, weighted


def distance(system: System, weights: Mapping[Symbol, Fraction], terms: list[tuple[Approximation, int]]) -> arb:
    """The norm of Σ sign·ū, with its weighted constants."""
    fields = [
        image_norm(subspace, [(u.components[i], sign) for u, sign in terms], SCALAR_BITS)
        for i, subspace in enumerate(system.classes.values())
    ]
    sums = (
        sum(sign * u.constants[i] for u, sign in terms) * weights[constant(name)]
        for i, name in enumerate(system.unknowns)
    )
    return length([*fields, *map(ball, sums)])


def speed(system: System, weights: Mapping[Symbol, Fraction], curve: Curve) -> arb:
    """A bound on ‖dū/dσ‖."""
    return total(distance(system, weights, [(term, 1)]) for term in curve.derivative())


def _differentiated(system: System, curve: Curve) -> tuple[System, Curve]:
    """The equations for dū/dσ, whose fields and unknowns have a prime, beside ū itself."""
    assert curve.span is not None
    half_span = (curve.span[1] - curve.span[0]) / 2

    def rate(atom: Atom) -> Expr:
        if isinstance(atom, Integral):
            return of(replace(atom, integrand=along(atom.integrand)))
        if atom == constant(system.parameter or ""):
            return half_span
        return expr(0) if atom.name in system.leaks else of(replace(atom, name=f"{atom.name}'"))

    def along(formula: Expr) -> Expr:
        return add(
            formula.derivative(atom) * rate(atom)
            for atom in (*formula.symbols("field", "constant"), *functionals([formula]))
        )

    primed = replace(
        system,
        classes=system.classes | {f"{name}'": subspace for name, subspace in system.classes.items()},
        sides={f"{name}'": along(side) for name, side in system.sides.items()},
        constraints=tuple(map(along, system.constraints)),
        unknowns=(*system.unknowns, *(f"{name}'" for name in system.unknowns)),
    )
    pairs = zip(curve.terms, curve.derivative(), strict=True)
    terms = [
        replace(
            u,
            further=(*u.further, *(replace(x, constants=()) for x in v.components)),
            constants=u.constants + v.constants,
        )
        for u, v in pairs
    ]
    return primed, Curve(terms, curve.span)


def _approx_precision(found: UniformEstimate) -> int:
    """A derivative of the residual is some bits larger than the residual."""
    return max(found.settings.precision - 6, limits.MIN_PANEL_PRECISION)


def _approx_node_count(peaks: list[arb], precision: int) -> int:
    """A quarter more than the degree keeps the factor of Ehlich and Zeller near 3."""
    return approx_degree(total(peaks), 2.0**-precision) * 5 // 4 + 1


@lru_cache(maxsize=1)  # a search asks more than once
def _tangent_defect(found: UniformEstimate) -> arb:
    """A bound on ‖A·dF(ū)/dσ‖."""
    precision = _approx_precision(found)
    residuals = Residuals(*_differentiated(found.system, found.curve), {}, precision, [], None)
    grid, peaks, values = Grid(residuals.mesh), residuals.peaks(), []
    for sigma in chebyshev_nodes(_approx_node_count(peaks, precision)):
        sample = Sample(grid, sigma)
        equations = root_bound(total(map(sample.integral, residuals.equations.values())))
        values.append([equations, *map(abs, residuals.constraints(sample))])
    sups = [
        sup_between(own, peak) + slack
        for own, peak, slack in zip(zip(*values, strict=True), peaks, residuals.slacks(None), strict=True)
    ]
    return weighted(found.gains, sups)


def tangent_error(found: UniformEstimate, z1: Fraction, growth: Fraction) -> arb:
    """A bound on ‖d(u* − ū)/dσ‖, where the parameter is only added to a constraint.

    `growth` bounds ‖DT(u*) − DT(ū)‖, and with z1 it must add up to less than 1.
    """
    drift = ball(growth) * speed(found.system, found.parts.weights, found.curve)
    return (_tangent_defect(found) + drift) / ball(1 - z1 - growth)
