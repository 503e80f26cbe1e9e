from fractions import Fraction as F
from math import gamma, pi
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from flint import arb
from general_cases import (  # noqa: F401
    BUMP,
    GENERAL,
    at_working_precision,
    by_panels,
    gaussian_coefficient,
    leave_unrefined,
    problem_of,
    together,
)
from support import is_sharp

from capssim.kernel.errors import ErrorTooLarge, NotProved
from capssim.kernel.spectral.panels import discretisation
from capssim.kernel.spectral.panels.discretisation import Discretisation, weights_of
from capssim.kernel.spectral.panels.functionals import Integrated, Slack
from capssim.kernel.spectral.panels.grid import Grid, Sample
from capssim.kernel.spectral.panels.mesh import Mesh
from capssim.kernel.spectral.panels.multipliers import Multipliers
from capssim.kernel.spectral.panels.residuals import Residuals
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import MAJOR, Curve
from capssim.kernel.statement.system import constant

# How far above the truth Y, Z12, Z21, Z22, A, Z1 and Ω may lie. The true Z22 and Ω are seen only from below.
FACTORS = {
    "real power": (1.001, 1.3, 1.001, 2.5, 1.001, 1.7, 8),
    "corner": (1.001, 1.2, 1.003, 2.3, 1.001, 1.9, 50),
    "functions": (1.001, 1.25, 1.001, 1.6, 1.001, 1.5, 2),
    "radial slope": (1.001, 1.2, 1.05, 2.2, 1.001, 2.1, 8),
    "rough slope": (1.001, 1.2, 1.001, 2.3, 1.001, 2.1, 9),
    "modulus and slope": (1.001, 18, 1.2, 2.9, 1.001, 1.7, 28),
    "modulus of a pair": (1.001, 1.25, 1.001, 2.6, 1.001, 1.9, 6),
    "d = 5": (1.001, 1.25, 1.001, 2.6, 1.001, 2.1, 65),
    "vortex": (1.001, 2.7, 1.01, 4.1, 1.001, 3, 38),
    "system": (1.001, 1.15, 1.001, 2.7, 1.001, 2, 9),
    "two classes": (1.001, 4.1, 1.45, 2.3, 1.001, 2.5, 9),
    "mass": (3.2, 1.4, 1.001, 2.6, 1.02, 1.4, 30),
    "point value": (2.1, 4.4, 1.01, 2, 1.8, 2.1, 17),
    "two unknowns": (1.04, 1.35, 1.001, 2.5, 1.02, 1.4, 3.2),
    "conserved mass": (1.001, 5.6, 1.05, 2.5, 1.001, 2.4, 4),
    "convection": (1.001, 6.2, 1.06, 5.2, 1.001, 3.6, 9),
    "axial": (1.001, 2.2, 1.2, 8, 1.001, 3.6, 45),
    "no symmetry": (2.1, 12, 1.05, 4.3, 1.6, 5, 8),
}


@pytest.mark.parametrize("name", GENERAL)
def test_every_bound_against_the_true_operator(name):
    case = GENERAL[name]
    found, truth = case.estimates(), case.truth()
    parts, head = found.uniform.parts, truth.head(case.levels)
    linear = parts.linear(parts.at_point)
    assert linear.jacobian().mid == pytest.approx(truth.jacobian[np.ix_(head, head)], abs=1e-4)
    if linear.border:
        modes = truth.ends[-1]
        assert is_sharp(
            linear.border.column_tail + 1e-6, np.linalg.norm(truth.jacobian[~head, modes:]) + 1e-6, 1.25, 1e-5
        )
        for tail, row in zip(linear.border.row_tails, truth.jacobian[modes:], strict=True):
            assert is_sharp(tail + 1e-4, np.linalg.norm(row[~head]) + 1e-4, 2.5, 1e-5)
    bounds = found.details | {"Y": found.bounds.y, "Z1": found.bounds.z1, "Ω": found.variation(F(1, 100))}
    true = truth.blocks(case.levels) | {"Y": truth.defect(case.levels), "Ω": truth.growth(case.levels, 0.01)}
    assert bounds["Z11"] > true["Z11"] - 1e-9
    for key, factor in zip(("Y", "Z12", "Z21", "Z22", "A", "Z1", "Ω"), FACTORS[name], strict=True):
        assert is_sharp(bounds[key], true[key], factor, noise=1e-5), key


def discretised(f, *constraints, d=2, u=None, weights=(), levels=0, **unknowns):
    problem = problem_of(
        f, d, **({"unknowns": dict.fromkeys(unknowns, 1), "constraints": list(constraints)} if unknowns else {})
    )
    u = together(u or {0: gaussian_coefficient(d)}, constants=unknowns.values())
    return Discretisation(problem.system, Curve([u]), Settings(levels, 16, "panels", tuple(map(F, weights))))


