from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from numpy.polynomial.legendre import leggauss
from panel_oracle import CHI, ELLIPSE, GROUND, PHI, SHAPES, Shape, dense_rule, leave_coarse, phi

from capssim.kernel import limits
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import Unsupported
from capssim.kernel.spectral.panels.integrands import Demand
from capssim.kernel.spectral.panels.mehler import Majorant
from capssim.kernel.spectral.panels.mesh import Mesh, density, sum_up
from capssim.kernel.spectral.panels.tail import DIRECTIONS, far_volume
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import Power, R, call, expr, gaussian, of, raised
from capssim.kernel.statement.subspaces import Group
from capssim.kernel.statement.system import constant

K = constant("k")


@pytest.fixture(autouse=True)
def quiet():
    with working_precision():
        yield


def power(formula, p):
    return raised(formula, Power(F(p)))


def along_parameter(demands, top=None):
    """k = 3 + σ."""
    return Mesh(replace(GROUND.system, parameter="k"), Curve(GROUND.curve.terms, (expr(2), expr(4))), demands, top)


def edges(mesh):
    return [0, *(centre + half for centre, half in mesh.panels)]


@pytest.mark.parametrize("order", [1, 3])
def test_the_error_of_the_rule_against_the_worst_chebyshev_polynomial(monkeypatch, order):
    leave_coarse(monkeypatch, order, half=0.25, reach=2)
    mesh, k = GROUND.mesh([Demand(phi(), "function", 1)]), 2 * order
    x, weights = leggauss(order)
    truth = 4 * 0.25 * abs(weights @ np.cos(k * np.arccos(x)) - 2 / (1 - k * k)) / ((4**k + 4**-k) / 2)
    assert truth <= mesh.rule_error(1) <= 4.2 * truth
    # The series in the derivation: coefficients of at most 2·4^−k, each of which costs at most 4.
    assert 1 <= mesh.rule_error(1) / sum(8 * 4.0**-j for j in range(k, 60)) <= 1.04


def test_the_rule_has_the_measure_and_the_basis_at_their_largest(monkeypatch):
    leave_coarse(monkeypatch, 4, reach=3)
    demand = Demand(phi(), "function", 1)
    mesh = SHAPES["radial"].mesh([demand], F(9, 2))
    plain, peak = mesh.leaks(mesh.panels, 1), mesh.enclosures[demand].peak
    t = np.array([centre + half * ELLIPSE for centre, half in mesh.panels])
    measured = plain * np.abs(2 * t * t).max(axis=1)
    size = Majorant(3, F(1), [(F(5), arb(3**0.5))]).at(np.maximum(t.real.min(axis=1), 0), t.imag.max(axis=1))
    for symbol in (PHI, CHI[1]):  # ψ and ξ of the highest eigenvalue
        truth = Shape(3, ("radial",), ({3: 1 if symbol == PHI else 4.5**-0.5},)).field(symbol, t).reshape(t.shape)
        assert (np.abs(truth).max(axis=1) <= size).all()
    assert float(mesh.rule_error(1, peak)) == pytest.approx(plain @ peak)
    assert float(mesh.rule_error(2, peak, peak)) == pytest.approx(measured @ peak**2)
    assert float(mesh.rule_error(2, peak, tested=True)) == pytest.approx(measured @ (peak * size**2))
    assert float(mesh.projection_error(demand)) ** 2 == pytest.approx((measured @ peak**2) * (measured @ size**2))


PEAKS = {
    "radial": (lambda: call("exp", phi() / 9) * of(R), lambda u, t, x: np.exp(u / 9) * 2 * t),
    "line": (lambda: phi() + 9 * of(DIRECTIONS[0]) + 20, lambda u, t, x: u + 9 * x + 20),
    "plane": (lambda: phi() / 99 - 9 * of(DIRECTIONS[0]) + 9, lambda u, t, x: u / 99 + 18),
}


@pytest.mark.parametrize("name", PEAKS)
def test_peaks_hold_on_both_ellipses(monkeypatch, name):
    leave_coarse(monkeypatch, 4, half=0.25, reach=2)
    shape, (formula, function) = SHAPES[name], PEAKS[name]
    mesh = shape.mesh([demand := Demand(formula(), "function", 1)])
    for (centre, half), peak in zip(mesh.panels, mesh.enclosures[demand].peak, strict=True):
        t = centre + half * ELLIPSE
        u = shape.field(PHI, t, ELLIPSE)
        truth = np.abs(function(u, t[:, None, None], np.array([[1], [-1]])[: u.shape[1]])).max()
        assert truth <= peak <= 2.5 * truth


@pytest.mark.parametrize("sign", [-1, 1])
def test_a_direction_reaches_both_ends_with_many_harmonics(monkeypatch, sign):
    leave_coarse(monkeypatch, 4, reach=2)
    mesh = SHAPES["plane"].mesh([demand := Demand(of(DIRECTIONS[0]) + sign, "function", 1)])
    assert mesh.enclosures[demand].peak == pytest.approx(2)


