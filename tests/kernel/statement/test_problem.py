"""What the kernel must refuse, because a bound or the meaning of the theorem would fail, and the nearest it accepts."""

from fractions import Fraction as F

import pytest
from support import custom, radial

from capssim.kernel import limits
from capssim.kernel.errors import BadInput, Unsupported
from capssim.kernel.statement import problem as problem_module
from capssim.kernel.statement.problem import Problem
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.statement.terms import RightSide, Term

ODD, DIPOLE, VORTEX = ("odd",), ("alternating", 1), ("vortex", 1)


def family(equation="heat", d=2, symmetry=None, **changes):
    return Problem(equation, d, Symmetry(*symmetry or radial(d)), **({"p": F(3), "epsilon": -1} | changes))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"equation": "wave"}, "equation"),
        ({"p": None}, "p"),
        ({"epsilon": None}, "epsilon"),
        ({"omega": F(1)}, "omega"),
        ({"f": "u^3"}, "f"),
        ({"equation": "schrodinger"}, "omega"),
        ({"equation": "burgers", "d": 1}, "p"),
        ({"d": 0}, "d"),
        ({"d": limits.MAX_DIMENSION + 1}, "d"),
        ({"p": F(1)}, "p"),
        ({"p": F(limits.MAX_EXPONENT + 1)}, "p"),
        *[({"epsilon": epsilon}, "epsilon") for epsilon in (0, 2, -2)],
        ({"equation": "schrodinger", "omega": F(-limits.MAX_MAGNITUDE - 1)}, "omega"),
        ({"zeros": -1}, "zeros"),
        ({"zeros": limits.MAX_ZEROS + 1}, "zeros"),
        ({"zeros": 0, "symmetry": DIPOLE}, "zeros"),
        ({"equation": "burgers", "p": None, "epsilon": None}, "d"),
    ],
)
def test_bad_parameters(changes, key):
    with pytest.raises(BadInput) as refusal:
        family(**changes)
    assert refusal.value.key == key


def test_parameters_at_their_limits():
    p, omega = F(limits.MAX_EXPONENT), F(limits.MAX_MAGNITUDE)
    assert family("schrodinger", limits.MAX_DIMENSION, p=p, omega=omega, zeros=limits.MAX_ZEROS).right_side.degree == p
    assert family(d=1, p=F(101, 100), zeros=0).right_side.shift == 100


def test_a_term_with_coefficient_zero_is_left_out():
    assert len(family("schrodinger", omega=F(1)).right_side.terms) == 1


@pytest.mark.parametrize(
    ("refused", "accepted", "d", "symmetry", "key"),
    [
        ("u^(1/2)*exp(-r^2)", "u^(3/2)", 2, None, "f"),
        ("u^3*exp(r^2*101/400)", "u^3*exp(r^2/4)", 2, None, "f"),
        ("u*exp(r^2/100)", "u*exp(-r^2/100)", 2, None, "f"),
        ("u + exp(-r^2) + exp(-r^2/8)", "u + exp(-r^2*101/800)", 2, None, "f"),
        ("u*u'", "u*u", 2, None, "d"),
        ("u^2*u'", "u^3", 1, ODD, "symmetry"),
        ("u + u^2", "u + u*|u|", 1, ODD, "symmetry"),
        ("u + u^4", "u + u^5", 2, DIPOLE, "symmetry"),
        ("u + u^2", "u + u^3", 2, VORTEX, "symmetry"),
        ("u + exp(-r^2)", "u + x*exp(-r^2)", 1, ODD, "symmetry"),
        ("u + x*exp(-r^2)", "u' + x*exp(-r^2)", 1, None, "symmetry"),
        ("u + r*exp(-r^2)", "u", 2, VORTEX, "symmetry"),
        ("u + exp(-r^2)", "u", 3, ("axial", None, "odd"), "symmetry"),
    ],
)
def test_f_must_map_the_class_into_its_own_part_of_l2(refused, accepted, d, symmetry, key):
    assert custom(accepted, d, symmetry).right_side.terms
    with pytest.raises(BadInput) as refusal:
        custom(refused, d, symmetry)
    assert refusal.value.key == key


@pytest.mark.parametrize("term", [Term(F(1), F(-1), F(-9), slopes=2), Term(F(1), F(3, 2), slopes=1, absolute=True)])
def test_terms_that_the_parser_never_makes_are_refused_too(monkeypatch, term):
    monkeypatch.setattr(problem_module, "parse_formula", lambda *_: RightSide((term,)))
    with pytest.raises(BadInput, match="a power of u"):
        custom("u", d=1)


@pytest.mark.parametrize(
    ("f", "d", "symmetry", "kink", "countable"),
    [
        ("u + u^3", 1, None, False, True),
        ("u + u*u'", 1, None, True, True),
        ("u + u'", 1, None, True, False),
        ("u + exp(-r^2) + r*exp(-r^2)", 1, None, True, False),
        ("u + r^2*exp(-r^2)", 1, None, False, False),
        ("u + r*exp(-r^2)", 2, None, False, False),
        ("u + x*exp(-r^2)", 1, ODD, False, False),
        ("u + u^3", 2, VORTEX, False, True),
        ("u + u^3", 2, ("dihedral", 2), False, False),
    ],
)
def test_kinks_and_countable_zeros(f, d, symmetry, kink, countable):
    problem = custom(f, d, symmetry)
    assert (problem.has_kink, problem.has_countable_zeros) == (kink, countable)


@pytest.mark.parametrize(
    ("refused", "accepted"),
    [
        ({"d": 4, "p": F(201, 100)}, {"d": 4, "p": F(2)}),
        ({"d": 5, "p": F(17, 10)}, {"d": 5, "p": F(5, 3)}),
        ({"d": 4, "p": F(5)}, {"d": 3, "p": F(5)}),
        ({"p": F(2), "zeros": 1}, {"p": F(3), "zeros": 1}),
        ({"p": F(5, 3), "symmetry": VORTEX}, {"p": F(5, 3), "zeros": 0}),
        ({"p": F(2), "symmetry": ("dihedral", 1)}, {"p": F(3), "symmetry": ("dihedral", 1)}),
    ],
)
def test_the_reach_of_the_method(refused, accepted):
    family(**accepted).require_supported()
    with pytest.raises(Unsupported):
        family(**refused).require_supported()