@pytest.mark.parametrize(
    ("constraint", "truth", "factor"),
    [
        ("3 a = 1", 0, 1),
        ("a^3 = 1", 3 * (2.04**2 - 4) * 4, 1.011),
        ("u(0)^2 = a", 2 * pi**2 / 6 / 100, 1),
        ("a u(0) = 1", 4 * pi / 6**0.5 / 100, 2),
        ("3 integral(exp(z) u^2) = a", 3 * 4 * pi * 2 / 100, 1),
        ("integral(a^2 exp(-z)) = 1", 4 * pi * 2 * 16 / 100, 1.25),
        ("integral(u)^2 = a", 2 * (4 * pi) ** 2 / 100, 1.3),
    ],
)
def test_the_change_of_a_constraints_gradient_is_attained(constraint, truth, factor):
    """Within δ = 1/100 of ū = e^{−z} in the plane, where λ₀ = 1 and Z = 4π, and of a = 2 with the weight 1/4."""
    _, found = discretised("u", constraint, weights=[F(1, 4)], a=2).derivative_change(F(1, 100))
    assert is_sharp(found + 1e-300, truth + 1e-300, factor, 1e-6)


def test_the_change_of_the_equations_holds_the_multiplier_and_each_column():
    """With the weights 1/4 and 1/2, ∂f/∂u and ∂f/∂a both change by 4δ, and ∂f/∂b by 2·2·2δ·‖e^{−z}‖."""
    parts = discretised("a u + b^2 exp(-z)", "a = 1", "b = 1", weights=[F(1, 4), F(1, 2)], a=2, b=3)
    assert is_sharp(parts.derivative_change(F(1, 100)).equations, np.linalg.norm([4, 4, 8]) / 100, 1.08)


@pytest.mark.parametrize(
    ("f", "constraint", "culprit"),
    [
        ("u/2 + u^3/(11/10 - u) + |u'|^(3/2) - |u'|^(3/2)", "a = 1", r"the term u\^3/\(11/10 - u\)"),
        ("|u'|^(3/2) + u^3/(11/10 - u) - |u'|^(3/2)", "a = 1", r"the term u\^3/\(11/10 - u\)"),
        ("u |a - 21/10|", "a = 1", "the term u"),
        ("a u", "integral(|u - 11/10| exp(-z)) = 1", "a term of f or of a constraint"),
    ],
)
def test_a_ball_on_which_f_is_not_differentiable_is_refused(f, constraint, culprit):
    parts = discretised(f, constraint, a=2)
    assert parts.derivative_change(F(1, 100)).equations.is_finite()
    with pytest.raises(ErrorTooLarge, match=f"{culprit}.* may not be differentiable"):
        parts.derivative_change(F(1, 5))


@pytest.mark.parametrize("constraint", ["|a - 21/10| = 1", "a + |u(0) - 11/10|/(u(0) - 11/10) = 1"])
def test_so_is_one_on_which_a_constraint_has_a_corner_or_a_jump(constraint):
    found = discretised("a u", constraint, a=2)
    assert found.derivative_change(F(1, 100)).constraints[0].is_finite()
    assert not found.derivative_change(F(1, 5)).constraints[0].is_finite()


@pytest.mark.parametrize(
    "constraint", ["1 = 2", "log(u(0) - 2) = a", "integral(1 + u) = a", "integral(exp(2 z) u^2) = a"]
)
def test_a_constraint_that_cannot_work_is_refused(monkeypatch, constraint):
    leave_unrefined(monkeypatch)
    with pytest.raises(NotProved, match="singular|may be undefined or unbounded"):
        by_panels(problem_of("a u", unknowns={"a": 1}, constraints=[constraint]), together({0: 1}, constants=[2]))


def test_crude_stand_ins_stay_within_their_slack(monkeypatch):
    """The mesh is not refined at all, so that whole panels about the zero of ū are replaced by constants."""
    case = GENERAL["corner"]
    truth = case.truth()
    leave_unrefined(monkeypatch)
    found, head = case.estimates(), truth.head(case.levels)
    parts = found.uniform.parts
    error = oracle.spectral_norm(parts.linear(parts.at_point).jacobian().mid - truth.jacobian[np.ix_(head, head)])
    assert 1e-3 < error < parts.derivative_slack().equations
    assert found.bounds.z1 > truth.blocks(case.levels)["Z1"]
    assert is_sharp(found.bounds.y, truth.defect(case.levels), 5)


