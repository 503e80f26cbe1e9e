from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from support import approximation, custom

from capssim.kernel.integrals.sums import radial_sums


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
