from dataclasses import replace
from fractions import Fraction as F
from math import gamma

import mpmath
import numpy as np
import pytest
from flint import arb
from numpy.polynomial.legendre import leggauss
from panel_oracle import CHI, GROUND, IMAGE, PHI, SHAPES, Shape, angles_of, dense_rule, leave_coarse, phi
from support import CASES, ends, floats, to_mpf

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import Unsupported
from capssim.kernel.spectral.moments.residual import residual
from capssim.kernel.spectral.panels.gram_panels import Eigenbasis
from capssim.kernel.spectral.panels.grid import Grid, Sample
from capssim.kernel.spectral.panels.integrands import Demand
from capssim.kernel.spectral.panels.mesh import Mesh, density
from capssim.kernel.spectral.panels.tail import DIRECTIONS
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import Power, R, call, expr, gaussian, of, raised
from capssim.kernel.statement.subspaces import Group, Harmonic
from capssim.kernel.statement.system import constant


@pytest.fixture(autouse=True)
def quiet():
    with working_precision():
        yield


def enclosed(mesh, demand, sigma=0):
    """The whole integral of a density."""
    return Sample(Grid(mesh), arb(sigma)).integral(demand) + arb(0, mesh.slack(demand).abs_upper())


def holds(ball, value):
    low, high = map(to_mpf, ends(ball))
    return low <= value <= high


@pytest.mark.parametrize(
    ("name", "bits"),
    [(name, 30) for name, case in CASES.items() if case.power == 1 and name != "heat_even_power"]
    + [("heat", 100), ("burgers", 80), ("cosines", 60)],
)
def test_a_residual_overlaps_its_exact_moments(name, bits):
    problem, u = CASES[name].problem, CASES[name].approximation
    exact, subspace = residual(problem, u, bits + 40, 1), problem.subspace
    demand, basis = Demand(of(IMAGE) - problem.system.sides["u"], "function", 2.0**-bits), subspace.basis(1)
    mesh = Mesh(problem.system, Curve([u]), [demand], subspace.lowest_eigenvalue + 1)
    sample, slack = Sample(Grid(mesh, list(basis)), arb(0)), arb(0, mesh.slack(demand).abs_upper())
    norm = sample.integral(demand).sqrt() + slack
    assert norm.overlaps(exact.square.sqrt()) and norm.rad() < 2.0 ** (6 - bits)
    found = Eigenbasis(sample.grid, subspace, basis).project(sample.floats(demand))
    for x, y in zip(found.widened(mesh.projection_error(demand) + slack).balls(), exact.coefficients, strict=True):
        assert x.overlaps(y) and x.rad() < 1e-7


def signed(formula, p):
    return raised(formula, Power(F(p), True))


# With φ = e^{−z/2} and d = 2, each is an integral over z > 0.
INTEGRALS = {
    "real power": (lambda: signed(phi(), "2.718"), lambda: 2 / mpmath.mpf("2.718")),
    "logarithm": (lambda: call("log", 1 + phi()), lambda: mpmath.pi**2 / 6),
    "sine": (lambda: call("sin", 3 * phi()), lambda: 2 * mpmath.si(3)),
    "arctangent": (lambda: call("atan", phi()), lambda: 2 * mpmath.catalan),
    "quotient": (lambda: phi() / (1 + 50 * phi()), lambda: mpmath.log(51) / 25),
    "cancelling": (
        lambda: gaussian(F(1, 2)) * (call("exp", gaussian(F(-1, 2)) * phi()) - 1),
        lambda: 2 * (mpmath.sqrt(mpmath.pi) * mpmath.erfi(1) - mpmath.e + 1),
    ),
    "root of r": (lambda: raised(of(R) / 2, Power(F(1, 2))) * phi() ** 2, lambda: mpmath.gamma(1.25)),
    "slope": (lambda: raised(of(CHI[1]), Power(F(3, 2))), lambda: mpmath.gamma(1.75) / mpmath.mpf(0.75) ** 1.75),
    "kink": (lambda: raised(phi() - F(1, 3), Power(F(1))) * phi(), lambda: mpmath.mpf(5) / 9),
}


@pytest.mark.parametrize(
    ("name", "tolerance"), [(name, 1e-8) for name in INTEGRALS] + [("sine", 1e-30), ("root of r", 1e-18)]
)
def test_integrals_that_are_known_in_closed_form(name, tolerance):
    formula, truth = INTEGRALS[name]
    demand = Demand(density(formula(), 2), "density", tolerance)
    found = enclosed(GROUND.mesh([demand]), demand)
    with mpmath.workdps(50):
        assert holds(found, truth()) and found.rad() < 20 * tolerance