def test_the_slacks_of_the_parts_add_up(monkeypatch):
    """The integral is 4π within 1/2, its gradient has the norm 7 within 1/4, and other demands have a slack of 3."""
    parts = discretised("a u + b exp(-z)", "integral(u)^3 = a", "b = 1", weights=[F(1, 4), F(1, 2)], a=2, b=3)
    monkeypatch.setattr(Mesh, "slack", lambda *_: arb(3))
    monkeypatch.setattr(Multipliers, "slack", lambda *_: arb(5))
    monkeypatch.setattr(Integrated, "slack", lambda *_: Slack(arb(1) / 2, arb(1) / 4))
    monkeypatch.setattr(Integrated, "slope", lambda *_: arb(7))
    top = 4 * pi + 1 / 2
    assert list(map(float, parts.residuals.residual_slack(parts.at_point))) == pytest.approx(
        [3, 3 * top**2 / 2, 0], rel=1e-4
    )
    equations, first, second = parts.derivative_slack()
    assert (float(equations), second) == (5 + 3 * 4 + 3 * 2, 0)
    assert is_sharp(first, 3 * top**2 / 4 + 6 * top / 2 * 7, 1.08, 1e-4)
    monkeypatch.setattr(Integrated, "bend", lambda *_: arb(0))
    assert is_sharp(parts.derivative_change(F(1, 7)).constraints[0], 6 * (top + 1) * 7, 1.001, 1e-4)


def test_a_constraint_that_jumps_within_its_slack_has_no_bound(monkeypatch):
    parts = discretised("a u", "a + |integral(u) - 13|/(integral(u) - 13) = 1", a=2)
    assert parts.residuals.residual_slack(parts.at_point).constraints[0].is_finite()
    monkeypatch.setattr(Integrated, "slack", lambda *_: Slack(arb(1), arb(0)))
    assert not parts.residuals.residual_slack(parts.at_point).constraints[0].is_finite()


def test_the_error_of_the_rule_reaches_the_residual(monkeypatch):
    parts = discretised("u/2 + u^3", u={0: F(1, 1000)})
    monkeypatch.setattr(Mesh, "projection_error", lambda *_: arb(1) / 8)
    assert float(parts.residual(parts.at_point)[1][0].rad()) == pytest.approx(1 / 8)


def test_a_residual_far_below_float64_keeps_its_digits():
    problem = problem_of("u + exp(-z)/(2*10^125)")
    parts = Discretisation(problem.system, Curve([together({0: -1})]), Settings(0, 440, "panels"))
    square, (coefficient,), _ = parts.residual(parts.at_point)
    assert abs(coefficient * 10**125 + 0.5) < 1e-4 and abs(square * 10**250 - 0.25) < 1e-4


def test_the_high_block_takes_the_least_eigenvalue_beyond_p(monkeypatch):
    tops = []
    monkeypatch.setattr(discretisation, "Residuals", lambda *given: tops.append(given[-1]) or Residuals(*given))
    problem = problem_of({"u": "3 u + u_x/2", "v": "v"}, 1, symmetry={"u": "none", "v": "odd"})
    parts = Discretisation(problem.system, Curve([together({0: 1}, {(1, 0, 0): 1})]), Settings(2, 16, "panels"))
    assert (parts.next_eigenvalue, parts.weights) == (3, {})
    assert float(parts.high_block()) == pytest.approx(3 / 3 + 0.5 / 3**0.5)
    assert tops == [max(parts.bases["v"].eigenvalues)] == [3]


def test_weights_are_1_unless_given():
    system = problem_of("a u", unknowns={"a": 1}, constraints=["a = 1"]).system
    assert weights_of(system, Settings(0, 16, "panels")) == {constant("a"): 1}


def test_an_integrand_without_the_symmetry_is_taken_over_the_whole_sphere():
    """Against the square of ū = r·cos θ·e^{−z}/√2, x₁² gives 3π, 1 gives π, and x₁ and x₂ nothing."""
    problem = problem_of(
        "a u", symmetry="dipole", unknowns={"a": 1}, constraints=["integral((x1 + x1^2 + x2) u^2) = integral(u^2)"]
    )
    u = together({(1, 0, 0): 1}, constants=[1])
    residuals = Residuals(problem.system, Curve([u]), {constant("a"): F(1)}, 20, [], None)
    (value,) = residuals.constraints.values(Sample(Grid(residuals.mesh), arb(0)))
    assert float(value) == pytest.approx(2 * pi, rel=1e-5)


