from fractions import Fraction as F
from math import comb

import numpy as np
import oracle
import pytest
from flint import arb

from capssim.kernel.spectral.panels.mehler import Majorant


def multiplicity(d, l):
    return comb(l + d - 1, d - 1) - (comb(l + d - 3, d - 1) if l > 1 else 0)


def lengths(d, t, scale, top):
    """(λ, |ψ(t)|) with all the harmonics of one degree together, by the addition theorem."""
    modes = [(l, m) for l in range(top + 1) for m in range((top - l) // 2 + 1) if multiplicity(d, l)]
    r = np.array(2 * t)
    return [(F(d + l, 2) + m, multiplicity(d, l) ** 0.5 * abs(oracle.mode(d, l, m, r, scale)[0])) for l, m in modes]


@pytest.mark.parametrize(("d", "t", "scale"), [(1, 1.5 + 0.25j, 1), (2, 0.5j, 2), (3, 1 + 0j, 0.5), (5, 0.5 + 0.5j, 1)])
def test_the_bound_is_attained_by_the_heat_kernel(d, t, scale):
    pairs = lengths(d, t, scale, 24)
    terms = [(x, size * np.exp(-2 * float(x))) for x, size in pairs]
    truth = sum(c * size for (_, c), (_, size) in zip(terms, pairs, strict=True))
    bound = Majorant(d, F(scale), [(x, arb(-c)) for x, c in terms]).at(np.array(t.real), t.imag)
    assert truth * (1 - 1e-12) <= bound <= truth * 1.0001


@pytest.mark.parametrize("t", [0j, 2 + 0.5j, 9 + 0j])
def test_one_pair_bounds_the_length_of_all_lower_eigenfunctions(t):
    truth = np.linalg.norm([size for _, size in lengths(2, t, 1, 18)])
    assert truth <= Majorant(2, F(1), [(F(10), arb(1))]).at(np.array(t.real), t.imag) <= 8 * truth


def test_an_array_has_a_bound_for_each_point():
    majorant, t = Majorant(2, F(1), [(F(4), arb(1))]), np.array([0.0, 3.0])
    assert majorant.at(t).tolist() == [majorant.at(x) for x in t]


def test_a_wide_coefficient_counts_with_its_far_end():
    assert 3 <= Majorant(2, F(1), [(F(1), arb(1, 2))]).at(np.array(0.0)) <= 3.001


def test_the_bound_falls_at_the_rate_asked_for():
    majorant, t = Majorant(1, F(1), [(F(21, 2), arb(1))]), np.linspace(1, 12, 100)
    truth = np.abs(oracle.mode(1, 0, 10, 2 * t)[0])
    assert (truth <= majorant.at(t[0], 0, 0.2) * np.exp(-0.2 * (t * t - 1))).all()
    assert (truth > majorant.at(t[0]) * np.exp(-0.2 * (t * t - 1))).any()
    with np.errstate(all="ignore"):
        assert majorant.at(t[0], 0, 0.5) == np.inf


def test_zero_and_what_is_not_a_number():
    assert Majorant(2, F(1), [(F(1), arb(0))]).at(np.array(1.0)) < 1e-300
    with np.errstate(all="ignore"):
        assert Majorant(2, F(1), [(F(1), arb.nan())]).at(np.array(1.0)) == np.inf
        assert Majorant(2, F(1), [(F(1), arb(2) ** 2000)]).at(np.array(1.0)) == np.inf
