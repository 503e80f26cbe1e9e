"""Where a branch passes through a value of its constant, and sharp solutions there.

docs/proofs/branches.md, "Passages".
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from flint import arb

from ...arithmetic.balls import ball, lower, upper, working_precision
from ...arithmetic.exact import round_up
from ...interface.claims import require
from ...interface.segments import Place, Stretch, sign_of
from ...interface.turns import sign_throughout, stretches_through
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ...statement.evaluation import Balls
from ...statement.expression import Expr, expr
from ...statement.system import constant
from ..estimates import Bounds
from ..radii import check_existence
from ..settings import Settings
from .admissible import check_curve
from .discretisation import weights_of
from .estimates import estimate_curve
from .folds import varied_polynomial
from .quantities import Solution
from .tangent import distance, speed

if TYPE_CHECKING:
    from ...theorems.branch import BranchCertificate


def index_is_constant(certificate: "BranchCertificate") -> bool:
    """Whether `index_at_fixed_mass` is the same all along a stretch: only φ* may border the operator."""
    reading = certificate.problem.reading
    used = {s.name for formula in (*reading.formulas.values(), reading.potential) for s in formula.symbols("constant")}
    return not certificate.problem.constraints and used.isdisjoint(reading.potentials)


def _parameter(certificate: "BranchCertificate", place: Place) -> Expr:
    span = certificate.curves[place[0]].at(place[1]).span
    assert span is not None
    return span[0]


def _side(certificate: "BranchCertificate", value: Expr, index: int, start: Fraction, end: Fraction) -> int | None:
    if certificate.along is None:
        return sign_of(_parameter(certificate, (index, start)) - value)
    error = (
        certificate.segments[index].delta_min / certificate.weights[constant(certificate.family.system.unknowns[-1])]
    )
    with working_precision():
        gap = varied_polynomial(certificate.curves[index]) - Balls({}).scalar(value)
        return sign_throughout(gap, ball(error), start, end) or None


def crossed(certificate: "BranchCertificate", value: Expr) -> list[Stretch]:
    """The stretches that pass through the value, each exactly once. No other part of the branch does."""
    return stretches_through(certificate, partial(_side, certificate, value))


def _approx_radius(bounds: Bounds) -> Fraction:
    """A quarter above the least leaves room for the growth of DT."""
    return round_up(bounds.y / (1 - bounds.z1) * Fraction(5, 4), 3)


def proved_point(
    certificate: "BranchCertificate", value: Expr, approximation: Approximation, settings: Settings
) -> Solution:
    """A solution at one value of the constant. It is not yet shown to lie on the branch."""
    system, curve = certificate.problem.system, Curve([approximation], (value, value))
    check_curve(certificate.problem, system, curve, settings)
    estimates = estimate_curve(system, curve, settings)
    require(estimates.bounds.z1 < 1, "Z₁ < 1 fails at that point")
    delta = _approx_radius(estimates.bounds)
    check_existence(replace(estimates.bounds, growth=(estimates.variation(delta),) * 2), delta, delta, estimates, set())
    return Solution(system, curve, delta, weights_of(system, settings))


def _distance_to_segment(certificate: "BranchCertificate", index: int, u: Approximation, ends: Sequence[Expr]) -> arb:
    """A bound on ‖u − ū(s)‖ for every s of the segment that lies between the two ends; 0 if there is none."""
    system, weights, curve = certificate.family.system, certificate.weights, certificate.curves[index]
    start, end = (_parameter(certificate, (index, Fraction(sigma))) for sigma in (-1, 1))
    sigma = arb.union(*(Balls({}).scalar((2 * s - start - end) / (end - start)) for s in ends))
    low, high = max(lower(sigma), Fraction(-1)), min(upper(sigma), Fraction(1))
    if low > high:
        return arb(0)
    at_middle = distance(system, weights, [(u, 1), (curve.at((low + high) / 2).terms[0], -1)])
    return at_middle + speed(system, weights, curve) * ball((high - low) / 2)


def _check_lies_on(certificate: "BranchCertificate", stretch: Stretch, value: Expr, point: Solution) -> None:
    """It solves the branch's equations at its own s, so it is on the branch if it lies in the uniqueness ball."""
    weights, (u,), ends = certificate.weights, point.curve.terms, [value, value]
    delta = point.delta * max([Fraction(1), *(weights[symbol] / weight for symbol, weight in point.weights.items())])
    with working_precision():
        if certificate.along is not None:  # the value is then an unknown too, and ū takes a rational just above it
            ends = list(map(expr, *point.enclose([certificate.problem.reading.quantity(certificate.along)])))
            exact = Balls({}).scalar(value)
            u = replace(u, constants=(*u.constants, upper(exact)))
            delta += (upper(exact) - lower(exact)) * weights[constant(certificate.family.system.unknowns[-1])]
        first, last = (_parameter(certificate, place) for place in (stretch.start, stretch.end))
        is_inside = all(sign_of(s - first) * sign_of(last - s) >= 0 for s in ends)
        require(is_inside, "the point that was found lies outside this stretch")
        for index, segment in enumerate(certificate.segments):
            apart = upper(_distance_to_segment(certificate, index, u, ends))
            require(apart + delta <= segment.delta_max, "the point that was found is not shown to lie on the branch")


Proposer = Callable[[Stretch], tuple[Approximation, Settings]]
"""Gives a good ū, with the problem's own unknowns, where a stretch passes through the value. It is not trusted."""


def passages(certificate: "BranchCertificate", value: Expr, propose: Proposer) -> list[Solution]:
    """A sharp solution for each passage through the value, in order from the start, if the certificate verifies."""
    found = []
    for stretch in crossed(certificate, value):
        found.append(proved_point(certificate, value, *propose(stretch)))
        _check_lies_on(certificate, stretch, value, found[-1])
    return found
