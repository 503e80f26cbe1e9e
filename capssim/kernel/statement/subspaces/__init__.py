"""Symmetry classes by name."""

from dataclasses import dataclass

from ...errors import BadInput
from ...limits import MAX_FREQUENCY
from .base import Basis, Harmonic, Subspace
from .polar import Polar
from .single import SingleHarmonic
from .spherical import Spherical

__all__ = ["Basis", "Harmonic", "Subspace", "Symmetry", "subspace_of"]

_CHOICES = {
    1: "even or odd",
    2: "radial, dipole, {alternating: k}, {dihedral: k} or {vortex: l}",
    3: "radial, {axial: odd}, {axial: even}, {alternating: k, x3: odd} or {alternating: k, x3: even}",
}


@dataclass(frozen=True)
class Symmetry:
    """`kind` is radial, even, odd, alternating, dihedral, vortex or axial; `x3` is the parity in x₃, odd or even."""

    kind: str
    frequency: int | None = None
    x3: str | None = None


def subspace_of(symmetry: Symmetry, d: int) -> Subspace:
    k = symmetry.frequency
    if k is not None and not 1 <= k <= MAX_FREQUENCY:
        raise BadInput(f"expected a frequency from 1 to {MAX_FREQUENCY}", "symmetry")
    match symmetry.kind, d, k, symmetry.x3:
        case "even" | "odd", 1, None, None:
            return SingleHarmonic(1, int(symmetry.kind == "odd"))
        case "radial", _, None, None if d > 1:
            return SingleHarmonic(d, 0)
        case "vortex", 2, int(k), None:
            return SingleHarmonic(2, k)
        case "dihedral", 2, int(k), None:
            return Polar(0, k)
        case "alternating", 2, int(k), None:
            return Polar(k, 2 * k)
        case ("axial", 3, None, "odd" | "even") | ("alternating", 3, int(), "odd" | "even"):
            return Spherical(k or 0, int(symmetry.x3 == "odd"))
    raise BadInput(f"for d = {d}, expected {_CHOICES.get(d, 'radial')}", "symmetry")
