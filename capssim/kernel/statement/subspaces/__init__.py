"""Symmetry classes by name."""

from dataclasses import dataclass

from ...errors import BadInput
from ...limits import MAX_FREQUENCY
from .base import Basis, Harmonic, Subspace
from .directions import Directions, Group
from .lattice import Lattice
from .line import Line
from .polar import Polar
from .single import SingleHarmonic
from .spherical import Spherical

__all__ = ["Basis", "Directions", "Group", "Harmonic", "Lattice", "Polar", "Subspace", "Symmetry", "subspace_of"]

_CHOICES = {
    1: "even, odd or none",
    2: "radial, dipole, {alternating: k}, {dihedral: k}, {vortex: l} or none",
    3: "radial, {axial: odd}, {axial: even}, {axial: none}, {alternating: k, x3: odd}, {alternating: k, x3: even}, "
    "{dihedral: k, x3: odd}, {dihedral: k, x3: even}, {vortex: l} or none",
}


@dataclass(frozen=True)
class Symmetry:
    """`kind` is radial, even, odd, alternating, dihedral, vortex, axial, lattice or none. `x3` is odd, even or none."""

    kind: str
    frequency: int | None = None
    x3: str | None = None
    winding: int | None = None  # of a lattice

    @property
    def lattice(self) -> Lattice | None:
        if self.kind != "lattice" and self.winding is None:
            return None
        k, l = self.frequency, self.winding
        if self.kind != "lattice" or self.x3 or k is None or l is None or not 0 <= l < k <= MAX_FREQUENCY:
            raise BadInput(f"expected {{lattice: k, winding: l}}, with 0 ≤ l < k ≤ {MAX_FREQUENCY}", "symmetry")
        return Lattice(k, l)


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
        case "dihedral", 3, int(k), "odd" | "even":
            return Spherical(0, int(symmetry.x3 == "odd"), fold=k)
        case "axial", 3, None, "none":
            return Spherical(0, None)
        case "vortex", 3, int(k), None:
            return Spherical(0, 0, winding=k)
        case "none", 1 | 2 | 3, None, None:
            return {1: Line(), 2: Polar(0, 1, mirrored=False), 3: Spherical(0, None, free=True)}[d]
    raise BadInput(f"for d = {d}, expected {_CHOICES.get(d, 'radial')}", "symmetry")
