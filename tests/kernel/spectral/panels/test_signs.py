"""The prover is told that a solution lies within δ of ū. Where it matters, ū is a solution: an eigenfunction."""

from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from flint import arb
from general_cases import at_working_precision, gaussian_coefficient, problem_of, shells_of, together  # noqa: F401

from capssim.kernel.errors import ErrorTooLarge, NotProved
from capssim.kernel.spectral.constants import sup_constant
from capssim.kernel.spectral.panels import signs
from capssim.kernel.spectral.panels.signs import SignProver
from capssim.kernel.spectral.zeros import Signs
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.system import field

ONE, MINUS, NODAL = {0: 1}, {0: -1}, {1: 1}


def prover(f, *components, d=2, delta=F(1, 10**4), constants=(), **keys):
    problem, u = problem_of(f, d, **keys), together(*components, constants=constants)
    shells = shells_of(problem, u, (0, 1) if "'" in str(f) or "_x" in str(f) else [0])
    parts = SimpleNamespace(
        residuals=SimpleNamespace(shells=shells), weights=dict.fromkeys(problem.system.constants, F(1))
    )
    return SignProver(SimpleNamespace(system=problem.system, curve=Curve([u]), parts=parts), delta)


@pytest.mark.parametrize(
    ("d", "symmetry", "l"), [(1, "even", 0), (1, "odd", 1), (2, {"vortex": 2}, 2), (3, "radial", 0), (5, "radial", 0)]
)
@pytest.mark.parametrize(("m", "sign"), [(0, 1), (1, -1), (4, 1)])
def test_an_eigenfunction_has_as_many_zeros_as_its_index(d, symmetry, l, m, sign):
    found = prover(f"{d + l + 2 * m} u/2", {(l, 0, m): sign}, d=d, symmetry=symmetry, delta=F(1, 10**8))
    assert found.zeros("u") == Signs(m, sign > 0)
    assert found.positive() == ["u"] * (l == m == 0)


@pytest.mark.parametrize(
    ("f", "q"),
    [
        ("3 u", 3),
        ("-u", -1),
        ("u - u^3", 1),  # at u = 0
        ("3 u - u'/2", (3 + 2 / 4) / (7 / 8)),
        ("u + u^3", 4),  # at u(0) = 1
    ],
)
def test_the_potential_is_the_largest_derivative_between_0_and_the_solution(f, q):
    found = prover(f, {0: gaussian_coefficient(1)}, d=1)._potential(["u"])
    assert q - 1 / 4 - 1e-12 <= float(found[0]) < q - 1 / 4 + 0.02


def test_the_potential_of_a_system_is_at_least_its_largest_eigenvalue():
    found = prover({"u": "u - 3 v", "v": "2 v - u"}, ONE, ONE)
    assert float(found._potential(["u", "v"])[0]) == pytest.approx(2 + (3 + 1) / 2 - 1 / 2)
    assert float(found._potential(["u"])[-1]) == pytest.approx(1 - 1 / 2)
    drifting = prover({"u": "7 u", "v": "v'"}, ONE, ONE, d=1)
    assert float(drifting._potential(["u", "v"])[0]) == pytest.approx(8 - 1 / 4)


@pytest.mark.parametrize(
    ("f", "cause"),
    [
        ("u + u^2 |u - 1/2|", "may not be differentiable"),
        ("u + u log(r) exp(-z)", "has no bound"),
        ("u - u log(r) exp(-z)", "has no bound"),
    ],
)
def test_f_must_have_a_bounded_derivative_on_the_way_from_0(f, cause):
    found = prover(f, ONE)
    with pytest.raises(ErrorTooLarge, match=cause):
        found.zeros("u")
    assert found.positive() == []


def test_one_component_without_a_derivative_stops_its_group():
    with pytest.raises(ErrorTooLarge, match="may not be differentiable"):
        prover({"u": "v", "v": "u + v^2 |v - 1/2|"}, ONE, ONE)._potential(["u", "v"])


def test_the_samples_hold_the_solution_within_its_error():
    found = prover("u", {0: 1, 1: 1}, delta=F(1, 100))
    r = np.array([0.5, 3])
    values = found._values("u", list(map(F, r)))
    assert list(map(float, values)) == pytest.approx(oracle.mode(2, 0, 0, r)[0] + oracle.mode(2, 0, 1, r)[0])
    assert [float(x.rad()) for x in values] == pytest.approx([float(sup_constant(2)) / 100] * 2)
    found.curve = Curve([together(ONE), together({0: F(-1, 8)}), together({0: F(1, 4)})])
    assert float(found._values("u", [F(0)])[0].rad()) == pytest.approx(float(sup_constant(2)) / 100 + 3 / 8)


