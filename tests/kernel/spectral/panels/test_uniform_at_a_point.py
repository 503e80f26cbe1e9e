"""How the bounds on the parts make Y, Z₁ and Ω. The parts are held against the truth in test_discretisation.py."""

from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import oracle
import pytest
from flint import arb
from general_cases import by_panels, leave_unrefined, problem_of, together

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import ErrorTooLarge, NotProved
from capssim.kernel.spectral.blocks import Border, Coupling, Linear
from capssim.kernel.spectral.panels import uniform
from capssim.kernel.spectral.panels.rows import RowBounds
from capssim.kernel.spectral.panels.uniform import UniformEstimate


def exact(values):
    return FloatBalls.exact(np.array(values, float))


def rows(equations, *constraints):
    return RowBounds(arb(equations), list(map(arb, constraints)))


def assembled(
    monkeypatch,
    residual_slacks=(0.01, 0.02, 0.03),
    linear_slacks=(0.04, 0.05, 0.06),
    changes=(1, 2, 3),
    high=0.5,
    peaks=None,
):
    """One mode and two constants, with Ã = diag(2, 4, 8). Beyond P the constraints' rows have norms 1/8 and 1/32."""
    coupling = Coupling(exact([[0]]), exact([[0.09]]), exact([[0.25]]), exact([1]), arb(0.25))
    border = Border(exact([[0, 0]]), exact([[0, 1 / 4, 0], [0, 0, 1 / 8]]), arb(0.4), [arb(1 / 8), arb(1 / 32)])
    parts = SimpleNamespace(
        at_point=None if peaks else SimpleNamespace(sigma=arb(0)),
        sample=lambda sigma: SimpleNamespace(sigma=sigma),
        derivative_peak=lambda: rows(*peaks[1]),
        residuals=SimpleNamespace(
            residual_slack=lambda _: rows(*residual_slacks),
            residual_peak=lambda: rows(*peaks[0]),
            culprit=lambda _: "it",
            centre=None,
        ),
        derivative_slack=lambda: rows(*linear_slacks),
        high_block=lambda: arb(high),
        linear=lambda _: Linear(exact([1 / 2 + 1 / 64]), [coupling], border),
        residual=lambda _: (arb(5), [arb(1)], [arb(1), arb(1) / 8]),
        derivative_change=lambda delta: [arb(x) * float(delta) for x in changes],
    )
    monkeypatch.setattr(uniform, "approx_inverse", lambda _: exact(np.diag([2, 4, 8])))
    monkeypatch.setattr(uniform, "Discretisation", lambda *_: parts)
    return UniformEstimate(SimpleNamespace(constraints=(1, 2), is_round=True), None, None, lambda _: None)


def test_the_bounds_follow_from_their_parts(monkeypatch):
    found, reach = assembled(monkeypatch), 4 / 8 + 8 / 32
    gains = np.array([2 + reach, 4, 8])
    blocks = {"Z11": 2 / 64 + reach * 0.5, "Z12": 2 * 0.5 / 4 + reach * 0.54, "Z21": 0.5, "Z22": 0.54}
    truncation = gains @ [0.04, 0.05, 0.06]
    assert found.details == pytest.approx(blocks | {"A": gains[0], "truncation": truncation})
    assert found.z1 == pytest.approx(oracle.spectral_norm(np.reshape(list(blocks.values()), (2, 2))) + truncation)
    assert found.y == pytest.approx(5 * (1 + reach) + gains @ [0.01, 0.02, 0.03])
    assert found.variation(F(1, 4)) == pytest.approx(gains @ [1, 2, 3] / 4)


def test_along_a_curve_each_bound_goes_between_the_nodes_with_its_own_peak_and_degree(monkeypatch):
    """Ã(σ) = (1 + σ/2)·diag(2, 4, 8), at the nodes σ = −1 and 1. Z²¹ and the rows' tails do not hold Ã."""
    calls, inverse = [], np.diag([2.0, 4, 8])

    def sup_between(values, peak, degree):
        calls.append((*map(float, values), float(peak), degree))
        return values[-1]

    monkeypatch.setattr(uniform, "sup_between", sup_between)
    monkeypatch.setattr(UniformEstimate, "_approx_inverses", lambda _: [exact(inverse), exact(inverse / 2)])
    monkeypatch.setattr(UniformEstimate, "_approx_nodes", lambda *_: [arb(-1), arb(1)])
    assembled(monkeypatch, peaks=[list(map(arb, own)) for own in ((1, 2, 3), (5, 7, 11))])
    gains, degree = np.array([3, 6, 12]), uniform.INVERSE_DEGREE
    z11 = [np.linalg.norm([1 - size * (1 / 2 + 1 / 64), 1 / 2, 1 / 2]) for size in (1, 3)]
    expected = [(gain / 3, gain, 0, degree) for gain in gains] + [(1 / 8, 1 / 8, 7, 0), (1 / 32, 1 / 32, 11, 0)]
    expected += [(*z11, gains @ (5, 7, 11), degree), (1 / 8, 3 / 8, gains @ (5, 7, 11), degree), (0.5, 0.5, 5, 0)]
    expected += [(*((4 + 21 * size**2) ** 0.5 for size in (0.5, 1.5)), gains @ (1, 2, 3), degree)]
    assert np.array(calls) == pytest.approx(np.array(expected))


def test_every_bound_is_the_upper_end_of_its_ball(monkeypatch):
    wide = assembled(monkeypatch, (arb(1, 1), 0, 0), (arb(1, 1), 0, 0), (arb(1, 1), 0, 0))
    top = assembled(monkeypatch, (2, 0, 0), (2, 0, 0), (2, 0, 0))
    for bound in (lambda x: x.y, lambda x: x.z1, lambda x: x.details["Z22"], lambda x: x.variation(F(1))):
        assert bound(wide) > bound(top) * (1 - F(1, 10**9))


@pytest.mark.parametrize("bad", [np.inf, np.nan])
def test_a_part_that_is_not_finite_is_refused(monkeypatch, bad):
    for keys in ({"residual_slacks": (0, 0, bad)}, {"linear_slacks": (0, bad, 0)}, {"high": bad}):
        with pytest.raises(NotProved, match="it may be undefined or unbounded"):
            assembled(monkeypatch, **keys)
    with pytest.raises(ErrorTooLarge, match="no bound holds"):
        assembled(monkeypatch, changes=(0, bad, 0)).variation(F(1))


@pytest.mark.parametrize("term", ["u^3/(1/2 - u)", "u^3 log(r)"])
def test_the_term_without_a_bound_is_named(monkeypatch, term):
    leave_unrefined(monkeypatch)
    with pytest.raises(NotProved, match="may be undefined or unbounded") as refusal:
        by_panels(problem_of(f"u/2 + {term} + u^2"), together({0: 1}), 0)
    assert f"the term {term} may" in str(refusal.value)


def test_the_stages_are_announced():
    stages = []
    problem, u = problem_of("u/2"), together({0: 1})
    UniformEstimate(problem.system, uniform.Curve([u]), uniform.Settings(0, 16, "panels"), stages.append)
    assert stages == ["quadrature", "bounds"]
