"""Sups far out, against values in mpmath."""

import mpmath as mp
import numpy as np
import pytest
from formulas import U, read, value_of

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.statement.expression import R, expr
from capssim.kernel.statement.fading import FADE, fading_parts, far_sup

pytestmark = pytest.mark.usefixtures("precise")
FIELDS = (-1, 2)


def sup(text):
    """For r ≥ 2, and for each of two values of u."""
    with np.errstate(all="ignore"):
        return far_sup(read(text), {R: Intervals.between(2, np.inf), U: Intervals.exact(FIELDS)})


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("u exp(-z)", 1.01),
        ("exp(z/2) sin(exp(-z))", 1.03),
        ("exp(z/2) sin(-u exp(-z))", 1.1),
        ("exp(z/2) (exp(u exp(-z/2)) - 1)", 1.8),
        ("exp(z/2) log(1 + exp(-z)) + 3 exp(-z)", 1.1),
        ("-exp(z/2) tanh(exp(-z)) - u", 1.1),
        ("exp(z/2) tanh(exp(-z)) - 3", 1.25),
        ("|u - 6 exp(-z)|/(u - 6 exp(-z))", 1.01),
        ("exp(z/2) |sin(exp(-z))|", 1.03),
        ("exp(z/2) sin(exp(-z)) + atan(18 exp(-z) cosh(z))", 10),  # the slope is steep only early on the path
    ],
)
def test_a_sup_lies_just_above_the_values(text, factor):
    truth = max(abs(value_of(read(text), {R: mp.mpf(r), U: u})) for r in (2, 2.5, 4, 12) for u in FIELDS)
    assert truth <= sup(text) <= factor * truth


@pytest.mark.parametrize(
    "text",
    [
        "exp(z/2) cos(exp(-z))",
        "exp(2z) sin(exp(-z))",
        "exp(z) log(exp(-z) + exp(-2z))",
        "exp(z/2) (|u - 6 exp(-z)|/(u - 6 exp(-z)) - u/|u|)",  # a jump, for one u, which no derivative shows
    ],
)
def test_what_the_mean_value_theorem_does_not_bound(text):
    assert sup(text) == np.inf


def test_only_a_decaying_gaussian_inside_a_function_fades():
    formula = read("exp(-z) sin(u + exp(z/2) + exp(-z/2)) + cos(exp(-s z))")
    path, start, _ = fading_parts(formula)
    assert path.substitute({FADE: expr(1)}.get) == formula
    assert start == read("exp(-z) sin(u + exp(z/2)) + cos(exp(-s z))")
