from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb
from support import CASES, HALF_LINE, SINGLE, approximation, custom

from capssim.kernel.spectral.profile import Profile, approx_radial_factors, image_norm, slope_of

pytestmark = pytest.mark.usefixtures("precise")
R = np.array([0.25, 1.5, 4.0])


@pytest.mark.parametrize("name", SINGLE)
def test_value_slope_and_image(name):
    case = CASES[name]
    profile = Profile(case.problem, case.approximation)
    (root,), (image,) = profile.roots.values(), profile.images
    truths = case.fields(case.space(), R)[:, :, 0] * np.exp(R**2 / 8)
    for ray, truth in zip([root**case.power, slope_of(root**case.power), image], truths, strict=True):
        assert [float(ray(arb(r / 2))) for r in R] == pytest.approx(truth, rel=1e-11)


@pytest.mark.parametrize("name", HALF_LINE)
def test_the_neumann_condition_is_exact(name):
    (root,) = Profile(CASES[name].problem, CASES[name].approximation).roots.values()
    assert slope_of(root)(arb(0)).is_zero()


def test_a_power_at_a_zero_of_the_root():
    value = Profile(custom("u^(5/3)", d=3), approximation({1: 1}, F(3, 2), power=3)).at([F(2), F(0), F(0)])
    assert value.contains(0)
    assert value.rad() < 1e-100


@pytest.mark.parametrize("name", ["heat", "heat_5/3", "dipole"])
def test_the_norm_of_the_image(name):
    case = CASES[name]
    found, space = image_norm(case.problem.subspace, [(case.approximation, -1)], 64), case.space()
    assert float(found) == pytest.approx(space.norm(case.fields(space)[2]))


def test_the_factors_in_float64_have_the_power():
    case = CASES["heat_5/3"]
    (found,) = approx_radial_factors(case.problem, case.approximation, R / 2).values()
    assert found == pytest.approx(case.fields(case.space(), R)[0, :, 0] * np.exp(R**2 / 8))
