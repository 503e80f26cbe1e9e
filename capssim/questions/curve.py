"""The answers for a branch."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ..inputs.where import check_where, parse_where
from ..kernel.errors import BadInput, NotProved
from ..kernel.interface.method import Solution
from ..kernel.stages import Progress, silent
from ..kernel.statement.expression import Expr
from ..kernel.theorems.branch import BranchCertificate
from ..kernel.theorems.certificate import Certificate
from ..reports.interface import StretchIndex
from .interface import PictureWishes, Questions, SpectrumWishes, Stability

if TYPE_CHECKING:
    from ..reports.figures import Figure


def refuse_eigenvalues(count: int, full: bool, width: object) -> None:
    if (count, full, width) != SpectrumWishes()[:3]:
        raise BadInput("count, full and width belong to a single solution; a branch has only its Morse indices")


class CurveQuestions(Questions[BranchCertificate]):
    def warnings(self, name: str) -> list[str]:
        return [] if self.certificate.complete else [f"{name} holds only a part of its branch"]

    def place(self, where: str | None) -> Expr:
        check_where(where, self.certificate.problem)
        return parse_where(str(where), self.certificate.problem)

    def solutions(self, place: Expr) -> list[Solution]:
        """One for each passage through the value."""
        return list(self.search.passages(self.certificate, place))

    def answer(self, each: list[Any]) -> Any:
        return each

    def answer_lines(self, each: list[list[str]]) -> list[str]:
        lines = [f"passage {number}: {line}" for number, own in enumerate(each, 1) for line in own]
        return lines or ["The curve that is proved does not pass through that value."]

    def stability(self, wishes: SpectrumWishes, progress: Progress, verify: Callable[[], object]) -> Stability:
        if wishes.oscillation is not None:
            raise BadInput("Bogoliubov frequencies belong to a single solution, and this certificate holds a branch")
        refuse_eigenvalues(wishes.eigenvalues, wishes.full, wishes.width)
        found = self.search.morse_indices(self.certificate, progress)  # it refuses at once what is not self-adjoint
        verify()
        lines = partial(self.reporter.index_lines, self.certificate, found)
        return Stability(found, self.reporter.index_fields(self.certificate, found), lines)

    def picture(self, wishes: PictureWishes) -> "Figure":
        if wishes.log or (wishes.kind, wishes.extent, wishes.component) != (None, None, None):
            raise BadInput("kind, extent, log and component belong to a single solution; a branch takes `of`")
        indices: list[StretchIndex] = []
        with suppress(NotProved):  # the curve is then drawn in one style
            indices = self.search.morse_indices(self.certificate, silent)
        return self.reporter.diagram(self.certificate, wishes.quantities, indices)

    def single(self, name: str) -> Certificate:
        raise BadInput(f"{name} holds a branch, and export writes one profile: prove one value, or use eval --where")
