"""The way into the method `panels`. Beside METHOD, `__all__` has what the search in H²(μ) may use."""

from typing import TYPE_CHECKING, Any

from ...interface.json_values import number, read_fields
from ...interface.method import Announce, Method
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ..base import SpectralMethod
from ..estimates import Bounds
from ..problem import Problem
from ..settings import Settings
from .admissible import admits_tall_inverse, check_curve
from .bogoliubov import UNIT, Bogoliubov, Compression
from .estimates import PanelEstimates, estimate_curve
from .family import Family
from .folds import check_turns, slope_error, window_range
from .frequencies import Mode, enclose_lowest, enclose_one, lower_matrix
from .multipliers import Multipliers
from .passages import crossed, index_is_constant, passages
from .quantities import Solution
from .spectrum import Operator, Trial, Trials
from .sums import image_coefficients

if TYPE_CHECKING:
    from ...theorems.certificate import Certificate

__all__ = [
    "METHOD",
    "Family",
    "Multipliers",
    "Operator",
    "PanelEstimates",
    "Solution",
    "Trial",
    "Trials",
    "admits_tall_inverse",
    "image_coefficients",
    "check_turns",
    "slope_error",
    "window_range",
    "crossed",
    "index_is_constant",
    "passages",
    "UNIT",
    "Bogoliubov",
    "Compression",
    "Mode",
    "enclose_lowest",
    "enclose_one",
    "lower_matrix",
]


def read_general_bounds(value: Any, where: str) -> Bounds:
    names = ("Y", "Z1", "Zmin", "Zmax")
    fields = read_fields(value, where, names, **dict.fromkeys(names, number))
    return Bounds(fields["Y"], fields["Z1"], {}, (fields["Zmin"], fields["Zmax"]))


class Panels(SpectralMethod):
    oldest_format = 2

    def admit(self, problem: Problem, approximation: Approximation, settings: Settings) -> None:
        check_curve(problem, problem.system, Curve([approximation]), settings)

    def estimate(
        self, problem: Problem, approximation: Approximation, settings: Settings, announce: Announce
    ) -> PanelEstimates:
        return estimate_curve(problem.system, Curve([approximation]), settings, announce)

    def family(self, problem: Problem, along: str | None) -> Family:
        return Family(problem, along)

    def solution(self, certificate: "Certificate") -> Solution:
        return Solution.of(certificate)

    def read_bounds(self, value: Any, where: str) -> Bounds:
        return read_general_bounds(value, where)


METHOD: Method = Panels()
