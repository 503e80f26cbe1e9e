from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from flint import arb, arb_poly
from scipy.special import roots_genlaguerre
from support import agrees, ends, floats, to_mpf

from capssim.kernel.arithmetic.balls import ball
from capssim.kernel.errors import NotProved
from capssim.kernel.spectral.moments import gauss
from capssim.kernel.spectral.moments.gauss import gauss_rule
from capssim.kernel.spectral.rays import gamma_moments

pytestmark = pytest.mark.usefixtures("precise")
ALPHAS = [F(-1, 2), F(0), F(1, 2), F(3)]


@pytest.fixture(autouse=True)
def no_cached_rules():
    gauss._standard_rule.cache_clear()
    yield
    gauss._standard_rule.cache_clear()


def relative_moment(rule, k, alpha, rate):
    """The rule's value for z^k e^{−rate·z}, over the exact moment."""
    found = sum(w * z**k * (-z * ball(rate)).exp() for z, w in zip(*rule, strict=True))
    return found / gamma_moments(alpha + 1 + k, rate, 1)[0]


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("degree", [0, 1, 2, 7, 12])
def test_exact_up_to_its_degree_with_no_node_to_spare(alpha, degree):
    rate = F(7, 3)
    rule = gauss_rule(degree, alpha, rate, 120)
    for k in range(degree + 1):
        assert relative_moment(rule, k, alpha, rate).contains(1)
        assert agrees(relative_moment(rule, k, alpha, rate), 1)
    assert relative_moment(rule, degree + 2, alpha, rate) < 1


def test_one_node_too_few_shows():
    assert len(gauss_rule(40, F(0), F(1), 120)[0]) == 21
    assert relative_moment(gauss_rule(38, F(0), F(1), 120), 40, F(0), F(1)) < 1


@pytest.mark.parametrize("alpha", ALPHAS)
def test_against_scipy(alpha):
    nodes, weights = map(floats, gauss_rule(59, alpha, F(1), 80))
    expected_nodes, expected_weights = roots_genlaguerre(30, float(alpha))
    assert nodes == pytest.approx(expected_nodes, rel=1e-12)
    assert weights == pytest.approx(expected_weights * np.exp(expected_nodes), rel=1e-10)


def laguerre(n, alpha, x):
    """L_n and L_{n−1}, by the recurrence, which does not cancel as the kernel's monomials do."""
    previous, current = 0, 1
    for m in range(n):
        previous, current = current, ((2 * m + 1 + alpha - x) * current - (m + alpha) * previous) / (m + 1)
    return current, previous


def test_a_thousand_nodes_against_mpmath_and_exact_moments():
    n, alpha = 1000, F(1, 2)
    nodes, weights = rule = gauss_rule(2 * n - 1, alpha, F(1), 90)
    assert len(nodes) == n
    for k in (0, 1, 777, 2 * n - 1):
        assert relative_moment(rule, k, alpha, F(1)).contains(1)
        assert agrees(relative_moment(rule, k, alpha, F(1)), 1, 1e-15)
    with mpmath.workdps(120):
        for i in (0, 400, n - 1):
            (left, below), (right, _) = (laguerre(n, 0.5, to_mpf(end)) for end in ends(nodes[i]))
            assert left * right < 0
            x = to_mpf(ends(nodes[i])[0])
            weight = mpmath.gamma(n + 1.5) * x / (mpmath.factorial(n) * ((n + 0.5) * below) ** 2)
            assert agrees(weights[i], weight * mpmath.exp(x), 1e-15)


@pytest.mark.parametrize("error", [-1e-3, 1e-3])
@pytest.mark.parametrize("alpha", [F(1, 2), F(10)])
def test_poor_proposals_give_wide_balls_that_still_hold_the_rule(monkeypatch, error, alpha):
    """Newton's step falls short of an outer root from outside, so the radius needs its factor N."""
    true_nodes, true_weights = roots_genlaguerre(5, float(alpha))
    monkeypatch.setattr(gauss, "_approx_roots", lambda *_: [arb(x + error) for x in true_nodes])
    nodes, weights = gauss_rule(9, alpha, F(1), 64)
    assert all(node.contains(arb(x)) for node, x in zip(nodes, true_nodes, strict=True))
    assert all(weight.contains(arb(w)) for weight, w in zip(weights, true_weights * np.exp(true_nodes), strict=True))


@pytest.mark.parametrize("chosen", [(0, 0, 2), (0, 1, 1), (1, 0, 2)])
def test_proposals_that_miss_a_root_are_refused(monkeypatch, chosen):
    roots = roots_genlaguerre(3, 0)[0]
    monkeypatch.setattr(gauss, "_approx_roots", lambda *_: [arb(roots[i]) for i in chosen])
    with pytest.raises(NotProved, match="could not be separated"):
        gauss_rule(5, F(0), F(1), 64)


def test_a_value_lost_in_rounding_does_not_pass_for_zero(monkeypatch):
    """The roots of L₂ are 2 ± √2. This ball around it cannot be told from 0 at the proposals."""
    monkeypatch.setattr(gauss, "_approx_roots", lambda *_: [arb(0.586), arb(3.414)])
    monkeypatch.setattr(gauss, "_laguerre_polynomial", lambda *_: arb_poly([arb(2, 0.01), -4, 1]))
    nodes, _ = gauss_rule(3, F(0), F(1), 64)
    assert nodes[0].contains(2 - arb(2).sqrt())
