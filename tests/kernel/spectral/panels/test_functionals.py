"""Here ū = e^{−z} in d = 3, and the unknown a = 2 has the weight 1/4."""

from fractions import Fraction as F
from math import gamma, pi

import numpy as np
import oracle
import pytest
from flint import arb
from general_cases import at_working_precision, gaussian_coefficient, problem_of, together  # noqa: F401
from support import is_sharp

from capssim.kernel.spectral.constants import sup_constant, value_tail_constant
from capssim.kernel.spectral.panels.discretisation import Discretisation
from capssim.kernel.spectral.panels.functionals import Constant, functional_of, measure
from capssim.kernel.spectral.panels.lebesgue import Lebesgue
from capssim.kernel.spectral.panels.mesh import Mesh
from capssim.kernel.spectral.panels.neighbourhood import Neighbourhood
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.system import constant

A, MASS = constant("a"), 8 * pi**1.5  # the integral of ū
Z = MASS / gamma(1.5)


def functional(text, levels=1, d=3, u=None, **keys):
    """The first atom of a constraint, and the discretisation that holds it."""
    problem = problem_of("a u", d, unknowns={"a": 1}, constraints=[f"{text} = 0"], **keys)
    u = together(u or {0: gaussian_coefficient(d)}, constants=[2])
    parts = Discretisation(problem.system, Curve([u]), Settings(levels, 20, "panels", (F(1, 4),)))
    return next(iter(parts.residuals.atoms.values())), parts


def gradient_of(own, parts):
    return own.gradient(parts.at_point, parts.bases, parts.next_eigenvalue)


def test_the_measure_is_halved_on_the_half_line():
    assert float(measure(problem_of("u", 3).system)) == pytest.approx(Z)
    assert float(measure(problem_of("u u'", 1).system)) == pytest.approx(1)


def test_a_constant():
    own, parts = functional("a")
    found, tail = gradient_of(own, parts)
    assert (own.value(parts.at_point), found[A].mid.tolist(), tail, own.slope(None)) == (2, [4], 0, 4)
    assert own.complex_slope(None, None) == 4 and own.slack(None) == (0, 0) and own.bend(None) == 0
    assert Constant(A, [arb(2)], None).slope(None) == 0
    real, disc = Constant(A, [arb(2), arb(1)], None).on_curve(None)
    assert (real.low, real.high) == (pytest.approx(1), pytest.approx(3)) and disc.contains(4.125)


@pytest.mark.parametrize(("r", "levels"), [(0, 1), (F(3, 2), 1), (8, 30)])
def test_a_point_value(r, levels):
    """Near the origin Parseval's identity bounds the tail best, and far out the heat kernel does."""
    own, parts = functional(f"u({r})", levels)
    row = np.array([oracle.mode(3, 0, m, np.array([float(r)]))[0].item() / (1.5 + m) for m in range(150)])
    found, tail = gradient_of(own, parts)
    assert float(own.value(parts.at_point)) == pytest.approx(np.exp(-float(r * r) / 8))
    assert found["u"].mid == pytest.approx(row[: levels + 1])
    assert tail > np.linalg.norm(row[levels + 1 :])
    by_parseval = (float(sup_constant(3)) ** 2 - np.sum(row[: levels + 1] ** 2)) ** 0.5
    assert float(tail) == pytest.approx(min(by_parseval, float(value_tail_constant(3, F(5, 2) + levels))))
    assert float(own.slope(None)) == float(sup_constant(3))