def test_the_position_fills_the_ellipse_and_the_panel(monkeypatch):
    leave_coarse(monkeypatch, 4, half=0.25, reach=2)
    demands = [Demand(call(name, of(R) / 64), "function", 1) for name in ("exp", "sin")]
    demands.append(Demand(of(R), "function", 1))
    mesh = SHAPES["line"].mesh(demands)
    centres = np.array(mesh.panels)[:, 0]
    assert mesh.enclosures[demands[2]].peak == pytest.approx(2 * np.hypot(centres + 2.125 / 4, 1.875 / 4))
    values = mesh.range_values(mesh.panels[1:2], 2)
    assert (values[R].low.tolist(), values[R].high.tolist()) == ([[1], [1.5]], [[1.5], [2]])
    assert values[DIRECTIONS[0]].low.tolist() == values[DIRECTIONS[0]].high.tolist() == [1, -1]
    mesh = SHAPES["plane"].mesh(demands)
    assert [float(x) for x in vars(mesh.range_values(mesh.panels, 1)[DIRECTIONS[1]]).values()] == [-1, 1]


def test_the_line_keeps_each_direction_with_its_ray(monkeypatch):
    """On the second ray, where φ is largest, the factor vanishes."""
    leave_coarse(monkeypatch, 4, half=0.25, reach=2)
    shape = Shape(1, ("none",), ({0: 1, (1, 0, 0): -1},))
    demands = [Demand(phi() * (1 + sign * of(DIRECTIONS[0])), "function", 1) for sign in (1, -1)]
    mesh = shape.mesh(demands)
    assert Mesh(SHAPES["odd"].system, SHAPES["odd"].curve, demands, group=Group(1)).rays == 2
    assert mesh.enclosures[demands[0]].peak[2] < mesh.enclosures[demands[1]].peak[2]


@pytest.mark.parametrize("role", ["function", "density"])
def test_the_slack_of_a_jump_is_attained(monkeypatch, role):
    """sign(r − 21) has the stand-in 0 in its panel, and the rest of the formula has no slack."""
    leave_coarse(monkeypatch, 4, half=0.25, reach=12)
    jump = raised(of(R) - F(43, 2), Power(F(0), True))
    mesh = Shape(3, ("radial",), ({0: 1},)).mesh([demand := Demand(3 * jump, role, 1)])
    monkeypatch.setattr(Mesh, "beyond", lambda *_: arb(0.5))
    truth = 1.5 if role == "density" else 3 * (2 * (11**3 - 10.5**3) / 3) ** 0.5
    assert truth + 0.5 <= mesh.slack(demand) <= 1.03 * truth + 0.5


@pytest.mark.parametrize("role", ["function", "density"])
def test_the_slack_holds_the_tail(monkeypatch, role):
    leave_coarse(monkeypatch, 4, half=0.75, reach=3)
    mesh = GROUND.mesh([demand := Demand(density(phi(), 2) if role == "density" else phi(), role, 1)])
    truth = 2 * np.exp(-4.5) if role == "density" else np.exp(-4.5)
    assert truth <= mesh.slack(demand) <= 300 * truth
    assert float(mesh.slack(demand)) == pytest.approx(float(mesh.tail.norm(phi(), demand.q)))
    assert mesh.tail.reach == edges(mesh)[-1] == 3 and mesh.tail.sizes[PHI] == pytest.approx(np.exp(-4.5), rel=0.01)
    assert mesh.beyond(demand, mesh.tail_at(6.0)) < 1e-3


def test_norms_on_the_ellipse_of_a_parameter(monkeypatch):
    leave_coarse(monkeypatch, 4, half=0.25, reach=4)
    k, largest = of(K), abs(5.125 + 2.125j)  # the corner of the ball about the ellipse
    function, integrand = Demand(k, "function", 1), Demand(k, "density", 1)
    steady, moving = (
        Demand(k * 5 / (1 + of(R) ** -2), "multiplier", 1),
        Demand(call("atan", k * of(R)), "multiplier", 1),
    )
    mesh = along_parameter([function, integrand, steady, moving])
    assert 4 * largest <= mesh.peak(function) <= 4.3 * largest
    assert float(mesh.peak(integrand)) == pytest.approx(4 * largest)
    assert float(mesh.peak(steady)) == pytest.approx(5 * largest + mesh.enclosures[steady].peak.max())
    assert mesh.beyond(steady) == 0 and float(mesh.beyond(moving)) == pytest.approx(1.571)
    assert (mesh.constant_ranges[K].low, mesh.constant_ranges[K].high) == pytest.approx((2, 4))
    rough = Demand(power(k - 3, "1/2"), "multiplier", 1)
    assert not along_parameter([rough]).peak(rough).is_finite()


