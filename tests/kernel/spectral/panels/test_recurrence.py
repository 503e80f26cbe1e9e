from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.spectral.laguerre import tabulate
from capssim.kernel.spectral.panels.recurrence import eigenfunction_tables


def tables(l, alpha, count, t, factors):
    with working_precision():
        return eigenfunction_tables(l, alpha, count, np.array(t), np.array(factors))


def holds(found, l, alpha, t, factors):
    """Against Laguerre's own recurrence, in Arb."""
    count = len(found[0].mid)
    with working_precision(2 * count + 200):
        truths = (tabulate(l + i, alpha, count, np.array([x * x for x in t])) * np.array(factors) for i in (0, 1))
        pairs = zip(found, truths, strict=True)
        return all(x.contains(y) for own, truth in pairs for x, y in zip(own.balls().flat, truth.flat, strict=True))


@pytest.mark.parametrize(("l", "alpha", "count"), [(0, F(-1, 2), 600), (1, F(0), 20), (90, F(1, 2), 60), (0, F(15), 9)])
def test_the_tables_hold_the_truth_and_their_error_grows_slowly(l, alpha, count):
    """At t = 45 the first values are far below the range of float64, and the last ones are not."""
    t, factors = [arb(x) for x in (2.0**-50, 0.3, 7.7, 24.0, 45.0)], [arb(x) for x in (1, 3, 0.125, 1, 2)]
    found = tables(l, alpha, count, t, factors)
    assert holds(found, l, alpha, t, factors)
    heights = np.hypot(found[0].mid, found[1].mid).max(axis=0)
    for table in found:
        assert (table.rad <= 1e-14 * (count + 10) ** 2 * heights + 1e-120).all()
        assert ((table.mid == 0) | (np.abs(table.mid) > 1e-121)).all()  # subnormal numbers are slow


@pytest.mark.parametrize("side", [-1, 1])
def test_the_tables_hold_at_the_ends_of_wide_arguments(side):
    t, factors = [(0.5, 1e-6), (3.0, 1e-7), (2.0, 0)], [(1, 0), (2, 0), (1, 1e-5)]
    found = tables(2, F(0), 12, [arb(*x) for x in t], [arb(*x) for x in factors])
    assert holds(found, 2, F(0), *([arb(x + side * radius) for x, radius in own] for own in (t, factors)))


@pytest.mark.parametrize(("t", "radius"), [(0.4, 0), (6.0, 0), (1.5, 0.02), (0.25, 0.002)])
def test_the_radii_are_those_of_the_derivation(t, radius):
    """No input attains them. Here the same α and β come from the true pairs and explicit matrices."""
    l, count, factor = 1, 6, arb(1, radius)
    found = tables(l, F(1, 2), count, [arb(t, radius)], [factor])
    radii, mids = (np.ravel([getattr(table, part) for table in found], "F") for part in ("rad", "mid"))
    h = [0.0, *(float(oracle.mode(3, l + k % 2, k // 2, np.array(2 * t))[0]) for k in range(2 * count))]
    links = [np.sqrt(k // 2 + (l + 1.5) * (k % 2)) for k in range(2 * count)]
    alpha, beta, relative = radii[0] / mids[0], 0.0, 5 * 2.0**-52 + radius / t
    assert alpha >= max(radius, 2.0**-53)
    for k in range(2 * count - 1):
        matrix = np.array([[(t + radius) / links[k + 1], links[k] / links[k + 1]], [1, 0]])
        before, after = np.hypot(h[k + 1], h[k]), np.hypot(h[k + 2], h[k + 1])
        rho = relative * (abs(t * h[k + 1]) + abs(links[k] * h[k])) / links[k + 1] / after
        alpha, beta = (
            alpha + rho * (1 + alpha) + beta * np.linalg.norm(matrix) * before / after,
            rho * (1 + alpha) + beta * (abs(np.linalg.det(matrix)) * before / after + rho) * before / after,
        )
        assert radii[k + 1] / (mids[0] / h[1]) == pytest.approx((alpha + beta) * after, rel=1e-3, abs=0)
