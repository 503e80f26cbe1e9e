"""The way into the words and the pictures for the method `ode`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ...inputs.shooting.formulas import read_quantity
from ...inputs.shooting.points import chosen_parts, parse_radius
from ...kernel.shooting.problem import OdeProblem, ShootingProblem
from ...kernel.statement.problem import Number
from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.certificate import Certificate
from ..curves.indices import stretch_fields, stretch_lines
from ..grids import DEFAULT_EXTENT, DEFAULT_POINTS, grid_of
from ..in_space.reporter import InSpaceReporter
from ..interface import Account, Point, Reporter, StretchIndex
from .curves import CurveAccount, ReducedCurveAccount, range_text
from .eigenvalues import branch_caveat, operator_sentence, spectrum_fields, spectrum_lines
from .notation import notation_of, printed
from .reduced_theorem import ReducedAccount
from .statement import equations, statement_lines
from .theorem import PointAccount

if TYPE_CHECKING:
    from ..figures import Figure

ACCOUNTS: dict[str, Any] = {"point": PointAccount, "curve": CurveAccount}
REDUCED_ACCOUNTS: dict[str, Any] = {"point": ReducedAccount, "curve": ReducedCurveAccount}


class ShootingReporter(Reporter):
    def suited_to(self, problem: ShootingProblem) -> Reporter:
        return self if isinstance(problem, OdeProblem) else ReducedReporter()

    def account(self, certificate: Any) -> Account:
        account: Account = ACCOUNTS[certificate.kind](certificate)
        return account

    def equation(self, problem: OdeProblem) -> str:
        return "; ".join(equations(problem))

    def statement_lines(self, problem: OdeProblem) -> list[str]:
        return statement_lines(problem)

    def read_quantity(self, problem: OdeProblem, text: str) -> str:
        return read_quantity(text, problem)

    def read_point(self, problem: OdeProblem, text: str) -> Point:
        return (parse_radius(text),)

    def components(self, problem: OdeProblem, text: str | None) -> list[str]:
        return chosen_parts(problem, text)

    def quantity_name(self, problem: OdeProblem, text: str) -> str:
        return printed(problem, text)

    def profile_name(self, problem: OdeProblem, component: str) -> str:
        return notation_of(problem).field(component)

    def constant_name(self, problem: OdeProblem, name: str) -> str:
        return notation_of(problem).name(name.lower())

    def usual_quantities(self, problem: OdeProblem) -> list[str]:
        """The unknowns. The real part of u(0) is called re(u)(0) among them."""
        return [name.replace(")(0)", "(0))") for name in problem.radial.unknowns]

    def sweep_quantities(self, problem: OdeProblem) -> list[str]:
        value = f"{problem.names[0]}(1)"
        return self.usual_quantities(problem) or [f"abs({value})" if problem.reading.is_complex else value]

    def picture(
        self, certificate: Certificate, kind: str | None, extent: float | None, log: bool, component: str | None
    ) -> "Figure":
        from .plots import draw

        return draw(certificate, kind, extent, log, chosen_parts(certificate.problem, component))

    def grid(self, problem: OdeProblem, extent: Fraction | None, count: int | None) -> list[Point]:
        return grid_of(Fraction(0), extent or DEFAULT_EXTENT, count or DEFAULT_POINTS[1], 1)

    def axis_names(self, problem: OdeProblem) -> list[str]:
        return ["r"]

    def spectrum_fields(self, spectrum: Any, problem: OdeProblem) -> dict[str, Any]:
        return spectrum_fields(spectrum, problem)

    def spectrum_lines(self, spectrum: Any, problem: OdeProblem, full: bool, encoding: str) -> list[str]:
        return spectrum_lines(spectrum, problem, encoding)

    def number_text(self, problem: OdeProblem, value: Number) -> str:
        return notation_of(problem)(problem.number(value, "branch"))

    def range_text(self, certificate: BranchCertificate) -> str:
        return range_text(certificate)

    def diagram(
        self, certificate: BranchCertificate, texts: Sequence[str], indices: Sequence[StretchIndex]
    ) -> "Figure":
        from .diagram import draw

        problem = certificate.problem
        usual = [*self.sweep_quantities(problem), *self.usual_quantities(problem), f"{problem.names[0]}(1)"]
        return draw(certificate, texts or usual[:1])

    def index_fields(self, certificate: BranchCertificate, found: Sequence[StretchIndex]) -> dict[str, Any]:
        problem = certificate.problem
        return stretch_fields(f"{operator_sentence(problem)}. {branch_caveat(problem)}".replace("\n", " "), found)

    def index_lines(self, certificate: BranchCertificate, found: Sequence[StretchIndex], encoding: str) -> list[str]:
        problem = certificate.problem
        return stretch_lines(certificate, operator_sentence(problem), found, branch_caveat(problem), encoding)


class ReducedReporter(InSpaceReporter, ShootingReporter):  # type: ignore[misc]
    """For a problem on ℝ^d, which is worded as the other methods word it."""

    def account(self, certificate: Any) -> Account:
        account: Account = REDUCED_ACCOUNTS[certificate.kind](certificate)
        return account

    def picture(
        self, certificate: Certificate, kind: str | None, extent: float | None, log: bool, component: str | None
    ) -> "Figure":
        from .reduced_plots import draw

        return draw(certificate, kind, extent, log, self.components(certificate.problem, component))


REPORTER: Reporter = ShootingReporter()
