"""The questions, which `point.py` and `curve.py` each answer for any method."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from ..kernel.interface.method import Solution
from ..kernel.stages import Progress
from ..kernel.theorems.branch_json import AnyCertificate
from ..kernel.theorems.certificate import Certificate
from ..reports.interface import Reporter
from ..reports.methods import reporter_for

if TYPE_CHECKING:
    from ..reports.figures import Figure
    from ..search.interface import Search

MIN_EIGENVALUES, MAX_EIGENVALUES = 3, 100
_Kind = TypeVar("_Kind", bound=AnyCertificate)


class Oscillation(NamedTuple):
    """Which Bogoliubov frequencies: the lowest at an angular degree, or the one nearest to a guess."""

    degree: int = 0
    near: complex | None = None


class SpectrumWishes(NamedTuple):
    eigenvalues: int = MIN_EIGENVALUES
    full: bool = False
    width: Fraction | None = None
    oscillation: Oscillation | None = None


class PictureWishes(NamedTuple):
    kind: str | None
    extent: float | None
    log: bool
    component: str | None
    quantities: Sequence[str]


class Stability(NamedTuple):
    """`value` is for Python, `fields` for JSON, and `lines` for a terminal with the encoding that it is given."""

    value: Any
    fields: dict[str, Any]
    lines: Callable[[str], list[str]]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Questions(ABC, Generic[_Kind]):
    """An answer holds if the certificate verifies."""

    certificate: _Kind

    @property
    def reporter(self) -> Reporter:
        return reporter_for(self.certificate.method_name, self.certificate.problem)

    @property
    def search(self) -> "Search":
        """Imported only for a question that needs it."""
        from ..search.prover import search_for

        return search_for(self.certificate.method_name)

    def warnings(self, name: str) -> list[str]:
        """For whoever is given an answer from the file of this name."""
        return []

    def usual_quantities(self) -> list[str]:
        """Those that go with its theorem."""
        return []

    @abstractmethod
    def place(self, where: str | None) -> Any:
        """From the text of `--where`. Raises BadInput."""

    @abstractmethod
    def solutions(self, place: Any) -> list[Solution]:
        """All that the certificate has there."""

    @abstractmethod
    def answer(self, each: list[Any]) -> Any:
        """For Python or JSON, from an answer for each of those solutions."""

    @abstractmethod
    def answer_lines(self, each: list[list[str]]) -> list[str]:
        """The same for people."""

    @abstractmethod
    def stability(self, wishes: SpectrumWishes, progress: Progress, verify: Callable[[], object]) -> Stability:
        """It calls `verify`, after whatever can be refused sooner."""

    @abstractmethod
    def picture(self, wishes: PictureWishes) -> "Figure": ...

    @abstractmethod
    def single(self, name: str) -> Certificate:
        """The certificate, if it has one profile to export. `name` is that of its file."""