@pytest.mark.parametrize("x", [0, -2])
def test_a_point_value_with_many_harmonics(x):
    found, _ = gradient_of(*functional(f"u({x}, 0)", 2, d=2, symmetry={"dihedral": 1}))
    modes = [(l, m) for l in range(5) for m in range((4 - l) // 2 + 1)]
    row = [oracle.mode(2, l, m, np.array([-x]))[0].item() * oracle.harmonic(2, l, 0, 0, pi) for l, m in modes]
    assert found["u"].mid == pytest.approx(np.divide(row, [1 + l / 2 + m for l, m in modes]))


def test_an_integral_and_its_gradient():
    """∫a·u dx = a·Z⟨e^{−z}, u⟩, and e^{−z} is the lowest eigenfunction, of norm √Γ(3/2)."""
    own, parts = functional("integral(a u)")
    found, tail = gradient_of(own, parts)
    by_field = 2 * Z * gamma(1.5) ** 0.5 / 1.5
    assert float(own.value(parts.at_point)) == pytest.approx(2 * MASS, rel=1e-5)
    assert found["u"].mid == pytest.approx([by_field, 0], abs=1e-4) and tail < 1e-2
    assert found[A].mid == pytest.approx([4 * MASS], rel=1e-5)
    assert is_sharp(own.slope(parts.residuals.centre), by_field + 4 * MASS, 1.3)
    real, disc = own.on_curve(parts.mesh)
    assert real.low < -2 * MASS and real.high > 2 * MASS and disc.contains(2j * MASS) and disc.contains(2 * MASS)


def test_the_slope_does_not_depend_on_whether_the_mesh_gives_the_gradient():
    own, parts = functional("integral(a u)")
    bare = functional_of(
        next(iter(parts.residuals.atoms)), parts.system, parts.mesh.curve, parts.weights, (1, None), 64
    )
    assert len(bare.demands) == 1 and bare.slope(parts.residuals.centre).overlaps(own.slope(parts.residuals.centre))


@pytest.mark.parametrize("text", ["integral(u (3/2 - z))", "integral(r (5/2 - z) u')"])
def test_a_gradient_that_lies_on_the_first_mode_beyond_p_attains_its_tail(text):
    inside, _ = gradient_of(*functional(text, 2))
    _, tail = gradient_of(*functional(text, 0))
    assert inside["u"].mid[[0, 2]] == pytest.approx([0, 0], abs=1e-3)
    assert is_sharp(tail, abs(inside["u"].mid[1]), 1.0001, 1e-6)


def test_the_tails_of_the_value_and_of_the_slope_add():
    parts = [gradient_of(*functional(f"integral({text})", 0)) for text in ("u^2", "u'^2", "u^2 + u'^2")]
    (one, one_tail), (other, other_tail), (both, tail) = parts
    assert both["u"].mid == pytest.approx(one["u"].mid + other["u"].mid)
    assert float(tail) == pytest.approx(float(one_tail + other_tail))


def test_the_bend_of_an_integral():
    """∂(a·u)/∂u moves by 4δ·e^{−z}, and ∂/∂a by what u does."""
    own, parts = functional("integral(a u)")
    near = Neighbourhood(parts.residuals.shells, F(1, 100), parts.weights)
    assert is_sharp(own.bend(near), 2 * Z * gamma(1.5) ** 0.5 / 1.5 * 4 / 100, 1.2)
    quadratic, parts = functional("integral(exp(z) u^2)")
    assert is_sharp(
        quadratic.bend(Neighbourhood(parts.residuals.shells, F(1, 100), parts.weights)), 2 * Z / 1.5**2 / 100, 1.0001
    )


def test_the_errors_of_the_mesh_reach_the_value_and_the_gradient(monkeypatch):
    own, parts = functional("integral(a u + u'^2)")
    gains = Z * (1 / 1.5 + 1.5**-0.5 + 4)
    monkeypatch.setattr(Mesh, "slack", lambda *_: arb(3))
    monkeypatch.setattr(Mesh, "peak", lambda *_: arb(5))
    monkeypatch.setattr(Mesh, "projection_error", lambda *_: arb(1) / 8)
    assert list(map(float, own.slack(parts.residuals.shells))) == pytest.approx([3 * Z, 3 * gains])
    assert float(own.complex_slope(parts.residuals.shells, None)) == pytest.approx(5 * gains)
    monkeypatch.setattr(Mesh, "peak", lambda *_: arb(4, 1))
    assert own.on_curve(parts.mesh)[0].high == pytest.approx(5 * Z)
    assert gradient_of(own, parts)[0]["u"].rad[0] == pytest.approx(Z * (1 / 1.5 + 1.5**-0.5) / 8, rel=1e-4)


def test_a_derivative_in_a_field_is_taken_in_l2_and_one_in_a_constant_in_l1(monkeypatch):
    own, parts = functional("integral(a u)")
    norms = {1: arb(3), 2: arb(5)}
    near = parts.residuals.centre
    for bound in ("norm", "change"):
        monkeypatch.setattr(Lebesgue, bound, lambda space, *_: norms[space.q])
    assert [float(own.slope(near)), float(own.bend(near))] == pytest.approx([Z * (5 / 1.5 + 3 * 4)] * 2)
