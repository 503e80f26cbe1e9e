"""What the two methods in H²(μ) do alike. Each completes it in its own `method.py`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..interface.method import Method
from ..statement.approximation import Approximation
from ..statement.expression import Expr
from .claims import check_claims
from .estimates import Bounds, SpectralEstimates, named
from .parts_json import approximation_text, read_approximation, read_component, read_settings, settings_fields
from .pointwise import profile_at
from .problem import Problem
from .radii import check_existence, check_norm
from .settings import Settings

if TYPE_CHECKING:
    from ..theorems.certificate import Certificate


class SpectralMethod(Method):
    problem_class = Problem
    states_norm = True
    checked_claims = frozenset({"positive", "zeros", "eta", "nonzero_components", "positive_components", "vortices"})

    def check(self, certificate: "Certificate", estimates: SpectralEstimates) -> None:
        problem, approximation, delta = certificate.problem, certificate.approximation, certificate.delta_min
        even_powers = estimates.even_powers(problem, approximation)
        check_existence(certificate.bounds, delta, certificate.delta_max, estimates, even_powers)
        check_norm(certificate.norm_lower, certificate.norm_upper, estimates, delta)
        check_claims(problem, approximation, estimates, delta, certificate.claims, bool(even_powers))

    def even_powers(self, certificate: "Certificate") -> set[Fraction]:
        """Those of its estimates, for a report that has none."""
        return set()

    def quantity(self, problem: Problem, text: str) -> Expr:
        return problem.reading.quantity(text)

    def profile_at(self, problem: Problem, point: Sequence[Fraction], name: str | None = None) -> Expr:
        return profile_at(problem, point, name)

    def read_approximation(self, value: Any, where: str, version: int) -> Approximation:
        return read_component(value, where) if version == 1 else read_approximation(value, where)

    def read_settings(self, value: Any, where: str) -> Settings:
        return read_settings(value, where)

    def approximation_text(self, approximation: Approximation) -> str:
        return approximation_text(approximation)

    def settings_fields(self, settings: Settings) -> dict[str, Any]:
        return settings_fields(settings)

    def named(self, bounds: Bounds) -> dict[str, Fraction]:
        return named(bounds)

    def approx_cost(self, approximation: Approximation) -> int:
        return len(approximation.coefficients)
