from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb
from panel_oracle import CHI, IMAGE, PHI, dense_rule, phi
from support import is_sharp, parsed

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.spectral.panels.tail import DIRECTIONS, Tail, far_volume, least
from capssim.kernel.statement.expression import Power, R, call, gaussian, of, raised
from capssim.kernel.statement.system import constant

SIZES = {PHI: 0.01, CHI[1]: 0.02, IMAGE: 0.04}


@pytest.fixture(autouse=True)
def quiet():
    with working_precision():
        yield


def tail(d=3, reach=4.0):
    return Tail(d, reach, SIZES, {constant("k"): Intervals.between(-1, 2)})


def far_norm(function, q, d=3, reach=4.0):
    """Of a function of t and of the largest fields that the tail allows, over their sizes."""
    t, weights = dense_rule(reach * np.geomspace(1, 80, 30))
    return (np.abs(function(t, np.exp(1 - t * t / reach**2))) ** q * 2 * t ** (d - 1) @ weights) ** (1 / q)


FORMULAS = {
    "field": (lambda: phi() - of(IMAGE), lambda t, e: 0.05 * e),
    "product": (lambda: phi() * of(CHI[1]) * of(constant("k")) * of(R) ** 2, lambda t, e: 16e-4 * (e * t) ** 2),
    "root": (lambda: raised(phi(), Power(F(1, 2))), lambda t, e: 0.1 * e**0.5),
    "source": (lambda: gaussian(F(-1, 100)) * of(DIRECTIONS[1]), lambda t, e: np.exp(-t * t / 100)),
    "sine": (lambda: gaussian(F(1, 2)) * call("sin", gaussian(F(-1, 2)) * phi()), lambda t, e: 0.01 * e),
}


@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.parametrize("name", FORMULAS)
def test_norms_hold_for_the_largest_fields(name, q):
    formula, function = FORMULAS[name]
    assert far_norm(function, q) <= tail().norm(formula(), q) <= 3000 * far_norm(function, q)


@pytest.mark.parametrize("reach", [1.0, 2.0, 5.75, 8.0, 500.0])
def test_a_field_is_within_its_range_and_falls_no_slower_than_the_rate(reach):
    own = tail(reach=reach)
    assert 1 / 4 < own.rate * reach**2 < 1
    assert 0.01 * np.e <= own.sup(phi() * gaussian(own.rate)) <= 0.0301
    assert own.sup(of(R) ** -1) == pytest.approx(1 / (2 * reach))


@pytest.mark.parametrize(("d", "q"), [(1, 1), (4, 2)])
def test_the_slowest_gaussian_attains_its_norm(d, q):
    own = tail(d)
    truth = far_norm(lambda t, _: np.exp(-float(own.rate) / 8 * t * t), q, d)
    assert float(own.norm(gaussian(-own.rate / 8), q)) == pytest.approx(truth)
    assert float(far_volume(d, 4.0, F(1, 3))) == pytest.approx(far_norm(lambda t, _: np.exp(-t * t / 3), 1, d))


def test_the_mean_value_theorem_gives_what_the_linear_terms_would():
    own, source = tail(), gaussian(F(-1, 10))
    sines = gaussian(1) * (call("sin", gaussian(-1) * phi()) + call("sin", gaussian(-1) * of(IMAGE)))
    expected = own.norm(source, 2) + own.norm(phi(), 2) + own.norm(of(IMAGE), 2)
    assert float(own.norm(sines + source, 2)) == pytest.approx(float(expected))


@pytest.mark.parametrize(
    "formula",
    [
        lambda: phi() ** 0,
        lambda: phi() * gaussian(F(1, 8)),
        lambda: phi() + of(R) ** -9,
        lambda: gaussian(-1) / phi(),
        lambda: call("log", phi()),
        lambda: of(PHI, Power(F(0), True)),  # a jump, whose formal derivative is 0
        lambda: of(PHI, Power(F(0), True)) * gaussian(F(-1, 10**6)),
    ],
)
def test_what_may_not_decay_has_no_bound(formula):
    assert tail().norm(formula(), 2) == arb.pos_inf()


def test_a_jump_on_one_ray_alone_has_no_bound():
    jump = raised(phi() + of(DIRECTIONS[0]) + 1, Power(F(0), True))
    assert tail(1).norm(jump - raised(of(DIRECTIONS[0]) + 1, Power(F(0), True)), 2) == arb.pos_inf()


def test_a_jump_is_bounded_and_directions_take_both_signs():
    assert tail().sup(of(PHI, Power(F(0), True))) == pytest.approx(1)
    assert tail(1).sup(of(DIRECTIONS[0]) ** -1) == pytest.approx(1) and tail(2).sup(of(DIRECTIONS[0]) ** -1) == np.inf
    for d, direction in ((1, 0), (2, 1), (3, 2)):
        assert [tail(d).sup(of(DIRECTIONS[direction]) + sign) for sign in (-1, 1)] == pytest.approx([2, 2])


def test_the_least_bound_takes_upper_ends_and_skips_what_is_not_finite():
    assert 3 <= least(arb.nan(), arb(1, 4), arb(2, 1), arb.neg_inf()) < 3.001
    assert least(arb.nan()) == least() == arb.pos_inf()


@pytest.mark.parametrize(
    ("source", "first_order"),
    [("sin(3 exp(-z))", 3), ("exp(2 exp(-z)) - 1", 2), ("log(1 + exp(-z)/2)", 0.5), ("sqrt(1 + 4 exp(-z)) - 1", 2)],
)
def test_a_source_that_is_small_only_by_cancellation(source, first_order):
    """Each is that multiple of e^{−z}, to first order."""
    tail = Tail(2, 4.0, {}, {})
    assert is_sharp(tail.sup(parsed(f"exp(z/2) ({source})", 2)), first_order * np.exp(-8), 1.001, noise=1e-5)


@pytest.mark.parametrize(
    "source", ["cos(exp(-z))", "log(exp(-z) + exp(-2z))", "sin(exp(-z/4))", "(1 - exp(-z))/abs(1 - 1e9 exp(-z)) - 1"]
)
def test_a_source_that_does_not_fade_enough_has_no_bound(source):
    assert Tail(2, 4.0, {}, {}).sup(parsed(f"exp(z/2) ({source})", 2)) == np.inf


def test_the_mean_value_theorem_takes_the_whole_path_both_rays_and_both_parts():
    """Here e^{−z} is at most e^{−16}, and tanh is steepest at the start of the path."""
    tail, small = Tail(1, 4.0, {}, {}), np.exp(-8)
    assert tail.sup(parsed("exp(z/2) tanh(1e8 exp(-z))")) >= np.tanh(1e8 * np.exp(-16)) / small
    assert is_sharp(tail.sup(parsed("exp(z/2) sin(exp(-z))") * (2 + of(DIRECTIONS[0]))), 3 * small, 1.001)
    for sign in "+-":  # each part is bounded alone, whatever its sign
        assert tail.sup(parsed(f"{sign}(exp(z/2) sin(exp(-z)) - exp(-z/2))")) >= 2 * small * (1 - 1e-9)
    assert tail.sup(parsed("-1 - exp(z/2) sin(exp(-z))")) >= 1 + small * (1 - 1e-9)
    assert tail.sup(parsed("exp(z/2) sin(exp(-pi z)) + exp(z/2) sin(exp(-z))")) >= small