@pytest.mark.parametrize(("order", "tolerance"), [(2, 1e-3), (3, 1e-30)])
@pytest.mark.parametrize("role", ["density", "function"])
def test_a_low_order_errs_by_nearly_its_bound(monkeypatch, role, order, tolerance):
    leave_coarse(monkeypatch, order, reach=2)
    demand = Demand(3 * call("exp", of(R) * (2 if role == "density" else 1)), role, tolerance)
    mesh = Shape(1, ("even",), ({0: 1},)).mesh([demand])
    found, peak = Sample(Grid(mesh), arb(0)).integral(demand), mesh.enclosures[demand].peak
    error = abs(float(found) - (3 if role == "density" else 18) * np.expm1(8) / 4)
    assert error <= found.rad() <= 500 * error
    assert float(found.rad()) == pytest.approx(float(mesh.rule_error(demand.q, peak**demand.q)))


@pytest.mark.parametrize("tolerance", [1e-3, 1e-30])
def test_a_sample_has_the_stand_in_where_a_part_is_rough(monkeypatch, tolerance):
    leave_coarse(monkeypatch, 3, half=0.0625, reach=1)
    shape = SHAPES["line"]
    demand = Demand(of(R) * of(DIRECTIONS[0]) + raised(phi(), Power(F(1))), "function", tolerance)
    grid = Grid(mesh := shape.mesh([demand]))
    sample, t = Sample(grid, arb(0.5)), floats(grid.t)
    stand_ins = np.repeat(mesh.enclosures[demand].stand_ins[:, 1], 3, axis=0)
    assert np.isnan(stand_ins).any() and not np.isnan(stand_ins).all()
    truth = np.outer(2 * t, [1, -1]) + np.where(np.isnan(stand_ins), np.abs(shape.field(PHI, t, 0.5)), stand_ins)
    assert isinstance(sample.values(demand), FloatBalls) == (tolerance > 1e-9)
    assert sample.floats(demand).mid == pytest.approx(truth) and 0 < sample.floats(demand).rad.max() < 1e-13
    assert sample.floats(demand, arb(4)).mid == pytest.approx(truth / 4)


def test_float_values_hold_the_exact_ones_and_keep_their_radii(monkeypatch):
    leave_coarse(monkeypatch, 3, half=0.25, reach=2)
    demands = [Demand(phi(), "function", tolerance) for tolerance in (1e-30, 1e-3)]
    sample = Sample(Grid(SHAPES["radial"].mesh(demands)), arb(0.5, 1e-6))
    exact, rounded = map(sample.values, demands)
    other = Sample(Grid(sample.mesh), arb(0.5))
    assert other.values(demands[1]).mid == pytest.approx(floats(other.values(demands[0])))
    assert all(
        y.contains(x.mid()) and y.rad() > x.rad() / 2 for x, y in zip(exact.flat, rounded.balls().flat, strict=True)
    )


@pytest.mark.parametrize("tolerance", [1e-9, 1e-20])
def test_constants_and_fields_move_along_a_curve(tolerance):
    system = replace(GROUND.system, parameter="s", unknowns=("k",))
    terms = [
        replace(u, constants=(F(k),))
        for u, k in zip(Shape(2, (), ({0: 2}, {0: 0}, {0: 0.5})).curve.terms, (1, 2, 0), strict=True)
    ]
    demand = Demand(density(phi() ** 2 * of(constant("k")) * of(constant("s")), 2), "density", tolerance)
    mesh = Mesh(system, Curve(terms, (expr(2), expr(4))), [demand])
    for sigma in (-1, 0.25):
        found = enclosed(mesh, demand, sigma)
        assert found.contains((1.5 + sigma**2) ** 2 * (1 + 2 * sigma) * (3 + sigma)) and found.rad() < 9 * tolerance


def sphere(d):
    """Angles and weights of a dense rule on the whole sphere."""
    cosines, weights = leggauss(14) if d == 3 else (np.zeros(1), np.full(1, 2.0))
    polar, azimuth = np.meshgrid(np.arccos(cosines), 2 * np.pi * np.arange(32) / 32, indexing="ij")
    return (polar.ravel(), azimuth.ravel()), np.repeat(weights / 64, 32)


