"""The way into the method `ode`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from ..arithmetic.exact import decimal_text, round_up
from ..errors import BadInput
from ..interface.claims import require
from ..interface.json_values import object_with
from ..interface.method import Announce, Method
from ..statement.expression import Expr
from . import files
from .admissible import check_admissible
from .curves.family import Family
from .equation.ode import Ode
from .estimates import ShootingEstimates
from .problem import OdeProblem, ShootingProblem
from .profile import ODE, Profile, Settings
from .reduced import ReducedProblem

if TYPE_CHECKING:
    from ..theorems.certificate import Certificate


@lru_cache(maxsize=1)
def _estimates(ode: Ode, profile: Profile, settings: Settings) -> ShootingEstimates:
    """The last are kept, since a value is read off the same estimates that verified its certificate."""
    return ShootingEstimates(ode, profile, settings)


class Shooting(Method):
    problem_class = OdeProblem
    oldest_format = 3
    states_norm = False
    checked_claims = frozenset(
        {"positive", "zeros", "nonzero_components", "positive_components", "in_h2", "critical_points"}
    )

    def class_for(self, equation: object) -> type[ShootingProblem]:
        return OdeProblem if equation == ODE else ReducedProblem

    def admit(self, problem: ShootingProblem, approximation: Profile, settings: Settings) -> None:
        if settings.sections:
            raise BadInput("settings.sections belongs to a segment of a branch")
        check_admissible(problem.radial, approximation, settings)

    def estimate(
        self, problem: ShootingProblem, approximation: Profile, settings: Settings, announce: Announce
    ) -> ShootingEstimates:
        announce("bounds")
        return _estimates(problem.radial, approximation, settings)

    def check(self, certificate: "Certificate", estimates: ShootingEstimates) -> None:
        smallest, greatest = certificate.delta_min, certificate.delta_max
        require(0 < smallest <= greatest, "0 < delta.min ≤ delta.max fails")
        require(greatest <= estimates.settings.tube, "delta.max is above the tube, in which the solution is unique")
        recomputed = decimal_text(round_up(estimates.delta, 6))
        require(estimates.delta <= smallest, f"delta.min is below the recomputed {recomputed}")
        certificate.problem.check_claims(estimates, certificate.claims)

    def family(self, problem: ShootingProblem, along: str | None) -> Family:
        return Family(problem, along)

    def solution(self, certificate: "Certificate") -> ShootingEstimates:
        self.admit(certificate.problem, certificate.approximation, certificate.settings)
        return _estimates(certificate.problem.radial, certificate.approximation, certificate.settings)

    def quantity(self, problem: ShootingProblem, text: str) -> Expr:
        return problem.quantity(text)

    def profile_at(self, problem: ShootingProblem, point: Sequence[Fraction], name: str | None = None) -> Expr:
        return problem.profile_at(point, name)

    def read_approximation(self, value: Any, where: str, version: int) -> Profile:
        return files.read_profile(value, where)

    def read_settings(self, value: Any, where: str) -> Settings:
        return files.read_settings(value, where)

    def read_bounds(self, value: Any, where: str) -> None:
        """It stores none."""
        object_with(value, where, ())

    def approximation_text(self, approximation: Profile) -> str:
        return files.profile_text(approximation)

    def settings_fields(self, settings: Settings) -> dict[str, Any]:
        return files.settings_fields(settings)

    def named(self, bounds: None) -> dict[str, Fraction]:
        return {}

    def approx_cost(self, approximation: Profile) -> int:
        return len(approximation.steps)


METHOD: Method = Shooting()
