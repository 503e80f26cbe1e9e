from dataclasses import replace
from fractions import Fraction as F

import pytest
from support import approximation, custom

from capssim.kernel import limits
from capssim.kernel.errors import BadInput
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.approximation import Approximation, Mode, check_harmonic
from capssim.kernel.statement.subspaces import Harmonic, Symmetry

TOP = limits.MAX_N + limits.MAX_FREQUENCY


@pytest.mark.parametrize(
    ("refused", "accepted"),
    [
        ({"scale": F(1, limits.MAX_SCALE + 1)}, {"scale": F(1, limits.MAX_SCALE)}),
        ({"scale": limits.MAX_SCALE + 1}, {"scale": limits.MAX_SCALE}),
        ({"power": 0}, {"power": 1}),
        ({"power": limits.MAX_POWER + 1}, {"power": limits.MAX_POWER}),
        ({"coefficients": {}}, {}),
        ({"coefficients": {0: 1, -1: 1}}, {}),
        ({"coefficients": {(2, -3, 0): 1}}, {"coefficients": {(2, -2, 0): 1}}),
        ({"coefficients": {(-2, 0, 3): 1}}, {}),
        ({"coefficients": {(6, 0, TOP - 2): 1}}, {"coefficients": {(7, 0, TOP - 3): 1}}),
    ],
)
def test_ranges(refused, accepted):
    assert approximation(**{"coefficients": {0: 1}} | accepted).coefficients
    with pytest.raises(BadInput):
        approximation(**{"coefficients": {0: 1}} | refused)


def test_the_number_of_modes_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_MODES", 2)
    assert approximation({0: 1, 1: 1}).degree == 2
    with pytest.raises(BadInput):
        approximation({0: 1, 1: 1, 2: 1})


def test_degree_and_defaults():
    found = Approximation({Mode(1, 0, 4): F(1), Mode(5, 0, 3): F(1), Mode(7, 0, 0): F(1)})
    assert (found.degree, found.scale, found.power) == (11, 1, 1)


@pytest.mark.parametrize(
    ("f", "d", "symmetry", "inside", "outside"),
    [
        ("u^3", 2, None, (0, 0, 1), (3, 0, 0)),
        ("u^3", 1, None, (0, 0, 1), (3, 0, 0)),
        ("u^3", 1, ("odd",), (1, 0, 1), (3, 0, 0)),
        ("u*u'", 1, None, (3, 0, 1), (1, 0, 0)),
        ("u*u'", 1, None, (0, 0, 1), (3, 1, 0)),
        ("u^3", 2, ("alternating", 1), (3, 0, 0), (2, 0, 0)),
        ("u^3", 2, ("dihedral", 2), (2, 0, 0), (2, 1, 0)),
        ("u^3", 3, ("alternating", 1, "odd"), (4, 3, 0), (4, 2, 0)),
        ("u^3", 3, ("alternating", 1, "odd"), (2, 1, 0), (2, 3, 0)),
    ],
)
def test_modes_outside_the_class_or_the_boundary_condition(f, d, symmetry, inside, outside):
    problem = custom(f, d, symmetry)
    approximation({inside: 1}).check_fits(problem)
    with pytest.raises(BadInput, match="outside"):
        approximation({inside: 1, outside: 1}).check_fits(problem)


def test_a_power_needs_a_radial_profile():
    with pytest.raises(BadInput, match="radial"):
        approximation({(1, 0, 0): 1}, power=2).check_fits(custom("u^3", 1, ("odd",)))


@pytest.mark.parametrize(("p", "fitting"), [("5/3", [3, 6]), ("3/2", [4, 8]), ("4/3", [6]), ("2", range(1, 9))])
def test_a_fractional_term_must_be_a_polynomial_whatever_the_sign(p, fitting):
    for k in range(1, 9):
        if k in fitting:
            approximation({0: 1}, power=k).check_fits(custom(f"u^({p})"))
        else:
            with pytest.raises(BadInput, match="even integer"):
                approximation({0: 1}, power=k).check_fits(custom(f"u^({p})"))


@pytest.mark.parametrize(
    ("f", "k", "exponents"),
    [("u^2 + u^3", 1, set()), ("|u|*u + u^3*|u|", 3, {2, 4}), ("|u|*u", 2, set()), ("u^(5/3)", 3, set())],
)
def test_positivity_is_needed_where_u_to_the_p_stands_in_for_the_signed_power(f, k, exponents):
    assert approximation({0: 1}, power=k).exponents_needing_positivity(custom(f)) == exponents


def test_each_component_lies_in_its_own_class():
    problem = Problem("custom", 1, Symmetry("even"), f=(("u", "u"), ("v", "v")), further_symmetries=(Symmetry("odd"),))
    even, odd = approximation({0: 1}), approximation({(1, 0, 0): 1})
    both = replace(even, further=(odd,))
    both.check_lies_in(problem, 0)
    assert both.components == [even, odd]
    for wrong, cause in (
        (even, "2 components"),
        (replace(both, constants=(F(1),)), "0 constants"),
        (replace(even, further=(even,)), "outside"),
        (replace(both, power=2), "radial"),
    ):
        with pytest.raises(BadInput, match=cause):
            wrong.check_lies_in(problem, 0)
    with pytest.raises(BadInput, match="outside"):
        check_harmonic(Harmonic(1), problem)
