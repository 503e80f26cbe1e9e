"""The norms of ū along a curve, from which a certificate says that no component is 0."""

from dataclasses import replace
from fractions import Fraction as F
from math import hypot
from types import SimpleNamespace

import pytest
from flint import arb
from support import approximation, ends

from capssim.inputs.config import request_from_mapping
from capssim.kernel.errors import NotProved
from capssim.kernel.spectral import linear_part
from capssim.kernel.spectral.panels import estimates
from capssim.kernel.spectral.panels.uniform import approx_degree
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve


@pytest.fixture(autouse=True)
def without_the_other_bounds(monkeypatch):
    monkeypatch.setattr(estimates, "UniformEstimate", lambda *_: SimpleNamespace(y=0, z1=0, details={}))


def system():
    return request_from_mapping({"equation": "custom", "d": 2, "f": {"u": "v^2", "v": "u^2"}}).problem.system


def curve(u, v):
    """The Chebyshev coefficients of u = a·ψ₀ and of v = b·ψ₁, whose eigenvalues are 1 and 2."""
    terms = [replace(approximation({0: a}), further=(approximation({1: b}),)) for a, b in zip(u, v, strict=True)]
    return Curve(terms, (0, 1))


@pytest.mark.parametrize(("v", "least", "most"), [([2, "1/4", 0], 3.5, 4.5), (["1/4", 1, 0], 0, 2.5)])
def test_the_norms_hold_all_along_a_curve(v, least, most):
    """‖Lu‖ runs from 5/2 to 7/2. The second v passes through 0."""
    found = estimates.estimate_curve(system(), curve([3, "1/2", 0], v), Settings(2, 30, "panels"))
    low, high = hypot(2.5, least), hypot(3.5, most)
    assert low - 1e-6 < found.norm[0] <= low + 1e-15 and high - 1e-15 <= found.norm[1] < high + 1e-6
    assert 2.5 - 1e-6 < found.least_norms["u"] <= 2.5 and found.least_norms["v"] <= least


def test_the_norms_take_the_far_end_of_each_ball(monkeypatch):
    monkeypatch.setattr(linear_part, "image_norm", lambda *_: arb(1, 0.5))
    low, high = ends(estimates.component_norms(system(), curve([1] * 3, [1] * 3), 30)["u"])
    assert low <= F(1, 2) - 3 and high >= F(9, 2)


def test_an_irrational_norm_is_rounded_outwards(monkeypatch):
    monkeypatch.setattr(linear_part, "image_norm", lambda *_: arb(1))
    low, high = estimates.estimate_curve(system(), curve([1], [1]), Settings(2, 30, "panels")).norm
    assert low**2 < 2 < high**2


def test_a_curve_never_has_the_one_node_that_stands_for_a_point():
    assert approx_degree(arb(0), 1.0) >= 1
    with pytest.raises(NotProved, match="not analytic"):
        approx_degree(arb.pos_inf(), 1.0)
