"""What a method must word and draw. Mathematics stands between $ signs. Each folder answers in its `method.py`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ..inputs.points import chosen_components
from ..kernel.errors import BadInput
from ..kernel.interface.enclosures import Interval, Spectrum
from ..kernel.interface.method import Details, Posed
from ..kernel.interface.segments import Stretch
from ..kernel.statement.problem import Number
from ..kernel.theorems.branch import BranchCertificate
from ..kernel.theorems.certificate import Certificate
from .rounding import Enclosure

if TYPE_CHECKING:
    from .figures import Figure

Quantities = Mapping[str, Interval]
"""The kernel's enclosures for a certificate, by their text."""

Point = tuple[Fraction, ...]


@dataclass(frozen=True)
class Sentence:
    """Words, and a formula to display after them."""

    words: str
    formula: str = ""


@dataclass(frozen=True)
class Theorem:
    title: str
    setting: list[Sentence]
    conclusions: list[Sentence]


class StretchIndex(NamedTuple):
    """The constant that varies at the start and the end of a stretch, and at the place where the index was found.

    `morse_index` is None if it is undecided. It holds at that place, and with `throughout` on all of the stretch.
    """

    start: Enclosure
    end: Enclosure
    at: Enclosure
    morse_index: int | None
    throughout: bool
    stretch: Stretch


class Account(ABC):
    """What one certificate says, worded once for the terminal and for LaTeX.

    Every statement is one that the kernel has checked or enclosed, with each number rounded so as to weaken it.
    """

    @abstractmethod
    def theorem(self, quantities: Quantities) -> Theorem: ...

    @abstractmethod
    def bound_rows(self, details: Details) -> list[tuple[str, str, str]]:
        """Symbol, upper bound and meaning: the certificate's bounds, and the kernel's details if there are any."""

    def bound_notes(self, details: Details) -> list[Sentence]:
        """What those rows would misstate if they stood alone."""
        return []

    @abstractmethod
    def label(self) -> str:
        """Plain text, for one cell of a table."""

    def shape_label(self) -> str:
        """What that table says beside the claims, such as the number of folds."""
        return ""

    def shape_fields(self) -> dict[str, Any]:
        """The same in JSON."""
        return {}


class Reporter(ABC):
    def suited_to(self, problem: Posed) -> "Reporter":
        """A method that takes several kinds of problem may have another reporter for this one."""
        return self

    @abstractmethod
    def account(self, certificate: Any) -> Account:
        """Of a point or of a curve, as `certificate.kind` says."""

    # A problem, and what is asked of it

    @abstractmethod
    def equation(self, problem: Posed) -> str:
        """As the kernel understands it, in one line."""

    @abstractmethod
    def statement_lines(self, problem: Posed) -> list[str]:
        """The equations and what goes with them, for the user to read before the search starts."""

    @abstractmethod
    def read_quantity(self, problem: Posed, text: str) -> str:
        """In its plain spelling, once the kernel has parsed it. Raises BadInput."""

    @abstractmethod
    def read_point(self, problem: Posed, text: str) -> Point:
        """Raises BadInput."""

    def components(self, problem: Posed, text: str | None) -> list[str]:
        """The real functions that `--component` names, by default all. Raises BadInput."""
        return chosen_components(problem, text)

    @abstractmethod
    def quantity_name(self, problem: Posed, text: str) -> str:
        """Of a text that `read_quantity` has returned."""

    @abstractmethod
    def profile_name(self, problem: Posed, component: str) -> str: ...

    def value_name(self, problem: Posed, component: str, place: str) -> str:
        """Of the true solution at a point."""
        return f"{self.profile_name(problem, component)}*({place})"

    def constant_name(self, problem: Posed, name: str) -> str:
        return name

    def norm_name(self, problem: Posed) -> str:
        return "norm of the solution"

    @abstractmethod
    def usual_quantities(self, problem: Posed) -> list[str]:
        """Those that go with the theorem of a single solution."""

    def sweep_quantities(self, problem: Posed) -> list[str]:
        """Those that a sweep encloses unasked. With none, its diagram shows the norm."""
        return self.usual_quantities(problem)

    # A single solution

    @abstractmethod
    def picture(
        self, certificate: Certificate, kind: str | None, extent: float | None, log: bool, component: str | None
    ) -> "Figure":
        """Of ū, which has not been verified."""

    @abstractmethod
    def grid(self, problem: Posed, extent: Fraction | None, count: int | None) -> list[Point]:
        """The points of `export --grid`."""

    @abstractmethod
    def axis_names(self, problem: Posed) -> list[str]: ...

    def coefficients(self, certificate: Certificate) -> str:
        """ū as a coefficient file."""
        raise BadInput(f"the method {certificate.method_name} has no coefficient file: use --grid, or the certificate")

    @abstractmethod
    def spectrum_fields(self, spectrum: Spectrum, problem: Posed) -> dict[str, Any]: ...

    @abstractmethod
    def spectrum_lines(self, spectrum: Spectrum, problem: Posed, full: bool, encoding: str) -> list[str]: ...

    # A curve. A method that proves none leaves these as they are.

    def number_text(self, problem: Posed, value: Number) -> str:
        """Of an end of the branch."""
        return str(value)

    def range_text(self, certificate: BranchCertificate) -> str:
        """Such as `for u(0) from 0.1 to 4`."""
        raise no_curves(certificate)

    def diagram(
        self, certificate: BranchCertificate, texts: Sequence[str], indices: Sequence[StretchIndex]
    ) -> "Figure":
        raise no_curves(certificate)

    def index_fields(self, certificate: BranchCertificate, found: Sequence[StretchIndex]) -> dict[str, Any]:
        raise no_curves(certificate)

    def index_lines(self, certificate: BranchCertificate, found: Sequence[StretchIndex], encoding: str) -> list[str]:
        raise no_curves(certificate)


def no_curves(certificate: BranchCertificate) -> BadInput:
    return BadInput(f"the method {certificate.method_name} proves no branch")
