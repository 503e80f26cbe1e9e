"""Bounds on |Ū| and |χ̄| in shells about the origin. docs/proofs/mathematics.md, "Envelopes"."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, largest, power_bound, root_bound, total, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.intervals import Intervals
from ..errors import NotProved
from ..statement.approximation import Approximation
from ..statement.subspaces import Harmonic, Subspace
from ..statement.terms import Monomial
from .problem import Problem
from .profile import Profile, cancellation_bits, over_radius, slope_of
from .rays import Ray

DECAY = 6  # the tail bound uses ‖t^DECAY·g″‖
TOLERANCE = 0.01  # relative, on the highest power of Ū that f′ holds
FARTHEST = 2.0**12


@dataclass(frozen=True)
class Envelope:
    """Shell i is edges[i] ≤ t ≤ edges[i+1], and the last is unbounded. There |Ū| ≤ roots[i] and |χ̄| ≤ slopes[i]."""

    edges: list[float]
    roots: list[arb]
    slopes: list[arb]
    power: int

    def in_shells(self, monomial: Monomial, error: arb | None = None, slope_error: arb | None = None) -> list[arb]:
        """Bounds on |monomial| at any φ and χ that are within the errors of φ̄ and χ̄."""
        size, damping = ball(abs(monomial.coefficient)), ball(monomial.damping)
        return [
            size
            * (-damping * edge * edge).exp()
            * power_bound(power_bound(root, self.power) + (0 if error is None else error), monomial.power)
            * power_bound(slope + (0 if slope_error is None else slope_error), monomial.slopes)
            for edge, root, slope in zip(self.edges, self.roots, self.slopes, strict=True)
        ]

    def sup(self, monomial: Monomial) -> arb:
        """A bound on |monomial| at ū."""
        return largest(self.in_shells(monomial))


def _curvature_norms(subspace: Subspace, parts: dict[Harmonic, Ray]) -> tuple[arb, arb]:
    """Σ sup|Y|·‖g″‖ and Σ sup|Y|·‖t^DECAY g″‖ over the harmonics, in L²(dt), where dt = z^{−1/2} dz/2."""
    plain, weighted = arb(0), arb(0)
    for harmonic, ray in parts.items():
        second = ray.derivative().derivative()
        square = second * second
        plain += subspace.height(harmonic) * root_bound(square.integral(Fraction(-1, 2)) / 2)
        weighted += subspace.height(harmonic) * root_bound(square.integral(DECAY - Fraction(1, 2)) / 2)
    return plain, weighted


def _approx_edges(plain: float, weighted: float, tolerance: float) -> list[float]:
    """Edges that keep the errors near the tolerance. Any increasing list from 0 is sound."""
    if not isfinite(plain + weighted + tolerance):
        raise NotProved("ū overflows float64")
    edges = [0.0]
    while (t := edges[-1]) < 1 or (t < FARTHEST and weighted * t ** (1.5 - DECAY) > 30 * tolerance):
        curvature = min(plain, weighted / t**DECAY) if t else plain
        step = min((7 * tolerance / curvature) ** (2 / 3) if curvature else 1, 1 / 64 + t / 32)
        edges.append(t + max(round(step * 2**14) / 2**14, 2.0**-12, t // 1 / 2**8))
    return edges


def _on_grid(subspace: Subspace, parts: dict[Harmonic, Ray], edges: list[float]) -> tuple[FloatBalls, list[float]]:
    """The values at edges × directions, and at each edge the most by which they differ from their interpolant."""
    radial = FloatBalls.enclose([[ray(arb(t)) for ray in parts.values()] for t in edges])
    with working_precision():
        table, slacks = subspace.grid(list(parts))
    off_grid = (FloatBalls.exact(radial.magnitude()) @ FloatBalls.enclose(slacks)[:, None]).magnitude()[:, 0]
    return radial @ table, off_grid.tolist()


def _edge_values(subspace: Subspace, parts: dict[Harmonic, Ray], edges: list[float]) -> list[arb]:
    """Bounds on the sup over all directions, at each edge."""
    values, off_grid = _on_grid(subspace, parts, edges)
    return [arb(float(on)) + off for on, off in zip(values.magnitude().max(axis=1), off_grid, strict=True)]


def _approx_size(parts: dict[Harmonic, Ray]) -> float:
    return max(sum(abs(float(ray(arb(t)))) for ray in parts.values()) for t in (0, *2.0 ** np.arange(-4, 4)))


def _shell_bounds(values: list[arb], plain: arb, weighted: arb, edges: list[float]) -> list[arb]:
    """A function is within √(h³/48)·‖g″‖ of its chord, and |g(t)| ≤ ‖t^m g″‖·t^{3/2−m}/√(2m−3)."""
    bounds = []
    for i, (left, right) in enumerate(zip(edges, edges[1:], strict=False)):
        curvature = plain.min(weighted / arb(left) ** DECAY) if left else plain
        bounds.append(values[i].max(values[i + 1]) + ((arb(right) - left) ** 3 / 48).sqrt() * curvature)
    return [*bounds, weighted * arb(edges[-1]) ** (1.5 - DECAY) / arb(2 * DECAY - 3).sqrt()]


def _sup_by_shells(
    subspace: Subspace, parts: dict[Harmonic, Ray], tolerance: float, by_heights: bool = False
) -> tuple[list[float], list[arb]]:
    """Edges, and bounds on |Σ g_h·Y_h| in their shells; or on Σ |g_h|·sup|Y_h|."""
    plain, weighted = _curvature_norms(subspace, parts)
    edges = _approx_edges(float(plain), float(weighted), tolerance * _approx_size(parts))
    if by_heights:
        values = [total(abs(ray(arb(t))) * subspace.height(h) for h, ray in parts.items()) for t in edges]
    else:
        values = _edge_values(subspace, parts, edges)
    return edges, _shell_bounds(values, plain, weighted, edges)


def shell_envelope(problem: Problem, approximation: Approximation, margin: arb) -> Envelope:
    """An envelope that also holds for every function within `margin` of Ū."""
    subspace, f = problem.subspace, problem.right_side
    factors = approximation.power if f.drift else 1
    with working_precision(2 * factors * cancellation_bits(approximation) + 128):
        parts = Profile(problem, approximation).roots
        edges, roots = _sup_by_shells(subspace, parts, TOLERANCE / max(1, float(approximation.power * (f.degree - 1))))
        slopes = [arb.pos_inf()] * len(edges)
        if f.drift:
            parts = {harmonic: slope_of(root**approximation.power) for harmonic, root in parts.items()}
            slopes = _shell_bounds(_edge_values(subspace, parts, edges), *_curvature_norms(subspace, parts), edges)
    return Envelope(edges, [root + margin for root in roots], slopes, approximation.power)


def _in_shells(edges: list[float], bounds: list[arb], inner: np.ndarray, outer: np.ndarray) -> Intervals:
    sizes = Intervals.enclose(bounds).magnitude()
    first, last = (np.searchsorted(edges, ends, side="right") for ends in (inner, outer))
    return Intervals.around_zero([sizes[a - 1 : b].max() for a, b in zip(first, last, strict=True)])


def sizes_on_shells(
    subspace: Subspace, u: Approximation, slope: bool, inner: np.ndarray, outer: np.ndarray
) -> Intervals:
    """Around |φ̄| or |χ̄|, for inner ≤ t ≤ outer. The gradient of Y on the sphere is at most (l + 1)·sup|Y|."""
    with working_precision(2 * cancellation_bits(u) + 128):
        roots = Profile(subspace, u).roots
        if not slope:
            found = [_sup_by_shells(subspace, roots, TOLERANCE / 2)]
        else:
            across = {h: over_radius(root).times(arb(h.l + 1)) for h, root in roots.items() if h.l}
            found = [_sup_by_shells(subspace, {h: slope_of(root) for h, root in roots.items()}, TOLERANCE)]
            found += [_sup_by_shells(subspace, across, TOLERANCE, by_heights=True)] if across else []
    return sum((_in_shells(edges, bounds, inner, outer) for edges, bounds in found), Intervals.exact(0))


def modulus_on_shells(
    parts: Sequence[tuple[Subspace, Approximation]], inner: np.ndarray, outer: np.ndarray
) -> Intervals:
    """Around |φ̄|, from its real and its imaginary part. Their classes have one group, and so one grid."""
    with working_precision(2 * max(cancellation_bits(u) for _, u in parts) + 128):
        rays = [(subspace, Profile(subspace, u).roots) for subspace, u in parts]
        plain, weighted = map(total, zip(*(_curvature_norms(*own) for own in rays), strict=True))
        edges = _approx_edges(float(plain), float(weighted), TOLERANCE / 2 * max(_approx_size(own) for _, own in rays))
        (first, first_slack), (second, second_slack) = (_on_grid(*own, edges) for own in rays)
        squares = (first * first + second * second).magnitude().max(axis=1).tolist()
        values = [root_bound(arb(x)) + a + b for x, a, b in zip(squares, first_slack, second_slack, strict=True)]
        return _in_shells(edges, _shell_bounds(values, plain, weighted, edges), inner, outer)


def szego_envelope(problem: Problem, approximation: Approximation) -> Envelope:
    """The paper's bound for radial ū: Σ|c_m|·sup|ψ_m|, with the sup at 0 for d ≥ 2 and below π^{−1/4} for d = 1."""
    first = problem.subspace.alpha + 1

    def peak(m: int) -> arb:
        if problem.d == 1:
            return arb.pi() ** -0.25
        return (ball(m + first).gamma() / arb.fac_ui(m)).sqrt() / ball(first).gamma()

    bound = total(ball(abs(c)) * peak(mode.m) for mode, c in approximation.coefficients.items())
    return Envelope([0.0], [bound], [arb.pos_inf()], approximation.power)
