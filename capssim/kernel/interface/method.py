"""The one way into a method of proof. docs/trust.md, "Adding a method"."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from ..errors import BadInput
from ..statement.problem import Statement
from .enclosures import Interval
from .json_values import number_fields

if TYPE_CHECKING:
    from ..theorems.certificate import Certificate
    from .family import Family

Announce = Callable[[str], None]
"""Hears the name of each stage as it starts."""

Details = dict[str, Fraction]
"""The parts of which the bounds are made, for people and for the search. No theorem depends on them."""

Posed = Any
"""A Statement of its method's `problem_class`."""

Quantity = Any
"""A number that belongs to a solution, as its method has parsed it. Only that method's `Solution` can enclose it."""


class Estimates(Protocol):
    """All that a method computes from a problem and ū. Only `details` means anything outside the method."""

    @property
    def details(self) -> Details: ...


class Solution(Protocol):
    """A true solution, known to lie near ū."""

    def enclose(self, quantities: Sequence[Quantity]) -> list[Interval]: ...


class Method(ABC):
    """A certificate's ū, settings and bounds are of its method's own types. `settings.method` names the method."""

    problem_class: ClassVar[type[Statement]]  # making one refuses what the method cannot pose
    oldest_format: ClassVar[int]
    states_norm: ClassVar[bool]  # whether its certificates have `norm`
    checked_claims: ClassVar[frozenset[str]]  # the fields of Claims that `check` looks at; any other is refused

    def class_for(self, equation: object) -> type[Statement]:
        """In the place of `problem_class`, where that depends on the key `equation`."""
        return self.problem_class

    # The proof

    @abstractmethod
    def admit(self, problem: Posed, approximation: Any, settings: Any) -> None:
        """Refuse at once what the bounds do not cover, and what is past the limits on size."""

    @abstractmethod
    def estimate(self, problem: Posed, approximation: Any, settings: Any, announce: Announce) -> Estimates:
        """For what `admit` has let through."""

    @abstractmethod
    def check(self, certificate: "Certificate", estimates: Any) -> None:
        """Raise NotProved unless the bounds, both radii, the claims and `problem.zeros` follow from the estimates."""

    def family(self, problem: Posed, along: str | None) -> "Family":
        """For a branch. A method that proves no curves leaves this as it is."""
        raise BadInput("a segment needs the method of a curve, and this one proves single solutions only", "method")

    # What is read off a proof

    @abstractmethod
    def solution(self, certificate: "Certificate") -> Solution:
        """There is one if the certificate verifies."""

    @abstractmethod
    def quantity(self, problem: Posed, text: str) -> Quantity:
        """Such as `integral(u^2)`. Raises BadInput."""

    @abstractmethod
    def profile_at(self, problem: Posed, point: Sequence[Fraction], name: str | None = None) -> Quantity:
        """The value of a component, by default the first. Raises BadInput."""

    # Its part of the file. A reader raises BadInput, and `where` names the place for the message.

    @abstractmethod
    def read_approximation(self, value: Any, where: str, version: int) -> Any:
        """`version` is the number of the format."""

    @abstractmethod
    def read_settings(self, value: Any, where: str) -> Any: ...

    @abstractmethod
    def read_bounds(self, value: Any, where: str) -> Any: ...

    @abstractmethod
    def approximation_text(self, approximation: Any) -> str:
        """JSON, laid out for reading."""

    @abstractmethod
    def settings_fields(self, settings: Any) -> dict[str, Any]: ...

    @abstractmethod
    def named(self, bounds: Any) -> dict[str, Fraction]:
        """The bounds as a table lists them."""

    def bounds_fields(self, bounds: Any) -> dict[str, Any]:
        return number_fields(**self.named(bounds))

    def approx_cost(self, approximation: Any) -> int:
        """Of a verification, only to start the dearest first."""
        return 0
