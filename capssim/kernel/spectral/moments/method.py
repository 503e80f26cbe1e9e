"""The way into the methods `sharp` and `paper`, which integrate by exact moments."""

import re
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ... import limits
from ...arithmetic.exact import parse_exact, ratio_text
from ...errors import BadInput
from ...interface.json_values import number, object_with, typed
from ...interface.method import Announce, Method, Solution
from ...statement.approximation import Approximation
from ..base import SpectralMethod
from ..estimates import Bounds
from ..problem import Problem
from ..settings import Settings
from .admissible import admit
from .estimates import MomentEstimates, estimate

if TYPE_CHECKING:
    from ...theorems.certificate import Certificate

__all__ = ["METHOD", "MomentEstimates"]


class Moments(SpectralMethod):
    oldest_format = 1

    def admit(self, problem: Problem, approximation: Approximation, settings: Settings) -> None:
        admit(problem, approximation, settings)

    def estimate(
        self, problem: Problem, approximation: Approximation, settings: Settings, announce: Announce
    ) -> MomentEstimates:
        return estimate(problem, approximation, settings, announce)

    def even_powers(self, certificate: "Certificate") -> set[Fraction]:
        problem = certificate.problem
        return certificate.approximation.exponents_needing_positivity(problem) if problem.is_plain else set()

    def solution(self, certificate: "Certificate") -> Solution:
        """A quantity may be any formula, which only panels can integrate. The theorem itself needs none of them."""
        from ..panels.method import METHOD

        return METHOD.solution(certificate)

    def read_bounds(self, value: Any, where: str) -> Bounds:
        object_with(value, where, ("Y", "Z1"), typed(value, dict, where))
        if len(value) > limits.MAX_TERMS + limits.MAX_EXPONENT + 2:
            raise BadInput(f"{where} has more fields than any f needs")
        z = {}
        for name in sorted(value.keys() - {"Y", "Z1"}):
            if not re.fullmatch("Z[0-9/]{1,20}", name) or ratio_text(k := parse_exact(name[1:])) != name[1:]:
                raise BadInput(f"{where} has the unknown field {name[:40]!r}")
            z[k] = number(value[name], f"{where}.{name}")
        return Bounds(number(value["Y"], f"{where}.Y"), number(value["Z1"], f"{where}.Z1"), dict(sorted(z.items())))


METHOD: Method = Moments()