def test_the_samples_take_the_upper_end_of_their_error(monkeypatch):
    monkeypatch.setattr(signs, "total", lambda _: arb(1, 1))
    assert prover("u", ONE)._values("u", [F(1)])[0].rad() > 2


def test_near_the_origin_the_samples_take_the_cap():
    found = prover("5 u/2", {0: gaussian_coefficient(5)}, d=5)
    near, far = (float(x.rad()) for x in found._values("u", [F(1, 10**20), F(4)]))
    assert near == pytest.approx(found.caps[field("u")]) and far == pytest.approx((32 / 15) ** 0.5 / 8 / 10**4)


def test_the_samples_reach_the_last_turning_point_and_lie_within_a_gap(monkeypatch):
    """For Q = 5 − 1/2, r²/16 = Q at r = 4√Q, and no two zeros lie within π/(2√Q)."""
    seen = []
    monkeypatch.setattr(signs, "signs_at", lambda *arguments: seen.extend(arguments))
    prover("5 u", {4: 1})._signs(["u"])
    radii, _, gap = seen
    assert (float(radii[-1]), float(gap)) == pytest.approx((4 * 4.5**0.5, np.pi / 2 / 4.5**0.5), rel=1e-3)


def test_a_radius_counts_only_if_every_component_has_a_sign_there(monkeypatch):
    found, columns = prover({"u": "u", "v": "v"}, ONE, ONE), []
    monkeypatch.setattr(signs, "signs_at", lambda radii, column, gap: columns.append(column))
    monkeypatch.setattr(found, "_values", lambda name, radii: [arb(1), arb(2) if name == "u" else arb(1, 1.5)])
    found._signs(["u", "v"])
    assert columns == [[1, 0], [1, 0]]


def test_a_sign_below_its_error_is_not_known():
    with pytest.raises(ErrorTooLarge, match="below its error bound"):
        prover("u", ONE, delta=F(1, 2)).zeros("u")


@pytest.mark.parametrize(
    ("source", "positive"),
    [("exp(-z)", True), ("r^2 exp(-z)", True), ("-exp(-z)", False), ("(30 - r) exp(-r^2/6)/10^9", False)],
)
def test_a_source_must_not_be_negative_anywhere(source, positive):
    """The last makes the solution negative far out, however small it is."""
    found = prover(f"u/2 + {source}".replace("+ -", "- "), ONE)
    assert found.positive() == ["u"] * positive
    with pytest.raises(NotProved, match="source term"):
        found.zeros("u")


def test_a_leak_is_no_source():
    found = prover("u", {0: 1}, constraints=["integral(u) = 1"])
    assert found.system.leaks and found.zeros("u").positive


@pytest.mark.parametrize(
    ("f", "components", "expected"),
    [
        ({"u": "u + v^2", "v": "v"}, (ONE, NODAL), "u"),
        ({"u": "u + v", "v": "v"}, (ONE, NODAL), ""),
        ({"u": "u/2 + v^3", "v": "v"}, (ONE, ONE), "uv"),  # v first, and then u with its help
        ({"u": "u/2 + v^3", "v": "v"}, (ONE, MINUS), ""),
        ({"u": "u/2 - v^3", "v": "v"}, (ONE, ONE), "v"),
        ({"u": "v", "v": "u"}, (ONE, ONE), "uv"),  # only together
        ({"u": "v", "v": "u"}, (ONE, NODAL), ""),
        ({"u": "2 u - v", "v": "u"}, (ONE, ONE), ""),
        ({"u": "v - exp(-z)/10^9", "v": "u"}, (ONE, ONE), ""),
        ({"u": "v + v'/10^9", "v": "u"}, (ONE, ONE), ""),
        ({"u": "v + u'/10^9", "v": "u"}, (ONE, ONE), "uv"),
        ({"u": "u - u v", "v": "v + u v"}, (MINUS, ONE), "v"),
        ({"u": "v + w'^2", "v": "u", "w": "w"}, (ONE, ONE, ONE), "uvw"),
    ],
)
def test_the_components_that_the_maximum_principle_shows_positive(f, components, expected):
    assert "".join(prover(f, *components).positive()) == expected


@pytest.mark.parametrize(
    ("f", "symmetry", "u"),
    [("u", "dipole", {(1, 0, 0): 1}), ("u", "none", ONE), ("u + u u'^2", {"vortex": 1}, {(1, 0, 0): 1})],
)
def test_signs_need_one_harmonic_and_pointwise_bounds(f, symmetry, u):
    with pytest.raises(NotProved, match="cannot be proved"):
        prover(f, u, symmetry=symmetry)


def test_a_slope_in_three_dimensions_is_bounded_at_the_origin_first():
    assert prover("3 u/2 + u'^2/10^6", {0: 1}, d=3, delta=F(1, 10**3)).caps[field("u", 1)] < 0.11
    assert prover("3 u/2", {0: 1}, d=3).caps == {}
