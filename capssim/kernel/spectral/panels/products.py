"""A formula g in (u, κ) near ū, as an operator: g times a field of h, in L². docs/proofs/general.md, "Products".

Each function gives a K such that the product has a norm ≤ K·‖Lh‖, for every h and all of the neighbourhood; or ∞.
If a slope is loose, g must be a polynomial in it.
"""

from functools import reduce
from operator import add

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, total
from ...statement.expression import Expr, R, Symbol, of
from ..constants import moment_constant, quartic_constant, sup_constant
from .neighbourhood import Neighbourhood
from .sizes import uniform
from .tail import least


def product_norm(near: Neighbourhood, g: Expr, field: Symbol) -> arb:
    """For g(u, κ). Far out, g may grow as r², or as r beside a slope."""
    shells, sizes, far_part, is_slope = near.shells, near.sup(g), arb(0), field.axis > 0
    if np.isinf(sizes.far):
        relative = near.sizes(g / of(R) ** (1 if is_slope else 2)).far
        far_part = relative * moment_constant(shells.d, shells.system.lowest_eigenvalue, is_slope)
        sizes = sizes.with_far(0)
    return least(shells.operator(sizes, field) + far_part + _by_loose_slopes(near, g, field))


def product_change(near: Neighbourhood, g: Expr, field: Symbol) -> arb:
    """For g(u, κ) − g(ū, κ̄)."""
    change = reduce(add, map(near.change, g.terms), uniform(0))
    return least(near.shells.operator(change, field) + _by_loose_slopes(near, g, field))


def _by_loose_slopes(near: Neighbourhood, g: Expr, field: Symbol) -> arb:
    """For what g gains as the loose slopes leave ū's: the terms of its Taylor sum in them, from the first order on.

    Each term is a product of slopes, and perhaps the value of h. Hölder's inequality bounds one slope in L², two in L⁴,
    and the value by its sup. Three slopes have no bound.
    """
    d, lowest = near.shells.d, near.shells.system.lowest_eigenvalue
    bound, derivatives, order = arb(0), [g], 0
    while derivatives := [x for own in derivatives for slope in near.loose if (x := own.derivative(slope))]:
        order += 1
        slopes = order + (field.axis > 0)
        if slopes > 2:
            return arb.pos_inf()
        of_slopes = quartic_constant(d, lowest) if slopes == 2 else ball(lowest).rsqrt()
        of_product = of_slopes if field.axis else of_slopes * sup_constant(d)
        bound += total(arb(float(near.sizes(x).values.max())) for x in derivatives) * of_product * near.delta**order
    return bound