def test_the_peaks_hold_at_the_far_end_of_the_ellipse():
    """Along this curve the stand-ins are F and DF themselves, at ū(σ) for a real σ."""
    case = GENERAL["two unknowns"]
    first = case.approximation
    parts = Discretisation(
        case.problem.system,
        Curve([first, together({0: F(1, 50)}, constants=["1/10", "1/10"], scale=first.scale)]),
        Settings(1, 16, "panels", tuple(map(F, case.weights))),
    )
    sample = parts.sample(arb(MAJOR))
    square, _, constraints = parts.residual(sample)
    for peak, value in zip(parts.residuals.residual_peak(), (square.sqrt(), *constraints), strict=True):
        assert abs(value) < peak < arb.pos_inf()
    jacobian = parts.linear(sample).jacobian().mid
    for peak, rows in zip(
        parts.derivative_peak(), (jacobian[:2] - np.eye(2, 4), jacobian[2:3], jacobian[3:]), strict=True
    ):
        assert oracle.spectral_norm(rows) < peak < arb.pos_inf()


def test_the_peaks_of_the_parts_add_up(monkeypatch):
    """Here λ₀ = 3/2, and each demand has the peak 3."""
    parts = discretised("5 u + a u^2 + u' u", "a^2 + 7 integral(u) = 1", d=3, weights=[F(1, 4)], a=2)
    monkeypatch.setattr(Mesh, "peak", lambda *_: arb(3))
    size = 8 * pi**1.5 / gamma(1.5)
    assert list(map(float, parts.derivative_peak())) == pytest.approx(
        [8 / 1.5 + 3 / 1.5**0.5 + 3 * 4, 4 * 4 + 7 * size * 3 / 1.5]
    )
    equations, constraint = parts.residuals.residual_peak()
    assert equations == 3 and is_sharp(constraint, 3 + 21 * size, 1.42)


def test_each_constant_has_its_own_column_and_the_tails_of_a_row_add():
    """With only the lowest mode in P, (1 − z)·e^{−z} is the next, and u(0) has the tail √(C² − 1)."""
    f, constraints = "a exp(-z) + b (1 - z) exp(-z)", ("a = 2 u(0) - integral((1 - z) u)", "b = 1")
    parts = discretised(f, *constraints, weights=[1, F(1, 2)], a=1, b=1)
    border = parts.linear(parts.at_point).border
    assert border.columns.mid[0] == pytest.approx([-1, 0], abs=1e-6)
    assert float(border.column_tail) == pytest.approx(2, rel=1e-4)
    assert float(border.row_tails[0]) == pytest.approx(2 * (pi**2 / 6 - 1) ** 0.5 + 4 * pi / 2, rel=1e-4)


def test_along_a_curve_the_constants_take_their_whole_range():
    """a = 2 + σ."""
    problem = problem_of("a u", unknowns={"a": 1}, constraints=["a^2 = 1"])
    curve = Curve([together({0: 1}, constants=[2]), together({0: 0}, constants=[1])])
    parts, a = Discretisation(problem.system, curve, Settings(0, 16, "panels")), constant("a")
    assert parts.at_point is None
    found = parts.constraints.ranges({a: arb(1, 1)}, None).values[a]
    assert (found.low, found.high) == (pytest.approx(-1), pytest.approx(5))
    assert is_sharp(
        parts.derivative_peak().equations - parts.mesh.peak(*parts.columns.demands.values()), 2 + MAJOR, 1.15
    )


def test_what_lies_past_the_last_harmonic_degree_is_counted(monkeypatch):
    """test_rellich.py holds those bounds against the truth."""
    problem = problem_of("u/2 + u^3", symmetry={"dihedral": 1})
    parts = Discretisation(problem.system, Curve([together({0: 1})]), Settings(2, 16, "panels", inverse_l=2))
    assert parts.high.lowest_eigenvalue == F(2 + 3, 2)
    assert all(coupling.high_harmonics for coupling in parts.linear(parts.at_point).couplings)
    monkeypatch.setattr(Multipliers, "sup", lambda self, near, of_slopes: arb(0 if of_slopes else 3 * 3.5))
    monkeypatch.setattr(Multipliers, "slack", lambda *_: arb(1))
    monkeypatch.setattr(parts.high, "norm", lambda centre, shift: 8 * shift)
    monkeypatch.setattr(parts.high, "slack", lambda mesh: arb(2))
    assert (float(parts.high_block()), list(parts.derivative_slack())) == (pytest.approx(5), [3])


def test_what_a_band_leaves_out_is_counted(monkeypatch):
    """test_band.py holds its gain and its error against the truth."""
    band = SimpleNamespace(gain=arb(5), error=arb(7))
    monkeypatch.setattr(discretisation, "BandBasis", lambda *_: band)
    monkeypatch.setattr(Multipliers, "slack", lambda *_: arb(1))
    settings = Settings(1, 16, "panels", inverse_reach=6)
    parts = Discretisation(problem_of("u^3 - 3 u").system, Curve([together({0: 1})]), settings)
    assert (parts.bases, parts.next_eigenvalue, list(parts.derivative_slack())) == ({"u": band}, 8, [1 + 3 * 5 + 7])
