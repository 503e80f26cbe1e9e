"""Bogoliubov frequencies, for people and for scripts."""

from collections.abc import Sequence
from typing import Any

from ..kernel.interface.enclosures import Interval
from ..kernel.interface.frequencies import ComplexFrequency, Frequencies
from .rounding import Enclosure, outward
from .text import table

Found = Frequencies | ComplexFrequency


def rounded(found: Found) -> Found:
    if isinstance(found, ComplexFrequency):
        return ComplexFrequency(outward(*found.re), outward(*found.im))
    return Frequencies([outward(*own) for own in found.frequencies], [outward(*own) for own in found.growth_rates])


def _fields(intervals: Sequence[Interval]) -> list[dict[str, str]]:
    return [Enclosure(*own).fields() for own in intervals]


def frequency_fields(found: Found, degree: int) -> dict[str, Any]:
    if isinstance(found, ComplexFrequency):
        re, im = _fields([found.re, found.im])
        return {"degree": degree, "re": re, "im": im}
    return {"degree": degree, "frequencies": _fields(found.frequencies), "growth_rates": _fields(found.growth_rates)}


def frequency_lines(found: Found, degree: int, encoding: str) -> list[str]:
    place = f"at the angular degree {degree}, in the units of the trap"
    if isinstance(found, ComplexFrequency):
        parts = zip(("Re ω", "Im ω"), _fields([found.re, found.im]), strict=True)
        return [
            f"There is a Bogoliubov frequency ω {place}, with",
            *(f"{own['lower']} ≤ {name} ≤ {own['upper']}" for name, own in parts),
            "It is not real, so the state is linearly unstable."
            if found.is_unstable
            else "It may be real, so it shows no instability.",
        ]
    rows = [(str(k), *own.values()) for k, own in enumerate(_fields(found.frequencies), 1)]
    rates = [f"{own['lower']} ≤ γ ≤ {own['upper']}" for own in _fields(found.growth_rates)]
    return [
        f"The lowest positive Bogoliubov frequencies {place}, with none skipped:",
        "",
        *table([("k", "lower", "upper"), *rows], encoding),
        "",
        *(["The state is linearly unstable: ω = ±iγ is a frequency too, for a γ in each of", *rates] if rates else []),
        f"All {'other ' * bool(rates)}frequencies at this degree are real.",
    ]
