"""A P that stops at a harmonic degree, against the true operator in a much larger basis."""

from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from flint import arb
from support import custom, heat, is_sharp, schrodinger

from capssim.kernel.errors import Unsupported
from capssim.kernel.spectral.panels.integrands import Demand
from capssim.kernel.spectral.panels.rellich import HighHarmonics, rellich_constant
from capssim.kernel.spectral.panels.sizes import Sizes
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.expression import R, expr, of
from capssim.kernel.theorems.certificate import estimate

CASES = {
    "planar": heat(2, 3, -1, {(1, 0, 0): 3, (3, 0, 0): 1, (5, 0, 1): "1/4"}, ("alternating", 1), scale=F(2)),
    "axial": heat(3, 3, -1, {(1, 0, 0): 3, (3, 0, 0): "3/2"}, ("axial", None, "odd"), scale=F(2)),
    "shifted": schrodinger(2, 3, 1, -3, {(2, 0, 0): 1, (6, 0, 0): "1/2"}, ("alternating", 2), scale=F(3, 2)),
}


@pytest.mark.parametrize("d, l", [(2, 3), (2, 9), (3, 3), (3, 12)])
def test_the_constant_holds_and_is_nearly_attained(d, l):
    functions = np.array([oracle.eigenfunction(d, l, m)[0] / ((d + l) / 2 + m) for m in range(50)])
    truth = np.linalg.eigvalsh(functions * oracle.measure(d) / oracle.RADII**4 @ functions.T)[-1] ** 0.5
    assert is_sharp(1 / rellich_constant(d, l), truth, 2.2)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("levels, degree", [(20, 2), (20, 7), (4, 5)])
def test_y_and_every_block_bound_the_true_ones(name, levels, degree):
    case = CASES[name]
    found = estimate(case.problem, case.approximation, Settings(levels, 34, "panels", inverse_l=degree))
    space = case.space(96 if case.d == 3 else 64)
    (u, slope, image), modes = case.fields(space), [mode for mode in space.modes(28) if mode[0] <= 25]
    kept = set(space.modes(levels))
    inside = np.array([mode in kept and mode[0] <= degree for mode in modes])
    jacobian = np.eye(len(modes)) - space.derivative(case.f, u, slope, modes) / space.eigenvalues(modes)
    inverse = np.eye(len(modes))
    inverse[np.ix_(inside, inside)] = np.linalg.inv(jacobian[np.ix_(inside, inside)])
    derivative = np.eye(len(modes)) - inverse @ jacobian
    for block, rows, columns in (("Z12", inside, ~inside), ("Z21", ~inside, inside), ("Z22", ~inside, ~inside)):
        assert is_sharp(found.details[block], oracle.spectral_norm(derivative[np.ix_(rows, columns)]), 8), block
    assert is_sharp(found.bounds.z1, oracle.spectral_norm(derivative), 6)
    residual = space.project(image - case.f(oracle.RADII[:, None], u, slope), modes)
    assert is_sharp(found.bounds.y, np.linalg.norm(inverse @ residual), 1.01, 1e-6)


def test_a_multiplier_that_does_not_decay_is_refused():
    problem, u = custom("u^3 + u r^2/(1 + r^2)", 2, ("alternating", 1)), CASES["planar"].approximation
    with pytest.raises(Unsupported, match="fall like 1/r²"):
        estimate(problem, u, Settings(3, 20, "panels", inverse_l=3))


@pytest.mark.parametrize("inside, far, size", [([1, 7], 2, 7), ([7, 1], 9, 9)])
def test_the_norm_and_the_slack_take_the_worst_shell_or_the_tail(inside, far, size):
    """In the plane, degree 4 has the lowest eigenvalue 3, and ρ = 15."""
    high = HighHarmonics(2, 4, Demand(expr(5), "multiplier", 1.0))
    assert high.demand.expression == 5 * of(R) ** 2
    mesh = SimpleNamespace(tail=SimpleNamespace(sup=lambda _: far), beyond=lambda _: arb(far))
    mesh.enclosures = {high.demand: SimpleNamespace(slack=np.array(inside, float))}
    sizes = Sizes.of(np.array(inside), far=np.inf)
    centre = SimpleNamespace(sizes=lambda _: sizes, shells=SimpleNamespace(mesh=mesh))
    assert float(high.norm(centre, arb(-6))) == pytest.approx(6 / 3 + size / 15)
    assert float(high.slack(mesh)) == pytest.approx(size / 15)
