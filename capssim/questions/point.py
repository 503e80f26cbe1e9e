"""The answers for a single solution."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from ..inputs.where import check_where
from ..kernel.errors import BadInput
from ..kernel.interface.method import Solution
from ..kernel.stages import Progress
from ..kernel.theorems.certificate import Certificate
from ..reports.frequencies import frequency_fields, frequency_lines, rounded
from ..reports.rounding import above, outward
from .interface import MIN_EIGENVALUES, PictureWishes, Questions, SpectrumWishes, Stability

if TYPE_CHECKING:
    from ..reports.figures import Figure


def _too_wide(found: Fraction, wanted: Fraction) -> list[str]:
    if found <= wanted:
        return []
    return [
        f"the width {above(wanted)} was not reached; the widest enclosure has {above(found, 2)}. "
        "The enclosures hold all the same. A proof with a smaller delta helps, until the size of the basis or "
        "float64 sets the width"
    ]


class PointQuestions(Questions[Certificate]):
    def usual_quantities(self) -> list[str]:
        return self.reporter.usual_quantities(self.certificate.problem)

    def place(self, where: str | None) -> None:
        check_where(where, self.certificate.problem)

    def solutions(self, place: None) -> list[Solution]:
        return [self.certificate.method.solution(self.certificate)]

    def answer(self, each: list[Any]) -> Any:
        return each[0]

    def answer_lines(self, each: list[list[str]]) -> list[str]:
        return each[0]

    def stability(self, wishes: SpectrumWishes, progress: Progress, verify: Callable[[], object]) -> Stability:
        verify()
        problem, count = self.certificate.problem, max(wishes.eigenvalues, MIN_EIGENVALUES)
        width = wishes.width or self.search.default_width(problem)
        if wishes.oscillation is not None:
            degree, near = wishes.oscillation
            own = rounded(self.search.frequencies(self.certificate, degree, count, near, width, progress))
            words = partial(frequency_lines, own, degree)
            return Stability(own, frequency_fields(own, degree), words, _too_wide(own.width, width))
        exact = self.search.spectrum(self.certificate, count, wishes.full, wishes.width, progress)
        found = replace(exact, eigenvalues=[outward(*interval) for interval in exact.eigenvalues])
        lines = partial(self.reporter.spectrum_lines, found, problem, wishes.full)
        return Stability(found, self.reporter.spectrum_fields(found, problem), lines, _too_wide(found.width, width))

    def picture(self, wishes: PictureWishes) -> "Figure":
        if wishes.quantities:
            raise BadInput("`of` draws a quantity along a branch, and this certificate holds a single solution")
        return self.reporter.picture(self.certificate, wishes.kind, wishes.extent, wishes.log, wishes.component)

    def single(self, name: str) -> Certificate:
        return self.certificate
