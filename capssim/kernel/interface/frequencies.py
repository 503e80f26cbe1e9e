"""The frequencies of small oscillations about a condensate, in the units of its trap."""

from dataclasses import dataclass
from fractions import Fraction

from .enclosures import Interval


@dataclass(frozen=True)
class Frequencies:
    """The k-th of `frequencies` holds the k-th lowest positive ω at one angular degree.

    Every ω there that is not real is ±iγ, with one γ in each of `growth_rates`.
    """

    frequencies: list[Interval]
    growth_rates: list[Interval]

    @property
    def width(self) -> Fraction:
        return max(high - low for low, high in (*self.frequencies, *self.growth_rates))


@dataclass(frozen=True)
class ComplexFrequency:
    """Some ω has its two parts in these."""

    re: Interval
    im: Interval

    @property
    def width(self) -> Fraction:
        return max(high - low for low, high in (self.re, self.im))

    @property
    def is_unstable(self) -> bool:
        """With ω, its conjugate is a frequency too, so one of the two grows."""
        return self.im[0] > 0 or self.im[1] < 0
