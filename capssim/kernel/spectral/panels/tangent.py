"""How far the first two derivatives of a curve of solutions are from those of ū. docs/proofs/branches.md, "Folds"."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from flint import arb

from ... import limits
from ...arithmetic.balls import SCALAR_BITS, ball, root_bound, total, upper
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ...statement.expression import Atom, Expr, Integral, Symbol, add, expr, of
from ...statement.system import System, constant, functionals
from ..blocks import length
from ..profile import image_norm
from .grid import Grid, Sample
from .lebesgue import L2
from .neighbourhood import Neighbourhood
from .residuals import Residuals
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


def _differentiated(system: System, curve: Curve, order: int = 1) -> tuple[System, Curve]:
    """The equations for a derivative of ū in σ, beside ū and its lower derivatives. Each adds a prime to every name."""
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

    primes, sides, constraints, series = [""], system.sides, system.constraints, [list(curve.terms)]
    for _ in range(order):
        primes.append(f"{primes[-1]}'")
        sides, constraints = {f"{name}'": along(side) for name, side in sides.items()}, tuple(map(along, constraints))
        series.append(Curve(series[-1]).derivative())
    primed = replace(
        system,
        classes={name + own: subspace for own in primes for name, subspace in system.classes.items()},
        sides=sides,
        constraints=constraints,
        unknowns=tuple(name + own for own in primes for name in system.unknowns),
    )
    terms = [
        replace(
            u,
            further=(*u.further, *(replace(x, constants=()) for v in derivatives for x in v.components)),
            constants=tuple(c for v in (u, *derivatives) for c in v.constants),
        )
        for u, *derivatives in zip(*series, strict=True)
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
    grid, peaks, values = Grid(residuals.mesh), list(residuals.residual_peak()), []
    for sigma in chebyshev_nodes(_approx_node_count(peaks, precision)):
        sample = Sample(grid, sigma)
        equations = root_bound(total(map(sample.integral, residuals.equations.values())))
        values.append([equations, *map(abs, residuals.constraints.values(sample))])
    sups = [
        sup_between(own, peak) + slack
        for own, peak, slack in zip(zip(*values, strict=True), peaks, residuals.residual_slack(None), strict=True)
    ]
    return weighted(found.gains, sups)


def tangent_error(found: UniformEstimate, z1: Fraction, growth: Fraction) -> arb:
    """A bound on ‖d(u* − ū)/dσ‖, where the parameter is only added to a constraint.

    `growth` bounds ‖DT(u*) − DT(ū)‖, and with z1 it must add up to less than 1.
    """
    drift = ball(growth) * speed(found.system, found.parts.weights, found.curve)
    return (_tangent_defect(found) + drift) / ball(1 - z1 - growth)


def _sizes_near(residuals: Residuals, radius: Fraction) -> list[arb]:
    """Bounds on the equations and on each constraint, within a radius of one ū. ∞ unless they are C¹ there."""
    system, atoms = residuals.system, residuals.atoms
    sample, near = Sample(Grid(residuals.mesh), arb(0)), Neighbourhood(residuals.shells, radius, residuals.weights)
    integrands = [atom.integrand for atom in atoms if isinstance(atom, Integral)]
    moves = {atom: own.slope(near) * ball(radius) + own.slack(near.shells).value for atom, own in atoms.items()}
    constraints = list(map(residuals.constraints.ranges(moves, sample), system.constraints))  # ∞ at a jump
    if not all(map(near.is_differentiable, [*system.sides.values(), *integrands])):
        return [arb.pos_inf()] * (1 + len(constraints))
    equations = [
        root_bound(sample.integral(demand)) + residuals.mesh.slack(demand) + L2.change(near, system.sides[name])
        for name, demand in residuals.equations.items()
    ]
    return [length(equations), *(arb(float(values.magnitude())) for values in constraints)]


def curvature_error(
    found: UniformEstimate, z1: Fraction, growth: Fraction, delta: Fraction, start: Fraction, end: Fraction
) -> arb:
    """A bound on ‖u*″(σ) − ū″(σ₀)‖ for σ from start to end, with σ₀ their middle. It is not finite if none is found.

    u* lies within delta of ū, and the other arguments are those of `tangent_error`.
    """
    system, weights, curve = found.system, found.parts.weights, found.curve
    half, slope_error = ball((end - start) / 2), tangent_error(found, z1, growth)
    if not slope_error.is_finite():
        return arb.pos_inf()
    radius = max(  # of a ball about ū(σ₀) and ū′(σ₀) that holds u* and u*′
        upper(ball(delta) + half * speed(system, weights, curve)),
        upper(slope_error + half * speed(system, weights, Curve(curve.derivative()))),
    )
    second, jet = _differentiated(system, curve, 2)
    moving = {constant(name + own): weights[constant(name)] for name in system.unknowns for own in ("", "'")}
    residuals = Residuals(second, jet.at((start + end) / 2), moving, _approx_precision(found), [], None)
    return weighted(found.gains, _sizes_near(residuals, radius)) / ball(1 - z1 - growth)
