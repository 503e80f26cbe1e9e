"""The second derivative of a curve of solutions, on branches that are known exactly."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import parabola
import pytest
from support import is_sharp

from capssim.kernel.spectral.panels import folds
from capssim.kernel.spectral.panels.discretisation import Residuals, weights_of
from capssim.kernel.spectral.panels.tangent import _sizes_near, curvature_error
from capssim.kernel.theorems.branch import Family

pytestmark = pytest.mark.usefixtures("precise")
SMALL, TINY, HALF_WIDTH = F(1, 10**5), F(1, 10**12), F(1, 4)
# In each, u = s·e^{−z}, c = s and k = s³.
CUBICS = {
    "by a constraint": {"constraints": ("k = u(0)^3",)},
    "by an integral": {"constraints": ("k = 3 integral(u^3)/(4 pi)",)},
    "by the equation": {"f": "u/2 + c exp(-z)/2 - u^3/20 + k exp(-3z)/20", "constraints": ("c = u(0)",)},
}


def error(estimates, start, end, delta=TINY, growth=F(0)):
    return curvature_error(estimates.uniform, estimates.bounds.z1, growth, delta, start, end)


@cache
def cubic(name, **changes):
    """For s from 3/4 to 5/4."""
    family, h = Family(replace(parabola.problem(), **CUBICS[name] | changes), "u(0)"), HALF_WIDTH
    heights, cubes = (1, h, 0, 0), (1 + 3 * h**2 / 2, 3 * h + 3 * h**3 / 4, 3 * h**2 / 2, h**3 / 4)
    terms = [parabola.term(s, s, k) for s, k in zip(heights, cubes, strict=True)]
    return family.estimate(family.curve(1 - h, 1 + h, terms), parabola.SETTINGS)


@pytest.mark.parametrize(("wobble", "bend", "size"), [(SMALL, 0, 2 * SMALL), (0, SMALL, SMALL / 2)])
def test_the_error_of_the_second_derivative_lies_above_the_true_one(wobble, bend, size):
    """T₃″ is 12 at σ = 1/2. The second mode has the eigenvalue 2, and k the weight 1/2."""
    found = error(parabola.estimates_of("0.8", "1.3", wobble, bend), F(1, 2), F(1, 2) + TINY)
    assert is_sharp(found, float(12 * size), 100)


@pytest.mark.parametrize("name", CUBICS)
def test_it_holds_across_the_window(name):
    """k″ = 6s·h² changes by 6h³ for each unit of σ."""
    half = F(1, 100)
    assert is_sharp(error(cubic(name), -half, half), float(6 * HALF_WIDTH**3 * half / 2), 3000)


def test_it_holds_for_a_solution_as_far_off_as_delta():
    """A change of u(0) by δ changes k″ by 6δh²."""
    assert error(cubic("by a constraint"), -TINY, TINY, F(1, 100)) > float(6 * HALF_WIDTH**2 / 100 / 2)


def test_it_holds_for_a_tangent_as_far_off_as_its_error():
    """The growth of DT leaves the tangent about this uncertain, and k″ = 6u(0)·u′(0)²."""
    doubt = F(1, 100) * HALF_WIDTH
    assert error(cubic("by a constraint"), -TINY, TINY, growth=F(1, 100)) > float(12 * HALF_WIDTH * doubt / 2)


def sizes_near(u, radius):
    """Of the parabola's own equations, about a ū for s = 1."""
    family = Family(parabola.problem(), "u(0)")
    weights = weights_of(family.system, parabola.SETTINGS)
    return _sizes_near(Residuals(family.system, family.curve(F(1), F(1), [u]), weights, 30, [], None), radius)


def test_the_sizes_near_a_solution_are_above_those_at_the_edge_of_the_ball():
    """c may move by half the radius, which adds over a quarter of it to f; k by twice the radius."""
    equations, for_k, _ = sizes_near(parabola.term(1, 1, 1), SMALL)
    assert is_sharp(equations, float(SMALL / 4), 10) and is_sharp(for_k, float(2 * SMALL), 4)


def test_the_sizes_hold_the_residual_at_the_centre():
    """L − f′(u) is at least 2 − 1/2 on the second mode."""
    assert is_sharp(sizes_near(parabola.term(1, 1, 1, second=SMALL), TINY)[0], float(3 * SMALL / 2), 1.2)


def test_the_residual_is_divided_by_the_margin_of_contraction(monkeypatch):
    monkeypatch.setattr("capssim.kernel.spectral.panels.tangent._sizes_near", lambda *_: [1, 0, 0])
    found = parabola.estimates_of("0.8", "1.3").uniform
    bound = curvature_error(found, F(1, 2), F(1, 4), TINY, -TINY, TINY)
    assert float(bound) == pytest.approx(4 * float(found.gains.equations))


@pytest.mark.parametrize(
    ("changes", "delta"),
    [
        ({"f": "u/2 + c exp(-z)/2 + (c^2 exp(-2z) - |u| u)/20"}, TINY),
        ({"constraints": ("k = u(0)^3 + |c - 2| (c - 2)/10^9",)}, F(3)),
    ],
)
def test_there_is_no_bound_where_the_second_derivative_of_the_problem_may_jump(changes, delta):
    assert not error(cubic("by a constraint", **changes), -TINY, TINY, delta).is_finite()


@pytest.mark.parametrize(("share", "is_single"), [(F(9, 10), True), (F(11, 10), False)])
def test_a_fold_is_single_only_if_its_curvature_exceeds_the_error(share, is_single, monkeypatch):
    """k″ = −2h² = −1/8, and k has the weight 1/2."""
    monkeypatch.setattr(folds, "curvature_error", lambda *_: folds.ball(share / 16))
    segment = parabola.segment("0.8", "1.3")
    (fold,) = folds.counted(parabola.estimates_of("0.8", "1.3"), segment.bounds, segment.delta_min, segment.folds)
    assert fold.is_single == is_single
