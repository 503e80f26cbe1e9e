"""The number of critical points is the true one, and no other can be claimed."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import arb
from ode_cases import end_of, problem, stored
from scipy.integrate import solve_ivp

import capssim
from capssim.kernel.errors import InvalidCertificate, NotProved
from capssim.kernel.shooting.critical_points import _absent_terms, _Counter, count_critical_points
from capssim.kernel.shooting.profile import Remainder
from capssim.kernel.statement.expression import R, of
from capssim.kernel.statement.system import field
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate

CONFIGS = Path(__file__).parents[3] / "configs" / "tails"
# sech and the shrinkers, which are rational, are monotone. The odd profile rises from 0, and then decays.
COUNTS = {"sech": 0, "yang_mills_shrinker": 0, "keller_segel_collapse": 0, "absorbing_odd": 1, "nls_3d": 0}


def claiming(name, count):
    return replace(stored(name), claims=replace(stored(name).claims, critical_points=count))


def enclosure(name):
    return stored(name).method.solution(stored(name)).enclosure


@pytest.mark.parametrize("name", COUNTS)
def test_only_the_true_number_of_critical_points_verifies(name):
    certificate = parse_certificate(format_certificate(claiming(name, COUNTS[name])))
    assert certificate.claims.critical_points == COUNTS[name]
    verify(certificate)
    with pytest.raises(InvalidCertificate, match=f"but the solution has {COUNTS[name]}"):
        verify(claiming(name, COUNTS[name] + 1))


def test_a_system_has_no_count_and_a_count_is_a_whole_number():
    with pytest.raises(InvalidCertificate, match="belongs to one equation"):
        verify(claiming("choquard", 0))
    document = json.loads(format_certificate(claiming("sech", 0)))
    with pytest.raises(InvalidCertificate):
        parse_certificate(json.dumps(document | {"claims": {"critical_points": "none"}}))


def test_the_theorem_states_the_count():
    assert "Q* has no zero in r > 0, and |Q*| has no critical point" in capssim.theorem(claiming("nls_3d", 0))
    assert "exactly 1 critical point in r > 0, which is nondegenerate" in capssim.theorem(claiming("absorbing_odd", 1))


def test_zeros_within_both_ends_are_counted(precise):
    counter = _Counter(enclosure("yang_mills_shrinker"))
    first, last = counter.matching.nodes[0], counter.matching.nodes[-1]
    inner, outer = of(R) ** 2 - (first / 2) ** 2, of(R) ** 2 - (2 * last) ** 2
    for formula, count in ((inner, 1), (outer, 1), (inner * outer, 2), (inner * (inner + first**2 / 8), 2)):
        assert counter.zeros(formula, formula.derivative(R)) == count


def test_a_sign_that_the_error_hides_is_refused(precise):
    """The profile less its approximate value at 0 has no known sign there."""
    counter, start = _Counter(enclosure("keller_segel_collapse")), stored("keller_segel_collapse").approximation.origin
    (name,) = counter.ode.sides
    with pytest.raises(NotProved, match="near 0"):
        counter.zeros(of(field(name)) - start.polynomials[0][0], of(field(name, 1)))


@pytest.mark.parametrize(("source", "absent"), [("1", {1}), ("1/r", set())])
def test_only_a_term_that_vanishes_is_taken_for_0(source, absent, precise):
    """Δu = u + 1/r has u′(0) = 1/2."""
    posed = problem(f"laplace(u) = u + {source}", "a", d=3, unknowns=["a"])
    assert _absent_terms(end_of(posed, "0.5", 1, [[1, 0, 0]], [Remainder(3)], [1]))["u"] == absent


def test_a_fast_tail_that_does_not_pull_the_profile_away_from_0_has_no_count(monkeypatch):
    monkeypatch.setattr("capssim.kernel.shooting.critical_points.least", lambda *_: arb(-1))
    with pytest.raises(NotProved, match="not excluded in the fast tail"):
        count_critical_points(enclosure("sech"))


def float_count(d, sigma, eps, a, kappa):
    def slope(r, state):
        q, dq = state
        rest = q - 1j * kappa * (r * dq + q / sigma) - abs(q) ** (2 * sigma) * q
        return [dq, rest / (1 - 1j * eps) - (d - 1) * dq / r]

    r = np.linspace(0.01, 10 if eps else 60, 12000)
    q, dq = solve_ivp(slope, (1e-8, r[-1]), [a + 0j, 0j], "DOP853", r, rtol=1e-12, atol=1e-14).y
    return np.count_nonzero(np.diff(np.sign((q.conj() * dq).real)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["nls_3d", "nls_3d_second", "nls_3d_third", "nls_1d", "nls_1d_eighth", "ginzburg_landau"]
)
def test_a_blow_up_profile_has_the_critical_points_of_a_float_solve(name):
    certificate = capssim.prove(CONFIGS / f"{name}.yaml")
    given = {key: float(Fraction(value)) for key, value in certificate.problem.parameters}
    a, kappa = (float(capssim.evaluate(certificate, of=text)[0]) for text in ("a", "kappa"))
    expected = float_count(certificate.problem.d, given["sigma"], given.get("eps", 0), a, kappa)
    assert certificate.claims.critical_points == expected
