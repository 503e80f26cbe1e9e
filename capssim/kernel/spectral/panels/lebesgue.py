"""A formula g in (u, κ) near ū, as a function in L² or in L¹. docs/proofs/general.md, "Norms in L² and L¹".

Each bound holds on all of the neighbourhood, or is ∞. `L2` rests on products.py, and `L1` on `L2`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb

from ...arithmetic.balls import ball, total
from ...statement.expression import Expr, Symbol, gaussian
from ..posedness import SLOWEST_DECAY
from .neighbourhood import Neighbourhood
from .products import product_norm
from .tail import far_volume, least


@dataclass(frozen=True)
class Lebesgue:
    """The space L^q. `of_product(near, w, field)` is a K with ‖w·(this field of h)‖ ≤ K·‖Lh‖ in that space."""

    q: int
    of_product: Callable[[Neighbourhood, Expr, Symbol], arb]

    def norm(self, near: Neighbourhood, g: Expr) -> arb:
        """‖g(u, κ)‖ ≤ ‖g(ū, κ)‖ + ‖g(u, κ) − g(ū, κ)‖."""
        return least(self._norm_at_centre(near, g) + self.change(near, g, with_constants=False))

    def change(self, near: Neighbourhood, g: Expr, with_constants: bool = True) -> arb:
        """‖g(u, κ) − g(ū, κ̄)‖, or without the constants ‖g(u, κ) − g(ū, κ)‖. As a whole, or else term by term."""
        if near.delta.is_zero():
            return arb(0)
        if (whole := self._change_by_slope(near, g, with_constants)).is_finite():
            return whole
        if len(g) == 1:
            return self._change_by_range(near, g)
        return least(total(self.change(near, term, with_constants) for term in g.terms))

    def _norm_at_centre(self, near: Neighbourhood, g: Expr) -> arb:
        """‖g(ū, κ)‖, for every κ."""
        return near.shells.norm(near.sup_at_centre(g), self.q) + near.tail_at_centre.norm(g, self.q)

    def _change_by_slope(self, near: Neighbourhood, g: Expr, with_constants: bool) -> arb:
        """By the mean value theorem, for a continuous g. κ moves first, while u is still ū, and then u does."""
        if not near.is_continuous(g):
            return arb.pos_inf()
        slope = total(self.of_product(near, g.derivative(field), field) for field in g.symbols("field"))
        for unknown in near.unknowns(g) if with_constants else ():
            slope += self._norm_at_centre(near, g.derivative(unknown)) / ball(near.weights[unknown])
        return slope * near.delta

    def _change_by_range(self, near: Neighbourhood, term: Expr) -> arb:
        """For a term with a corner or a jump. Far out it may change by twice its size, so it must decay itself."""
        if term.atoms & set(near.loose):
            return arb.pos_inf()
        shells, far_size = near.shells, near.sizes(term * gaussian(SLOWEST_DECAY)).far
        far_part = 2 * far_size * far_volume(shells.d, shells.mesh.tail.reach, self.q * SLOWEST_DECAY).root(self.q)
        return least(shells.norm(near.change(term), self.q) + far_part)


def _by_cauchy_schwarz(near: Neighbourhood, w: Expr, field: Symbol) -> arb:
    return L2.norm(near, w) * near.shells.gain(field)


L2 = Lebesgue(2, product_norm)
L1 = Lebesgue(1, _by_cauchy_schwarz)