@pytest.mark.parametrize("reach", [2, 6])
def test_what_a_steady_part_adds_to_a_gram_matrix_far_out(monkeypatch, reach):
    leave_coarse(monkeypatch, 4, reach=reach)
    demands = [Demand(phi() + 2, "multiplier", 1), Demand(expr(-1), "multiplier", 1), Demand(expr(7), "function", 1)]
    mesh = GROUND.mesh(demands, F(3))
    t, weights = dense_rule(np.arange(reach, 14))
    truth = 3**2 * oracle.mode(2, 0, 2, 2 * t)[0] ** 2 * 2 * t @ weights
    assert truth <= mesh.far_gram_error(demands) <= min(12.001, 2e5 * truth)
    size = 3 * float(mesh.basis.at(np.array(float(reach)), 0, 2.001 / reach**2))
    mass = min(size**2 * float(far_volume(2, reach, 2 * mesh.tail.rate)), 1)
    assert float(mesh.far_gram_error(demands)) == pytest.approx(12 * mass, abs=0, rel=1e-6)
    assert float(mesh.beyond(demands[0])) == pytest.approx(mesh.tail.sup(phi()))
    decaying = Demand(phi(), "multiplier", 1)
    assert mesh.far_gram_error([*demands, decaying]) >= mesh.far_gram_error(demands).lower()
    assert mesh.far_gram_error([decaying]) == 0 == GROUND.mesh(demands).far_gram_error(demands)


def test_panels_are_graded_towards_a_zero_until_the_demand_is_met():
    shape = Shape(2, ("radial",), ({1: 1, 0: "1/3"},))  # with its zero at z = 4/3
    mesh = shape.mesh([demand := Demand(power(phi(), "3/2"), "function", 1e-5)], F(2))
    assert edges(mesh)[:-1] == [centre - half for centre, half in mesh.panels] and edges(mesh)[-1] == mesh.tail.reach
    assert mesh.slack(demand) < 1e-4 and mesh.projection_error(demand) < 1e-5
    found = mesh.enclosures[demand]
    (holder,) = [i for i, (centre, half) in enumerate(mesh.panels) if abs(centre - (4 / 3) ** 0.5) < half]
    assert mesh.panels[holder].half < 0.01 and found.slack[holder] > 0 and len(mesh.panels) < 60
    for (centre, half), stand_in, slack in zip(mesh.panels, found.stand_ins.ravel(), found.slack, strict=True):
        truth = np.abs(shape.field(PHI, np.linspace(centre - half, centre + half, 9))) ** 1.5
        assert slack == 0 if np.isnan(stand_in) else np.abs(truth - stand_in).max() <= slack


@pytest.mark.parametrize("place", [F(0), F(5000, 3)])
def test_halving_stops_while_the_edges_are_exact(monkeypatch, place):
    leave_coarse(monkeypatch, 4, half=0.95, reach=place + 4)

    def near_place(self, panels, *_):
        return np.array([abs(F(centre) - place) <= half for centre, half in panels])

    monkeypatch.setattr(Mesh, "_approx_wanting", near_place)
    panels = GROUND.mesh([Demand(expr(1), "density", 1)]).panels
    assert (
        max(half for _, half in panels) == 0.875
        and 2.0**-42 < min(half for _, half in panels) / max(place, 1) < 2.0**-38
    )
    for centre, half in panels:
        assert F(centre + 2.125 * half) == F(centre) + F(17, 8) * F(half)


def test_a_jump_in_a_field_has_a_finite_slack(monkeypatch):
    leave_coarse(monkeypatch, 4, reach=2)
    mesh = GROUND.mesh([demand := Demand(raised(phi() - F(9, 10), Power(F(0), True)), "multiplier", 1)])
    assert mesh.enclosures[demand].slack[0] == pytest.approx(1)


def test_the_number_of_panels_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PANELS", 20)
    wild = Demand(power(call("sin", 50 * of(R)), "1/2") * gaussian(-1), "function", 1e-9)
    assert len(GROUND.mesh([wild]).panels) <= 20
    with pytest.raises(Unsupported, match="more than 20 panels"):
        GROUND.mesh([Demand(phi(), "function", 1e-9)], F(3000))


def test_many_harmonics_need_a_polynomial():
    with pytest.raises(Unsupported, match="must be a polynomial"):
        SHAPES["dipole"].mesh([Demand(phi(), "function", 1e-3), Demand(power(phi(), 3), "density", 1e-3)])


def test_a_fast_gaussian_does_not_ask_for_any_precision():
    demand = Demand(gaussian(10**400) * (phi() + 1), "density", 1e-3)
    with pytest.MonkeyPatch.context() as monkeypatch:
        leave_coarse(monkeypatch, 2, reach=2)
        mesh = GROUND.mesh([demand])
    assert mesh.bits < 10_000 and not mesh.slack(demand).is_finite()


def test_sums_keep_what_is_infinite_or_undefined():
    assert 11 <= sum_up(np.array([1.0, 2.0]), np.array([3.0, 4.0])) < 11.001
    assert not any(sum_up(np.array([1.0, x]), np.array([1.0, 1e-300])).is_finite() for x in (np.inf, np.nan))
