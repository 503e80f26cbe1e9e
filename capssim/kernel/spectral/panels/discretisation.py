"""F and DF along a curve, in the eigenbasis. docs/proofs/general.md, "The operator".

`residual` and `linear` give their stand-ins at one σ. The other methods bound what those leave out, at every σ, in
the words of residuals.py. They only add up the bounds of the parts of DF: the `multipliers` ∂f/∂u, the `columns` ∂f/∂κ
and the constraints' gradients. A bound that fails is not finite.
"""

from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import add
from typing import NamedTuple

from flint import arb

from ...arithmetic.balls import ball, root_bound, total
from ...arithmetic.float_balls import FloatBalls
from ...errors import ErrorTooLarge
from ...statement.curve import Curve
from ...statement.expression import Integral, Symbol
from ...statement.system import System
from ..blocks import Linear, length
from ..linear_part import linear_part
from ..settings import Settings
from .band import BandBasis
from .border import Columns, border
from .gram_panels import Eigenbasis
from .grid import Grid, Sample
from .multipliers import Multipliers, by_owner
from .neighbourhood import Neighbourhood
from .rellich import HighHarmonics
from .residuals import LINEAR_TOLERANCE, Residuals
from .rows import RowBounds

MAY_VANISH = "a divisor, or the argument of a root or a logarithm, may vanish"


def weights_of(system: System, settings: Settings) -> dict[Symbol, Fraction]:
    return dict(zip(system.constants, settings.weights or [Fraction(1)] * len(system.constants), strict=True))


def _approx_unit(square: arb) -> arb:
    """A positive number near the root, by which to scale what may lie far below the range of float64 balls."""
    return (root_bound(square) + arb(2) ** -1000).upper()


class Residual(NamedTuple):
    """The stand-in for F(ū) at one σ: ‖R‖², the coefficients of P R, and the values of the constraints."""

    square: arb
    coefficients: list[arb]
    constraints: list[arb]


