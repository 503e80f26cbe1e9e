"""A coefficient that is no polynomial in the direction, beside its true expansion in harmonics."""

from fractions import Fraction as F
from math import e

import numpy as np
import pytest
from flint import acb, arb
from scipy.special import eval_legendre, iv, spherical_in
from support import is_sharp
from trap_cases import BEAM, holds, proof, request

from capssim.kernel import limits
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.errors import BadInput, Unsupported
from capssim.kernel.spectral.panels import angular_weights
from capssim.kernel.spectral.panels.angular_weights import CELLS, AngularWeights, sphere_cells, tail_factors
from capssim.kernel.spectral.panels.integrands import Demand, enclose
from capssim.kernel.spectral.panels.taylor import Panel
from capssim.kernel.statement.evaluation import Balls, Ranges
from capssim.kernel.statement.expression import R, Symbol, call, of

N1, N2 = (Symbol("direction", axis=axis) for axis in (1, 2))
AT_THREE = Panel(1.5, 2.0**-20)  # r = 3
IDEAL = "d: 2, beta: 0, symmetry: {dihedral: 1}, delta: 1e-9"


@pytest.mark.parametrize("d", [2, 3])
def test_the_cells_cover_the_sphere(d):
    points = np.random.default_rng(0).normal(size=(5000, d))
    corners = np.floor(CELLS * points / np.linalg.norm(points, axis=1, keepdims=True)).astype(int)
    assert set(map(tuple, corners.tolist())) <= set(sphere_cells(d, (1, 2, 3)[:d]))


@pytest.mark.parametrize("rho", [F(9, 8), F(2), F(16)])
def test_the_tail_factor_bounds_its_series(rho):
    l, q = np.arange(3000), float(1 / rho)
    for degree in (0, 5, 40):
        assert is_sharp(tail_factors(rho).high[degree], ((2 * l + 1) * 2 * q**l / (1 - q))[degree + 1 :].sum(), 20)
    assert is_sharp(tail_factors(F(16)).high[0], ((2 * l + 1) * 2 * 16.0**-l / (15 / 16))[1:].sum(), 1.1)


@pytest.mark.parametrize("rho", [F(1), F(2), F(6)])
def test_the_sup_on_a_strip(rho):
    """exp(3n₁) is largest along the imaginary axis, and cos(3n₁) across it."""
    cosh, sinh = float(rho + 1 / rho) / 2, float(rho - 1 / rho) / 2
    with working_precision():
        first, second = (
            AngularWeights(2, {})._on_strip(call(f, of(R) * of(N1)), AT_THREE, rho) for f in ("exp", "cos")
        )
    assert is_sharp(first.high.item(), np.exp(3 * cosh), 3) and is_sharp(second.high.item(), np.cosh(3 * sinh), 3)


@pytest.mark.parametrize("d", [2, 3])
def test_the_error_of_a_truncation(d):
    l = np.arange(80)
    terms = 2 * iv(l, 3) if d == 2 else (2 * l + 1) * spherical_in(l, 3) * eval_legendre(l, 1)
    with working_precision():
        errors = AngularWeights(d, {}).errors(call("exp", of(R) * of(N1)), [AT_THREE]).high[0]
    assert all(is_sharp(errors[k], terms[k + 1 :].sum(), 1e4) for k in (2, 8, 20))


def enclosure_of(formula, degree):
    demand, anywhere = Demand(formula, "function", 1.0), np.array(arb(0, 1))
    discs = Balls({R: np.array([[acb(3)]]), N1: anywhere, N2: anywhere})
    ranges = Ranges({R: Intervals.exact([[3]])} | dict.fromkeys((N1, N2), Intervals.around_zero(1)), continuous=False)
    with working_precision():
        cut = AngularWeights(2, {}).truncations(demand, degree, [AT_THREE], discs, ranges)
        return enclose(demand, (1, 1), discs, lambda: ranges, False, cut)


def test_the_stand_in_has_a_slack_a_blur_and_a_peak():
    found, l = enclosure_of(5 * call("exp", of(R) * of(N1)), 8), np.arange(9, 80)
    assert found.slack.item() >= 10 * iv(l, 3).sum() <= found.blur.item()
    steep, angles = call("tanh", of(R) * of(N1)), np.linspace(0, 2 * np.pi, 256, endpoint=False)
    lowest = 2 * np.mean(np.tanh(3 * np.cos(angles)) * np.cos(angles))
    assert 1.1 < lowest <= enclosure_of(steep, 1).peak.item()  # a partial sum overshoots


def test_parts_that_a_mirror_may_exchange_are_dropped_together():
    found = enclosure_of(call("exp", of(N1)) + call("log", 1 + of(N2)), 8)
    assert (found.stand_ins == 0).all()


@pytest.mark.parametrize("share", [1 / 16, 1e8])
def test_a_weighted_integral_of_the_ideal_gas(monkeypatch, share):
    """With too few harmonics the enclosure is wider, and still true."""
    monkeypatch.setattr(angular_weights, "SHARE", share)
    monkeypatch.setattr(limits, "MAX_PANELS", 50)  # halving them would never meet the demand
    width = 1e-6 if share < 1 else 100
    assert holds(IDEAL, "integral(exp(-(x1 - 1)^2 - x2^2) psi^2)", e**-0.5 / 2, width)
    assert holds(IDEAL, "integral(cos(2 x1) psi^2)", 1 / e, width)


@pytest.mark.parametrize(("c", "sup"), [(-2, np.exp(9 / 8)), (2, np.exp(14))])
def test_the_range_of_a_sheet(c, sup):
    x, values = of(R) * of(N1), {R: Intervals.between(0, 20 if c < 0 else 2), N1: Intervals.around_zero(1)}
    assert is_sharp(Ranges(values)(call("exp", c * x * x + 3 * x)).high, sup, 1.001)


def test_a_beam_pushes_the_cloud_until_the_forces_balance():
    assert holds(BEAM, "integral((x1 - 2 (x1 - 1) exp(-(x1 - 1)^2 - x2^2)) psi^2)", 0)
    assert not holds(BEAM, "integral(x1 psi^2)", 0, 1)


@pytest.mark.slow
def test_a_turn_that_exchanges_two_weights():
    keys = "d: 2, beta: 2, potential: cos(x1) + cos(x2), delta: 1e-6, symmetry: {dihedral: %d}"
    assert holds(keys % 4, "mu", float(proof(keys % 2).certificate.approximation.constants[0]), 1e-4, noise=1e-5)


@pytest.mark.slow
def test_the_forces_balance_in_space():
    beam = "exp(-x1^2 - x2^2 - (x3 - 1)^2)"
    keys = f"d: 3, beta: 2, trap: [1, 1, 2], potential: {beam}, delta: 1e-5"
    assert proof(keys).certificate.problem.symmetry.x3 == "none"
    assert holds(keys, f"integral((4 x3 - 2 (x3 - 1) {beam}) psi^2)", 0, 0.02)


def test_what_is_not_analytic_in_the_direction_is_refused():
    with pytest.raises(Unsupported, match="must be analytic"):
        proof("d: 2, beta: 1, potential: exp(-r^2) abs(x1 - 1), symmetry: {dihedral: 1}, n: 6")
    with pytest.raises(BadInput, match="symmetry"):
        request("d: 2, beta: 1, potential: exp(-(x1 - 1)^2 - x2^2), symmetry: {dihedral: 2}")
