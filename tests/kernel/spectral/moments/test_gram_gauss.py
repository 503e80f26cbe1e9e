import pytest
from support import CASES, SEVERAL

from capssim.kernel.errors import Unsupported
from capssim.kernel.spectral.moments import gram_gauss
from capssim.kernel.spectral.moments.gram_gauss import gram_by_gauss
from capssim.kernel.spectral.moments.linearisation import square


@pytest.mark.parametrize("name", [*SEVERAL, "weighted", "heat_5/3", "vortex"])
@pytest.mark.parametrize(("levels", "exponent"), [(0, 1), (2, 1), (1, 2)])
def test_against_quadrature(name, levels, exponent):
    """Few levels, because an error of one node is then far above the oracle's."""
    case = CASES[name]
    f, space = case.problem.right_side, case.space(32)
    weight = square(f.potential) if exponent == 2 else f.potential
    found = gram_by_gauss(case.problem, case.approximation, weight, case.problem.subspace.basis(levels))
    by_value, _ = space.multipliers(case.f, *case.fields(space)[:2])
    truth = space.gram((by_value - float(f.shift)) ** exponent, space.modes(levels))
    assert abs(found.mid - truth).max() < 1e-8 * abs(truth).max()
    assert found.rad.max() < 1e-12 * abs(truth).max()


def test_the_half_line_is_refused():
    case = CASES["burgers"]
    with pytest.raises(ValueError, match="half line"):
        gram_by_gauss(case.problem, case.approximation, case.problem.right_side.drift, case.problem.subspace.basis(1))


def test_the_number_of_nodes_is_limited(monkeypatch):
    """Here the integrand has degree 4 + 2·levels."""
    case = CASES["heat"]
    arguments = case.problem, case.approximation, case.problem.right_side.potential
    monkeypatch.setattr(gram_gauss, "MAX_GAUSS_NODES", 5)
    assert gram_by_gauss(*arguments, case.problem.subspace.basis(2)).mid.shape == (3, 3)
    with pytest.raises(Unsupported, match="quadrature nodes"):
        gram_by_gauss(*arguments, case.problem.subspace.basis(3))
