from fractions import Fraction as F
from math import factorial

import numpy as np
import oracle
import pytest
from flint import arb
from support import approximation, custom

from capssim.kernel.spectral.panels.sums import radial_sums


@pytest.mark.parametrize("d, symmetry", [(2, ("dihedral", 1)), (3, ("alternating", 1, "even"))])
@pytest.mark.parametrize("scale", [F(1, 2), F(1), F(37, 5)])
def test_the_sums_hold_the_profile_and_its_image(d, symmetry, scale):
    subspace, rng, r = custom("u^3", d, symmetry).subspace, np.random.default_rng(3), np.arange(1, 60) / 8
    modes = [(*harmonic, m) for harmonic, count in subspace.basis(12, 5).items() for m in range(count)]
    terms = [{mode: F(int(rng.integers(-99, 99)), 64) for mode in own} for own in (modes, modes[::3])]
    found = radial_sums([(subspace, approximation(c, scale)) for c in terms], np.array([arb(x / 2) for x in r]))
    for coefficients, (harmonics, sums) in zip(terms, found, strict=True):
        truth = np.zeros((2, len(harmonics), len(r)))
        for (l, k, m), c in coefficients.items():
            jet = oracle._product(oracle.mode(d, l, m, r, float(scale)), oracle.gaussian(1 / 2, r))
            truth[:, harmonics.index((l, k))] += float(c) * np.exp(r**2 / 8) * [jet[0], oracle.apply_l(d, l, jet, r)]
        for balls, values in zip(sums, truth, strict=True):
            size = np.abs(values).max()
            assert (np.abs(balls.mid - values) <= balls.rad + 1e-13 * size).all() and balls.rad.max() < 1e-11 * size


def test_the_sums_hold_every_point_of_a_wide_ball():
    terms = [(custom("u^3", 2, ("dihedral", 1)).subspace, approximation({(0, 0, 2): 1, (1, 0, 1): 2}))]
    ((_, wide),), ((_, ends),) = (radial_sums(terms, np.array(t)) for t in ([arb(1, 2**-20)], [arb(1 + 2**-20)]))
    for balls, end in zip(wide, ends, strict=True):
        assert (np.abs(balls.mid - end.mid) <= balls.rad + end.rad).all()


def test_the_rows_follow_the_harmonics_in_order():
    """A set of these degrees does not iterate in order."""
    subspace, t = custom("u^3", 2, ("dihedral", 1)).subspace, np.array([arb(1)])
    ((harmonics, (values, _)),) = radial_sums([(subspace, approximation({(8, 0, 0): 1, (1, 0, 0): 1}))], t)
    truth = [np.exp(-1 / 2) / factorial(l) ** 0.5 for l, _ in harmonics]
    assert values.mid[:, 0] == pytest.approx(truth)
