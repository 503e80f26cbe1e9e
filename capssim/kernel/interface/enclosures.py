"""What is read off a proof, in the same form for every method."""

from dataclasses import dataclass
from fractions import Fraction

Interval = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Spectrum:
    """The k-th interval holds the k-th lowest eigenvalue, with multiplicity. Every eigenvalue ≤ 0 is listed."""

    eigenvalues: list[Interval]

    @property
    def width(self) -> Fraction:
        return max((high - low for low, high in self.eigenvalues), default=Fraction(0))

    @property
    def negative(self) -> int:
        return sum(high < 0 for _, high in self.eigenvalues)

    @property
    def undecided(self) -> int:
        return sum(low <= 0 <= high for low, high in self.eigenvalues)

    @property
    def morse_index(self) -> int | None:
        return None if self.undecided else self.negative
