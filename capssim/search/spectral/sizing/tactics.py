"""What an attempt leaves to its method. `by_moments.py` and `by_panels.py` answer, and `methods.py` has their table."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import ClassVar

from ....inputs.request import Request
from ....kernel.spectral.estimates import Bounds, SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import Settings
from ....kernel.statement.approximation import Approximation
from ..galerkin.iterate import State
from .tall import TallInverse


class Tactics(ABC):
    # Bits below the residual that the kernel works to. More cost time, and fewer widen Y.
    guard_bits: ClassVar[int]
    least_bits: ClassVar[int]
    most_bits: ClassVar[int]
    fixes_sizes: ClassVar[bool] = False  # whether the scale is 1/k and the inverse has the size of ū = Ū^k

    def precision(self, residual_bits: int) -> int:
        """A ū that is better than the method can tell, such as an exact one, gets the most."""
        return min(max(residual_bits + self.guard_bits, self.least_bits), self.most_bits)

    def wanting_bits(self, y: Fraction, log_error: float) -> int:
        """How many more would bring Y down to the residual, if the kernel's own errors may be what keeps it up."""
        return 0

    def refuse_unresolved(self, delta: Fraction, advice: str) -> None:
        """Raise Unsupported if no ū can give this δ."""
        return

    def state_of(self, problem: Problem, profile: Approximation) -> State | None:
        """A given ū in float64, if the settings depend on it."""
        return None

    def tall_inverse(self, request: Request, state: State) -> TallInverse | None:
        return None

    @abstractmethod
    def least_y(self, y: Fraction) -> Fraction:
        """Where to start looking for a Y that would do, below this one."""

    @abstractmethod
    def least_radius(self, estimates: SpectralEstimates, bounds: Bounds, even_powers: set[Fraction]) -> Fraction | None:
        """For these Y and Z₁. None if the inequalities never hold together."""

    @abstractmethod
    def greatest_radius(
        self, estimates: SpectralEstimates, smallest: Fraction, even_powers: set[Fraction]
    ) -> tuple[Fraction, Bounds]:
        """With the bounds to store for the two radii."""

    @abstractmethod
    def integral_seconds(self, problem: Problem, n: int, degree: int, power: int, settings: Settings) -> float:
        """In one run of the kernel, with n levels in Ū, harmonics up to this degree, and ū = Ū^power."""
