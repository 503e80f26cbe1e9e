import numpy as np
import oracle
import pytest
from support import CASES, approximation, floats

from capssim.kernel.spectral.moments.residual import residual


@pytest.mark.parametrize("name", CASES)
def test_residual_against_quadrature(name):
    case = CASES[name]
    space, r = case.space(32), oracle.RADII[:, None]
    u, slope, image = case.fields(space)
    truth = image - case.f(r, u, slope) - case.source(r)
    found = residual(case.problem, case.approximation, 64, 2)
    assert float(found.square) == pytest.approx(space.norm(truth) ** 2, rel=1e-10)
    assert float(found.profile_square) == pytest.approx(space.norm(image) ** 2, rel=1e-10)
    assert floats(found.coefficients) == pytest.approx(space.project(truth, space.modes(2)), abs=1e-10)
    assert all(x.rad() < 2.0**-64 for x in [found.square, *found.coefficients])


@pytest.mark.parametrize(("name", "mode"), [("dipole", (1, 0, 0)), ("lobes", (1, 1, 0))])
def test_a_basis_of_higher_degree_than_the_residual_is_not_aliased(name, mode):
    case = CASES[name]
    found = residual(case.problem, approximation({mode: 2}), 64, 5)
    beyond = np.array([l > 3 * mode[0] for l, _, _ in case.space(4).modes(5)])
    assert abs(floats(found.coefficients)[beyond]).max() < 1e-20
    assert abs(floats(found.coefficients)[~beyond]).max() > 0.1
