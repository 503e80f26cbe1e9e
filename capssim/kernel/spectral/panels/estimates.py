"""All that is known of a single ū, or of a curve of them. docs/proofs/general.md."""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from ...arithmetic.balls import lower, total, upper, working_precision
from ...errors import NotProved
from ...interface.claims import require
from ...interface.method import Announce
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ...statement.system import System
from ..estimates import Bounds, SpectralEstimates
from ..linear_part import linear_part
from ..problem import Problem
from ..settings import Settings
from ..zeros import Signs
from .signs import SignProver
from .uniform import UniformEstimate


@dataclass(frozen=True)
class PanelEstimates(SpectralEstimates):
    """The growth of DT is bounded anew for each radius. `least_norms` are those of the components of ū."""

    uniform: UniformEstimate
    least_norms: dict[str, Fraction]
    envelope = None  # released, and read by nothing here

    def variation(self, delta: Fraction) -> Fraction:
        return self.uniform.variation(delta)

    def bounds_within(self, smallest: Fraction, greatest: Fraction) -> Bounds:
        return replace(self.bounds, growth=(self.variation(smallest), self.variation(greatest)))

    def even_powers(self, problem: Problem, approximation: Approximation) -> set[Fraction]:
        return set()

    def zeros(self, problem: Problem, approximation: Approximation, delta: Fraction) -> Signs:
        return SignProver(self.uniform, delta).zeros(problem.names[0])

    def check_positive(self, problem: Problem, approximation: Approximation, delta: Fraction) -> None:
        """By the maximum principle, which allows a source."""
        require(len(problem.names) == 1 and bool(self.positive_components(delta)), "claims.positive cannot be shown")

    def positive_components(self, delta: Fraction) -> list[str]:
        with suppress(NotProved):
            return SignProver(self.uniform, delta).positive()
        return []

    def nonzero_components(self, delta: Fraction) -> list[str]:
        return [name for name, norm in self.least_norms.items() if norm > delta]


def component_norms(system: System, curve: Curve, precision: int) -> dict[str, arb]:
    """Balls around ‖Lū_j‖, along all of the curve."""
    norms = [linear_part(system).norms(term, precision) for term in curve.terms]
    series = {name: [own[name] for own in norms] for name in system.classes}
    with working_precision(precision + 64):
        return {name: first + arb(0, total(others).abs_upper()) for name, (first, *others) in series.items()}


def estimate_curve(
    system: System, curve: Curve, settings: Settings, announce: Announce = lambda _: None
) -> PanelEstimates:
    """The curve must be admissible."""
    found = UniformEstimate(system, curve, settings, announce)
    norms = component_norms(system, curve, settings.precision)
    with working_precision(settings.precision + 64):
        low, high = (
            total(end(x) ** 2 for x in norms.values()).nonnegative_part().sqrt()
            for end in (arb.abs_lower, arb.abs_upper)
        )
        least_norms = {name: lower(norm) for name, norm in norms.items()}
        return PanelEstimates(
            Bounds(found.y, found.z1, {}), (lower(low), upper(high)), found.details, found, least_norms
        )
