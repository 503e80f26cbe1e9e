"""What a method must add to prove curves. `theorems/branch.py` puts the verdict together from it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..statement.problem import Number
from .method import Announce, Estimates, Quantity, Solution
from .segments import Fold, Segment

if TYPE_CHECKING:
    from ..theorems.branch import BranchCertificate


class Family(ABC):
    """The problem of a branch, and its parameter s: the quantity `along`, or else the constant that varies.

    A segment is known by its index, and σ runs over it from −1 to 1.
    """

    @abstractmethod
    def curve(self, start: Number, end: Number, terms: Sequence[Any]) -> Any:
        """The ū of a segment, as `estimate` takes it."""

    @abstractmethod
    def admit(self, certificate: "BranchCertificate") -> None:
        """Refuse at once segments that are past the limits on size, or whose radii are not in one norm."""

    @abstractmethod
    def estimate(self, curve: Any, settings: Any, announce: Announce = lambda _: None) -> Estimates:
        """For all σ at once. It refuses what the bounds do not cover, whether or not `admit` has run."""

    @abstractmethod
    def check_segment(self, certificate: "BranchCertificate", index: int, estimates: Any) -> None:
        """Raise NotProved unless its bounds, radii and folds, and the norm and claims on it, follow."""

    @abstractmethod
    def counted_folds(self, segment: Segment, estimates: Any) -> tuple[Fold, ...]:
        """Those of a segment that has passed its check, each with `is_single` as far as that can be shown."""

    @abstractmethod
    def distance_at_join(self, certificate: "BranchCertificate", index: int) -> Fraction:
        """A bound on that between ū at the end of this segment and ū at the start of the next."""

    @abstractmethod
    def solution(self, certificate: "BranchCertificate", index: int, sigma: Fraction) -> Solution:
        """The true one, if the certificate verifies."""

    @abstractmethod
    def condition_at(self, value: Number) -> Quantity:
        """It is 0 where the constant that varies has this value."""

    @abstractmethod
    def condition_until(self, equation: str) -> Quantity:
        """It is 0 where the equation holds."""

    @abstractmethod
    def vanishes_by_form(self, certificate: "BranchCertificate", index: int, condition: Quantity) -> bool:
        """Whether the condition only says that s is at one end of the segment."""

    @abstractmethod
    def is_continuous(
        self, certificate: "BranchCertificate", index: int, start: Fraction, end: Fraction, quantity: Quantity
    ) -> bool:
        """Whether the quantity is shown to be continuous in σ, from start to end."""
