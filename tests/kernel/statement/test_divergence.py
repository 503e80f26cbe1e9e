"""The verdict on a formula, against its integral for some fields."""

import numpy as np
import pytest
from formulas import read

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.statement.divergence import _is_continuous, is_divergence
from capssim.kernel.statement.evaluation import Ranges
from capssim.kernel.statement.expression import R, Symbol
from capssim.kernel.statement.subspaces import Symmetry, subspace_of


def integral(formula, d):
    """By the midpoint rule, for two shifted Gaussians."""
    count = {1: 2000, 2: 60}[d]
    x = np.meshgrid(*[(np.arange(count) + 0.5) * 12 / count - 6] * d)
    values = {R: np.sqrt(sum(t * t for t in x))} | {Symbol("x", axis=i): t for i, t in enumerate(x, 1)}
    for name, centre in (("u", (0.4, -0.3)), ("v", (-0.5, 0.1))):
        values[Symbol("field", name)] = bump = 2 * np.exp(-sum((t - c) ** 2 for t, c in zip(x, centre, strict=False)))
        values |= {Symbol("field", name, i + 1): -2 * (t - centre[i]) * bump for i, t in enumerate(x)}
    with np.errstate(all="ignore"):
        return Ranges({atom: Intervals.exact(v) for atom, v in values.items()})(formula).low.sum() * (12 / count) ** d


def verdict(formula, d):
    names = {"u", *(symbol.name for symbol in formula.symbols("field"))}
    return is_divergence(formula, d, dict.fromkeys(sorted(names), subspace_of(Symmetry("none"), d)))


@pytest.mark.parametrize(
    ("text", "d", "truth"),
    [
        ("u u'", 1, True),
        ("|u|^sqrt(2) u' + cos(u) u'", 1, True),
        ("u^2 + 2 x u u'", 1, True),
        ("(u' - x u/2) exp(-z) + x exp(-z)", 1, True),
        ("u v' + v u'", 1, True),
        ("u v'", 1, False),
        ("u u' + sin(x) exp(-z)", 1, True),
        ("tanh(|u - v - 1|/(u - v - 1)) + tanh(1)", 1, False),
        ("x^2 exp(-z) (|u - exp(-z)|/(u - exp(-z)) + 1)", 1, False),
        ("|u' - u - 1/2|/(u' - u - 1/2) + 1", 1, False),
        ("|u - v - 1|/(u - v - 1) + 1", 1, False),
        ("u u' + x/r*u'", 1, False),
        ("|x - 1|/(x - 1)*u'", 1, False),
        ("sqrt(2) (u v' + v u')", 1, True),
        ("u u' + x exp(-z) + x^3 exp(-z)", 1, True),
        ("u^2 + x u u'", 1, False),
        ("u u' + exp(-z)", 1, False),
        ("u'^2", 1, False),
        ("x/r*u'", 1, False),
        ("|u' - 1|/(u' - 1) + 1", 1, False),
        ("exp(-z)*(|u - exp(-z)|/(u - exp(-z)) + 1)", 1, False),
        ("u u_x1 - u^2 u_x2 + x2 exp(-z)", 2, True),
        ("2u^2 + 2r u u'", 2, True),
        ("r^2 u_x2 + 2 x2 u", 2, True),
        ("x1 u_x2 - x2 u_x1", 2, True),
        ("u u'", 2, False),
        ("(u_x1 - u_x2)^2 + v v_x1", 2, False),
        ("u'/r", 2, False),  # a point mass at 0
        ("x1/|x1|*u_x1", 2, False),
        ("u u_x1 + v u_x2", 2, False),
    ],
)
def test_divergences(text, d, truth):
    formula = read(text, d)
    assert verdict(formula, d) == truth
    assert (abs(integral(formula, d)) < 1e-6) == truth


def test_a_closed_form_with_a_pole_is_no_divergence():
    """Its integral is 2π times a winding number."""
    assert not verdict(read("((u - 1) v' - v u')/((u - 1)^2 + v^2)"), 1)


def test_beyond_three_dimensions_the_gradient_is_radial_and_no_flux_is_read():
    assert not is_divergence(read("u u'", 4), 4, {"u": subspace_of(Symmetry("radial"), 4)})
    assert is_divergence(read("0", 4), 4, {"u": subspace_of(Symmetry("radial"), 4)})


@pytest.mark.parametrize("d", [2, 3])
def test_a_flux_may_be_bounded_at_the_origin_and_no_worse(d):
    assert verdict(read("u_x1 x2/r - u_x2 x1/r", d), d)
    assert not verdict(read("u_x1 x2/r^2 - u_x2 x1/r^2", d), d)
    assert verdict(read(f"u u_x{d} + x{d} exp(-z)", d), d)


@pytest.mark.parametrize("text", ["u/|u|", "1/u", "log|u|", "r^s", "log(r)"])
def test_what_may_jump_or_blow_up_is_not_continuous(text):
    (monomial,) = read(text, 2)
    assert not _is_continuous(monomial, 2, is_scalar=False)
