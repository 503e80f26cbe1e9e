"""Complex planar classes: Σ g_l(r)·e^{ilθ} with real g_l, over the l of one residue. docs/proofs/traps.md."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from .polar import Polar


class Lattice(NamedTuple):
    """l ≡ winding (mod fold), of either sign. So |ψ| has the symmetry of a regular polygon with `fold` corners."""

    fold: int
    winding: int

    def signs(self, l: int) -> list[int]:
        """The s = ±1 for which e^{islθ} lies in the class; l = 0 counts once."""
        return [sign for sign in ((1, -1) if l else (1,)) if (sign * l - self.winding) % self.fold == 0]

    def tie(self, l: int) -> int:
        """The ratio of the coefficient of sin lθ in Im ψ to that of cos lθ in Re ψ, or 0 where it is free."""
        return sum(self.signs(l)) if l else 0

    @property
    def parts(self) -> tuple["LatticePart", "LatticePart"]:
        return LatticePart(self, sines=False), LatticePart(self, sines=True)


class LatticePart(Polar):
    """The cosines of the real part, or the sines of the imaginary one. Each alone keeps at most the half turn.

    Both count their levels from the lowest of the lattice, even where that has no sine.
    """

    def __init__(self, lattice: Lattice, sines: bool) -> None:
        fold = gcd(lattice.fold, 2)
        super().__init__(min(lattice.winding, lattice.fold - lattice.winding), fold)
        self.lattice, self.sines, self.turn = lattice, sines, lattice.winding % fold

    def orders(self, l: int) -> Sequence[int]:
        return [-int(self.sines)] if l >= int(self.sines) and self.lattice.signs(l) else []
