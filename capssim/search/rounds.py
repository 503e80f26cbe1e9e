"""The loop that every method's search shares: run the kernel on a proposal, and mend one that fell short."""

from abc import ABC, abstractmethod
from typing import ClassVar, Generic, TypeVar

from ..kernel.errors import ErrorTooLarge, NotProved

Found = TypeVar("Found")  # the kernel's estimates
Outcome = TypeVar("Outcome")


class Attempt(ABC, Generic[Found, Outcome]):
    """A proposal, which is ū and the kernel's settings. Any step may give up by raising NotProved with the reason."""

    most_rounds: ClassVar[int]  # runs of the kernel

    def foresee(self) -> Outcome | None:
        """An outcome, if it is plain without the kernel that the proposal is not worth its run."""
        return None

    @abstractmethod
    def estimate(self) -> Found:
        """Run the kernel on the proposal."""

    @abstractmethod
    def conclude(self, estimates: Found) -> Outcome | None:
        """The outcome, such as a proof that the kernel has checked. None if these estimates fall short."""

    @abstractmethod
    def mend(self, estimates: Found) -> Outcome | None:
        """Change what fell short. An outcome says that nothing is left to change, and ends the attempt."""

    def sharpen(self, failure: ErrorTooLarge) -> None:
        """Change ū, as δ was too large for a claim."""
        raise failure

    def out_of_rounds(self) -> Outcome:
        raise NotProved(
            f"the proof did not close in {self.most_rounds} rounds of growing its sizes: try a larger delta"
        )

    def run(self) -> Outcome:
        for _ in range(self.most_rounds):
            if (outcome := self.foresee()) is not None:
                return outcome
            try:
                estimates = self.estimate()
                outcome = self.conclude(estimates)
            except ErrorTooLarge as failure:
                self.sharpen(failure)
                continue
            if outcome is not None or (outcome := self.mend(estimates)) is not None:
                return outcome
        return self.out_of_rounds()