class Discretisation:
    """P keeps `inverse_n` levels of each component. `next_eigenvalue` is the least beyond P, and `at_point` is the
    one sample of a curve that is a single ū.

    For a single ū of a single equation, P may also hold a `band` of further functions, or leave out the `high`
    harmonics (docs/proofs/tall.md). admissible.py refuses these settings for any other.
    """

    def __init__(self, system: System, curve: Curve, settings: Settings) -> None:
        self.system, self.weights = system, weights_of(system, settings)
        self.multipliers = Multipliers(system, LINEAR_TOLERANCE)
        self.columns = Columns(system, self.weights, LINEAR_TOLERANCE)
        levels, last_degree, varying = settings.inverse_n, settings.inverse_l, self.multipliers.demands.values()
        reach = settings.inverse_reach or levels
        operator = linear_part(system)
        self.block = operator.block(levels, last_degree)
        self.next_eigenvalue = operator.next_level(reach) if settings.inverse_reach else self.block.next_eigenvalue
        self.high = None if last_degree is None else HighHarmonics(system.d, last_degree + 1, *varying)

        further = [*varying, *self.columns.demands.values(), *([self.high.demand] if self.high else [])]
        self.residuals = Residuals(system, curve, self.weights, settings.precision, further, operator.top(reach))
        self.mesh, self.constraints = self.residuals.mesh, self.residuals.constraints

        bases, modes = self.block.bases, self.block.modes
        self.grid = Grid(self.mesh, [harmonic for basis in bases.values() for harmonic in basis])
        self.at_point = self.sample(arb(0)) if curve.is_point else None
        self.band = None
        if settings.inverse_reach is not None:
            (subspace,) = system.classes.values()
            self.band = BandBasis(self.sample(arb(0)), subspace, levels, reach, *varying)
        self.bases = {
            name: self.band or Eigenbasis(self.grid, system.classes[name], basis, modes.get(name))
            for name, basis in bases.items()
        }

    def sample(self, sigma: arb) -> Sample:
        return Sample(self.grid, sigma)

    def residual(self, sample: Sample) -> Residual:
        square, coefficients = arb(0), list[arb]()
        for names in by_owner(self.bases).values():
            demands = {name: self.residuals.equations[name] for name in names}
            own, error = (
                total(map(bound, demands.values())) for bound in (sample.integral, self.mesh.projection_error)
            )
            unit = _approx_unit(own)
            scaled = reduce(add, (self.bases[name].project(sample.floats(demands[name], unit)) for name in names))
            coefficients += list(scaled.widened(error / unit).balls() * unit)
            square += own
        return Residual(square, coefficients, self.constraints.values(sample))

    def linear(self, sample: Sample) -> Linear:
        """The stand-in for DF(ū) at one σ."""
        shifts = self.multipliers.shift_values(sample)
        diagonal = FloatBalls.enclose(
            [1 - shifts[owner] / ball(x) for owner in by_owner(self.bases) for x in self.bases[owner].eigenvalues]
        )
        couplings = self.multipliers.couplings(sample, self.bases, self.next_eigenvalue)
        if self.high:
            beyond = self.multipliers.incoming(sample, self.bases, self.high.demand), self.high.gain
            couplings = [replace(coupling, high_harmonics=beyond) for coupling in couplings]
        if not self.weights:
            return Linear(diagonal, couplings, None)
        edge = border(sample, self.bases, self.next_eigenvalue, self.columns, self.constraints)
        return Linear(diagonal, couplings, edge)

    @property
    def _shift(self) -> arb:
        """The constant part a of f′, for a single ū of a single equation."""
        (shift,) = self.multipliers.shift_values(self.sample(arb(0))).values()
        return shift

    def high_block(self) -> arb:
        """Z²², which bounds ‖f′(ū)L⁻¹‖ beyond P. There L⁻¹ gains 1/λ₊ on a value, and 1/√λ₊ on a slope."""
        centre, eigenvalue = self.residuals.centre, ball(self.next_eigenvalue)
        on_values, on_slopes = (self.multipliers.sup(centre, of_slopes) for of_slopes in (False, True))
        norm = on_values / eigenvalue + on_slopes / eigenvalue.sqrt()
        return length([norm, self.high.norm(centre, self._shift)]) if self.high else norm

    def derivative_slack(self) -> RowBounds:
        """‖DF(ū) − its stand-in‖, at every real σ."""
        equations = self.multipliers.slack(self.residuals.shells) + self.columns.slack(self.mesh)
        if self.high:
            equations += self.high.slack(self.mesh)
        if self.band:
            equations += abs(self._shift) * self.band.gain + self.band.error
        return RowBounds(equations, self.constraints.gradient_slacks(self.residuals.centre, self.at_point))

    def derivative_peak(self) -> RowBounds:
        """‖the stand-in for DF(ū)‖, less the identity in the equations, for complex σ in the ellipse."""
        equations = self.multipliers.peak(self.residuals.shells) + self.columns.peak(self.mesh)
        return RowBounds(equations, self.constraints.gradient_peaks(self.residuals.centre))

    def derivative_change(self, delta: Fraction) -> RowBounds:
        """‖DF(u) − DF(ū)‖ within delta of ū, at every real σ. Raises unless f and every integrand are C¹ there."""
        near = Neighbourhood(self.residuals.shells, delta, self.weights)
        integrands = [atom.integrand for atom in self.residuals.atoms if isinstance(atom, Integral)]
        if not all(near.is_differentiable(formula) for formula in (*self.system.sides.values(), *integrands)):
            term = self.residuals.culprit(lambda term: not near.is_differentiable(term))
            raise ErrorTooLarge(f"{term} may not be differentiable near ū: {MAY_VANISH}")
        equations = length([self.multipliers.change(near), self.columns.change(near)])
        return RowBounds(equations, self.constraints.gradient_changes(near, self.at_point))