@pytest.mark.parametrize("name", ["dipole", "plane", "axial", "lobes", "vortex line", "space"])
@pytest.mark.parametrize("role", ["function", "density"])
def test_the_angular_rule_is_exact(monkeypatch, name, role):
    """Node by node, for the square of x·χ and for |χ|², which have the symmetry of every class."""
    leave_coarse(monkeypatch, 1, reach=2)
    shape = SHAPES[name]
    axes = range(1, shape.d + 1)
    formula = sum(of(CHI[i]) * of(DIRECTIONS[i - 1] if role == "function" else CHI[i]) for i in axes)
    grid = Grid(shape.mesh([demand := Demand(formula, role, 1e-3)]))
    (polar, azimuth), means = sphere(shape.d)
    x = [np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)]
    slopes = [shape.field(CHI[i], floats(grid.t), 0.5, (polar, azimuth)) for i in axes]
    truth = sum(slope * (x[i] if role == "function" else slope) for i, slope in enumerate(slopes)) ** demand.q @ means
    weights = (2 * floats(grid.t) ** (shape.d - 1)) ** (demand.q - 1)
    assert float(Sample(grid, arb(0.5)).integral(demand)) == pytest.approx(truth @ weights, rel=1e-8)


@pytest.mark.parametrize(
    ("role", "harmonics", "degrees"),
    [
        ("density", [], (11, 8)),
        ("function", [], (22, 16)),
        ("multiplier", [], (22, 16)),
        ("function", [Harmonic(20, -9), Harmonic(1)], (42, 20)),
        ("multiplier", [Harmonic(2, 1)], (28, 20)),
    ],
)
def test_the_rule_reaches_the_degree_of_every_product(monkeypatch, role, harmonics, degrees):
    """Fields, directions and slopes add 3, 1 and 4 to the degree, and 2, 1 and 3 to the order."""
    leave_coarse(monkeypatch, 1, reach=2)
    shape = Shape(3, ("none",), ({0: 1, (3, 0, 0): 1}, {(2, -2, 0): 1}))
    formula = phi() * of(IMAGE) * of(DIRECTIONS[0]) * of(CHI[2]) * of(R) ** 5 + phi()
    grid = Grid(shape.mesh([Demand(expr(1), "density", 1), Demand(formula, role, 1)], F(20)), harmonics)
    assert (len(grid.directions.latitudes), len(grid.directions.angles)) == (degrees[0] // 2 + 1, degrees[1] + 1)


def test_an_integrand_without_the_symmetry_takes_the_whole_sphere():
    shape = Shape(2, ("alternating", 1), ({(1, 0, 0): 1},))  # φ = √2·t·cos θ·e^{−z/2}
    demand = Demand(density(phi() * (of(DIRECTIONS[0]) + 1 + of(DIRECTIONS[1]) ** 3), 2), "density", 1e-9)
    found = enclosed(Mesh(shape.system, shape.curve, [demand], group=Group(2)), demand)
    assert found.contains(2 * gamma(1.5)) and found.rad() < 1e-8


def test_a_rough_weight_with_many_harmonics_keeps_the_symmetry(monkeypatch):
    """cos 4θ changes sign in the class, but its three monomials would have constants that do not cancel."""
    leave_coarse(monkeypatch, 3, reach=2)
    x, y = (of(direction) for direction in DIRECTIONS[:2])
    formula = (x**4 - 6 * x * x * y * y + y**4) * raised(of(R), Power(F(1, 2)))
    mesh = Shape(2, ("alternating", 4), ({(4, 0, 0): 1},)).mesh([demand := Demand(formula, "function", 1)])
    grid = Grid(mesh)
    values = Sample(grid, arb(0)).floats(demand).mid
    wave = np.cos(4 * angles_of(grid.directions)[1])
    assert values == pytest.approx(np.outer(values[:, 0] / wave[0], wave))


def test_terms_that_cancel_under_a_growing_gaussian_are_taken_in_arb(monkeypatch):
    leave_coarse(monkeypatch, 1, reach=2)
    demand = Demand(INTEGRALS["cancelling"][0](), "function", 1e-3)
    assert Grid(GROUND.mesh([demand])).needs_arb(demand)


def test_the_weights_integrate_the_measure():
    grid = Grid(SHAPES["power"].mesh([Demand(phi(), "function", 1e-3)]))
    t, weights = dense_rule([0, grid.mesh.tail.reach])
    assert float(grid.weights[2].sum()) == pytest.approx(2 * t**4 @ weights)


@pytest.mark.parametrize(("order", "cause"), [(2, "values of ū .* limit on work"), (300, "points")])
def test_an_angular_rule_of_a_huge_degree_is_refused(monkeypatch, order, cause):
    leave_coarse(monkeypatch, order, reach=2)
    mesh = Shape(3, ("axial", None, "none"), ({(400, 0, 0): 0},)).mesh([Demand(phi() ** 60, "function", 1e-9)])
    with pytest.raises(Unsupported, match=cause):
        Grid(mesh)
