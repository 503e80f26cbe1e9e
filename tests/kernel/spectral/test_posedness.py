"""What cannot work is named with its cause, and what is met in the literature passes."""

from fractions import Fraction as F

import pytest
from support import approximation, custom

from capssim.kernel.errors import BadInput, NotProved, Unsupported
from capssim.kernel.spectral.posedness import _require_form
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.theorems.certificate import estimate

NONE = ("none",)


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        ("log(u)", "not defined where u = 0"),
        ("1/u", "not defined where u = 0"),
        ("u^(1/2)", "differentiable at u = 0"),
        ("|grad u|", "differentiable at u = 0"),
        ("u |grad u|", "differentiable at u = 0"),
        ("u^5/(u^2 + u^4)", "not defined where u = 0"),
        ("u log|u|", "differentiable at u = 0"),
        ("u/(1 - r^2)", "divisor that may vanish"),
        ("u/r", "divisor that may vanish"),
        ("u^3 log(9 - r)", "may be undefined"),
        ("log(-2) u^3", "finite real number"),
        ("r^2 u", "a linear one a bounded weight"),
        ("exp(2z) u^3", "leaves L²"),
        ("exp(u)", "give it a Gaussian weight"),
        ("exp(-z/2)", "give it a Gaussian weight"),
    ],
)
def test_a_term_that_cannot_work_is_named(term, cause):
    with pytest.raises(BadInput) as refusal:
        custom(f"sin(u) + {term} + u^3")
    assert str(refusal.value).startswith(f"the term {term} ") and cause in str(refusal.value)


def test_terms_that_cancel_are_not_blamed():
    with pytest.raises(BadInput, match=r"the term exp\(-z/4\) leaves"):
        custom("exp(u) - 1 + exp(-z/4)")


@pytest.mark.parametrize(
    "f",
    [
        *("exp(u) - 1", "log(1 + u)", "u/(1 + u^2)", "u^2 log|u|", "(1 + u)^(3/2) - 1", "cos(u)^(3/2) - 1", "2^u - 1"),
        *("exp(-(x - 1)^2)", "u/cosh(x)^2", "x u/cosh(x - 1)", "tanh(x) u", "x^2 u/(1 + x^2)", "u/(1 + (x - 1)^2)"),
        *("|u'|^(4/3)", "|u'|^sqrt(2)", "sqrt(1 + u'^2) - 1", "cosh(x) u^3", "log(1 + x^2) u^3", "u/(1 + exp(r - 3))"),
        (("u", "(u^2 + v^2)^(3/2) u"), ("v", "u v/(1 + u^2)")),
        (("u", "sqrt(u^2 + v^2) u"), ("v", "|v| v'")),
    ],
)
def test_terms_from_the_literature(f):
    problem = custom(f, 1, NONE)
    problem.require_supported()
    assert problem.system.is_ordinary and not problem.is_plain


@pytest.mark.parametrize(
    ("refused", "accepted", "d", "symmetry", "cause"),
    [
        ("u_x1^3", "u^3 u_x1 u_x2", 2, NONE, "quadratic in the gradient"),
        ("u |grad u|^4", "u |grad u|^2", 2, ("vortex", 1), "quadratic in the gradient"),
        ("u |grad u|^(3/2)", "sin(u)", 2, ("vortex", 1), "quadratic in the gradient"),
        ("sin(u)", "sin(r) u^3", 2, NONE, "many harmonics"),
        ("|u|u", "u u_x1", 2, ("alternating", 1), "many harmonics"),
        ("|x1| exp(-z)", "exp(-(x1 - 1)^2 - x2^2)", 2, NONE, "many harmonics"),
        ("|grad u|^3", "|grad u|^2.9 + exp(u) - 1", 3, None, "d/(d-2) = 3"),
        ("sinh(u)", "u^64 + sin(u)", 4, None, "every power of u"),
        ("u^5", "u^4.9 + u^2 log|u|", 5, None, "d/(d-4) = 5"),
    ],
)
def test_the_reach_of_the_method(refused, accepted, d, symmetry, cause):
    custom(accepted, d, symmetry).require_supported()
    with pytest.raises(Unsupported) as refusal:
        custom(f"u/2 + {refused}", d, symmetry).require_supported()
    assert str(refusal.value).startswith(f"the term {refused} ") and cause in str(refusal.value)


@pytest.mark.parametrize("term", ["u u'^4", "sin(u) u'^2"])
def test_one_vortex_and_one_term_are_enough_to_ask_for_a_quadratic_gradient(term):
    keys = {"f": (("u", term), ("v", "v")), "further_symmetries": (Symmetry("radial"),)}
    with pytest.raises(Unsupported, match="quadratic in the gradient"):
        _require_form(Problem("custom", 2, Symmetry("vortex", 1), **keys).system)


@pytest.mark.parametrize(
    ("f", "d"),
    [
        ("u^(1/2)", 2),
        ("u/r", 2),
        ("u^3 log(900 - r)", 2),
        ("r^2 u", 2),
        ("exp(-z/2)", 2),
        ("|grad u|^3", 3),
        ("u^5", 5),
    ],
)
def test_without_the_early_refusal_there_is_still_no_bound(monkeypatch, f, d):
    """This is why those checks are not mutated."""
    monkeypatch.setattr("capssim.kernel.spectral.problem.check_posed", lambda *_: None)
    monkeypatch.setattr("capssim.kernel.spectral.posedness._is_too_steep", lambda *_, **__: False)
    problem = custom(f, d)
    with pytest.raises((NotProved, ZeroDivisionError)):
        estimate(problem, approximation({0: F(1, 8)}, 2), Settings(2, 20, "panels")).variation(F(1, 1000))
