"""Discs around which a planar ψ winds once. docs/proofs/traps.md, "Winding numbers"."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from flint import acb, arb

from ..arithmetic.balls import ball, largest, root_bound, total, working_precision
from ..interface.claims import Disc, require
from ..statement.approximation import Approximation
from ..statement.traps import enclosed
from .constants import sup_constant
from .problem import Problem
from .profile import Profile, cancellation_bits


def has_phase(problem: Problem) -> bool:
    """Whether the problem has one complex profile in the plane, as a condensate's lattice or vortex."""
    is_vortex = len(problem.names) == 1 and problem.subspace.winding == 1
    return problem.d == 2 and problem.reading.units.physical and (problem.is_complex or is_vortex)


def curvature_bound(u: Approximation) -> arb:
    """Of the second derivative of the complex φ̄ along any unit vector of y. All components have one scale."""
    squares: dict[int, arb] = {}
    for (l, _, m), c in (item for own in u.components for item in own.coefficients.items()):
        squares[l + 2 * m] = squares.get(l + 2 * m, 0) + ball(c) * ball(c)
    levels = ((ball(Fraction(degree, 2) + 1), square) for degree, square in squares.items())
    return ball(u.scale) * total(4 * x * root_bound(arb.const_e() * (x + 1) * square) for x, square in levels)


class Winding:
    """For each solution within delta of ū, in the user's coordinates. The gauge has a phase that does not wind."""

    def __init__(self, problem: Problem, u: Approximation, delta: Fraction) -> None:
        require(has_phase(problem), "claims.vortices belongs to a planar condensate that is a lattice or a vortex 1")
        self.bits = max(map(cancellation_bits, u.components)) + 256
        with working_precision(self.bits):
            self.profiles = [Profile(*own) for own in zip(problem.classes.values(), u.components, strict=True)]
            rates = list(map(enclosed, problem.reading.units.rates))
            self.stretch = [2 * rate.sqrt() for rate in rates]
            self.curvature, self.error = curvature_bound(u) * largest(rates), sup_constant(2) * ball(delta)

    def at(self, x: Fraction, y: Fraction) -> acb:
        """χ̄."""
        with working_precision(self.bits):
            point = ball(x) * self.stretch[0], ball(y) * self.stretch[1]
            values = [profile.at(point) for profile in self.profiles]
            if len(values) == 2:
                return acb(*values)
            return values[0] * acb(*point) / abs(acb(*point)) if x or y else acb(0)

    def winds_once(self, disc: Disc) -> bool:
        """On the circle, χ* is nearer to a linear map that keeps the orientation than that map is to 0."""
        x, y, radius = disc
        with working_precision(self.bits):
            centre = self.at(x, y)
            first, second = self.at(x + radius, y) - centre, self.at(x, y + radius) - centre
            determinant = first.real * second.imag - first.imag * second.real
            least = determinant / root_bound(abs(first) ** 2 + abs(second) ** 2)
            bend = self.curvature * ball(radius) ** 2 * (1 + arb(2).sqrt()) / 2
            return radius > 0 and bool(least > abs(centre) + bend + self.error)


def check_vortices(problem: Problem, u: Approximation, delta: Fraction, discs: Sequence[Disc]) -> None:
    winding = Winding(problem, u, delta)
    for i, disc in enumerate(discs):
        require(winding.winds_once(disc), f"claims.vortices[{i}] is not shown to have the winding number 1")
    for one, other in combinations(discs, 2):
        apart = (one.x1 - other.x1) ** 2 + (one.x2 - other.x2) ** 2 > (one.radius + other.radius) ** 2
        require(apart, "the discs of claims.vortices are not disjoint")
