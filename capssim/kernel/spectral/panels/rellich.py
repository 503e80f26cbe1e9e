"""What lies beyond a P that stops at a harmonic degree. docs/proofs/tall.md, "High harmonics"."""

from fractions import Fraction

from flint import arb

from ...arithmetic.balls import ball
from ...errors import Unsupported
from ...statement.expression import R, of
from .integrands import Demand
from .mesh import Mesh
from .neighbourhood import Neighbourhood


def rellich_constant(d: int, l: int) -> Fraction:
    """ρ with ρ‖φ/r²‖ ≤ ‖Lu‖, where u has no harmonic of a degree below l, and l ≥ 2."""
    return (l + Fraction(d, 2)) * (l + Fraction(d, 2) - 2)


class HighHarmonics:
    """Those of degree `first` or more. On them W·L⁻¹ is r²W, the `demand`, times an operator of norm ≤ `gain`."""

    def __init__(self, d: int, first: int, multiplier: Demand) -> None:
        self.demand = Demand(multiplier.expression * of(R) ** 2, multiplier.role, multiplier.tolerance)
        self.gain, self.lowest_eigenvalue = ball(1 / rellich_constant(d, first)), Fraction(d + first, 2)

    def norm(self, centre: Neighbourhood, shift: arb) -> arb:
        """Of f′(ū)L⁻¹ = (shift + W)L⁻¹ on them."""
        inside = float(centre.sizes(self.demand.expression).bounded.max())
        size = arb(inside).max(centre.shells.mesh.tail.sup(self.demand.expression))
        if not size.is_finite():
            raise Unsupported("inverse_l needs f′(ū), less a constant, to fall like 1/r² at least")
        return abs(shift) / ball(self.lowest_eigenvalue) + size * self.gain

    def slack(self, mesh: Mesh) -> arb:
        """What the stand-in for r²W leaves of that operator."""
        return mesh.beyond(self.demand).max(float(mesh.enclosures[self.demand].slack.max())) * self.gain
