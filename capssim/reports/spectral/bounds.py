"""The table of bounds, and the notes under it. Mathematics stands between $ signs."""

from fractions import Fraction
from typing import cast

from ...kernel.interface.method import Details
from ...kernel.spectral.base import SpectralMethod
from ...kernel.theorems.certificate import Certificate
from ..interface import Sentence
from ..notation import number, signed_power
from ..rounding import above

_PARTS = {
    "Z11": ("Z_{11}", "block of $DT(Ũ)$: low modes to low"),
    "Z12": ("Z_{12}", "block of $DT(Ũ)$: high modes to low"),
    "Z21": ("Z_{21}", "block of $DT(Ũ)$: low modes to high"),
    "Z22": ("Z_{22}", "block of $DT(Ũ)$: high modes to high"),
    "truncation": ("Z_{«trunc»}", "truncation: $‖DT(ū) − DT(Ũ)‖$"),
    "A": ("‖A‖", "norm of the approximate inverse"),
}


def rows_of(bounds: dict[str, Fraction], details: Details, whole: str, approximate: str) -> list[tuple[str, str, str]]:
    """`details` are the parts of Z₁. The last two are the symbols for a solution and for its approximation."""
    rows = []
    for name, value in bounds.items():
        index = f"«{name[1:]}»" if name[1:].isalpha() else name[1:]
        rows.append(("Y" if name == "Y" else f"Z_{{{index}}}", above(value), _meaning(name)))
        if name == "Z1":
            rows += [(symbol, above(details[key]), text) for key, (symbol, text) in _PARTS.items() if key in details]
    return [
        (symbol, value, text.replace("ū", approximate).replace("(u)", f"({whole})")) for symbol, value, text in rows
    ]


def _meaning(name: str) -> str:
    if name == "Y":
        return "$‖T(ū) − ū‖$, for the Newton-like map $T$"
    if name == "Z1":
        return "$‖DT(ū)‖$"
    if name in ("Zmin", "Zmax"):
        return f"$‖DT(u) − DT(ū)‖$ on the ball of {'existence' if name == 'Zmin' else 'uniqueness'}"
    order = Fraction(name[1:]) - 1
    kind = "growth" if order.denominator == 1 else "Hölder growth"
    return f"{kind} of $DT$ near $ū$, of order ${number(order)}$"


def truncation_notes(details: Details, approximate: str) -> list[Sentence]:
    note = f"$Ũ$ is ${approximate}$ with its smallest coefficients dropped, if any are negligible."
    return [Sentence(note)] if details else []


def even_power_notes(certificate: Certificate) -> list[Sentence]:
    if powers := sorted(cast(SpectralMethod, certificate.method).even_powers(certificate)):
        readings = " and ".join(f"$u^{{{number(p)}}}$ in the place of ${signed_power('u', p)}$" for p in powers)
        return [
            Sentence(
                f"These bounds belong to the map $T$ with {readings}. The two agree at $u*$, where $u* > 0$, and the "
                "radius of uniqueness allows for their difference elsewhere."
            )
        ]
    return []
