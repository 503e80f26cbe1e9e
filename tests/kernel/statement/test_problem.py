"""What the kernel must refuse, because a bound or the meaning of the theorem would fail, and the nearest it accepts."""

from fractions import Fraction as F

import pytest
from support import custom, radial

from capssim.kernel import limits
from capssim.kernel.errors import BadInput
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement import allowance
from capssim.kernel.statement.problem import Branch
from capssim.kernel.statement.subspaces import Symmetry

ONE, PAIR = F(1), (("a", "a^3"), ("b", "b^3"))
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
        ("u*u_x1", "u*u", 2, None, "symmetry"),
        ("-1000001*u", "-1000000*u", 2, None, "f"),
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


@pytest.mark.parametrize(
    "f",
    [
        *("u^3*2^(1/2)", "|u|^3", "u'^2", "u^2*|u|*u'", "u^(3/2)*u'", "r^2*u^3", "u^3*exp(1 - z)", "u^4/u", "u^4*u^-1"),
        *("u*sqrt(4)", "|u^2|*u", "u*exp(0) exp(0)", "u*exp(z)^(-1/2)", "u + u'^2 - u'^2", "u*1^u", "u_x1", "d*u"),
        *("(u*exp(-z))^(3/2)", "(r^2)^(1/2)*exp(-z)", "u*exp|0|"),
    ],
)
def test_what_format_1_could_not_read_is_not_plain(f):
    problem = custom(f, d=1)
    assert not problem.is_plain and not problem.suits_moments
    with pytest.raises(BadInput, match="needs the method"):
        _ = problem.right_side


@pytest.mark.parametrize(
    "f",
    [
        pytest.param("(" * 16 + "|u|abs(u)u" + ")" * 16, id="deep"),
        pytest.param("u+" * 4000 + "u", id="long"),
        pytest.param("+".join(f"{k}/7*u^63*exp(-{k}*z)" for k in range(1, 201)), id="many terms"),
        "1^(1/2)*u",
        "u*(|u|*exp(-z))^(1/2)",
    ],
)
def test_the_edges_of_format_1_stay_plain(f):
    assert custom(f, 3, ("alternating", 2, "odd")).is_plain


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
        ("u + u*u'^2", 2, VORTEX, False, False),
        ("sin(u)", 2, None, False, True),
        (PAIR, 1, None, False, False),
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
def test_the_reach_of_exact_moments(refused, accepted):
    assert family(**accepted).suits_moments
    assert family(**refused).is_plain and not family(**refused).suits_moments


def condensate(d=2, **keys):
    return Problem("gross_pitaevskii", d, Symmetry(*radial(d)), **keys)


def with_keys(f="u^3", **keys):
    return Problem("custom", 2, Symmetry("radial"), f=f, **keys)


MASSES = (("a", ONE), ("b", ONE))


def numbered(count, value):
    return tuple((f"a{i}", value) for i in range(count))


def chain(step):
    return (("a0", "pi"), *((f"a{i + 1}", step.replace("A", f"a{i}")) for i in range(15)))


@pytest.mark.parametrize(
    ("make", "key", "cause"),
    [
        (lambda: with_keys(mu=ONE), "mu", "belongs to `equation: gross_pitaevskii`"),
        (lambda: with_keys(parameters=(("pi", ONE),)), "parameters", "pi is reserved"),
        (lambda: with_keys(parameters=(("d", ONE),)), "parameters", "d is reserved"),
        (lambda: with_keys(parameters=(("u_x1", ONE),)), "parameters", "u_x1 is reserved"),
        (lambda: with_keys(parameters=(("@u", ONE),)), "parameters", "is no name"),
        (lambda: with_keys(parameters=(("s", "log(-1)"),)), "parameters", "s is not a finite"),
        (lambda: with_keys(parameters=(("s", ONE),), unknowns=(("s", ONE),)), "unknowns", "s is used twice"),
        (lambda: with_keys((("u", "u"), ("u", "u"))), "f", "u is used twice"),
        (lambda: condensate(g=(("a", "a"), ("a", "a"))), "g", "a is used twice"),
        (lambda: condensate(g=PAIR, mass=(("c", ONE),)), "mass", "no other name"),
        (lambda: condensate(g=PAIR, mass=(("a", ONE), ("a", ONE))), "mass", "at most once"),
        (lambda: condensate(g=PAIR, mass=(("a", "?"), ("b", ONE))), "mass", "expected a number"),
        (lambda: condensate(beta=ONE, mass=(("psi", ONE),)), "mass", "a mapping if g is one"),
        (lambda: with_keys(PAIR, further_symmetries=(Symmetry("none"),) * 2), "symmetry", "a class for each"),
        (lambda: with_keys(parameters=numbered(limits.MAX_CONSTANTS + 1, ONE)), "parameters", "at most"),
        (lambda: with_keys(parameters=(("s", "exp(1000)"),)), "parameters", "s is not a finite"),
        (lambda: with_keys(parameters=(("s", "-exp(1000)"),)), "parameters", "s is not a finite"),
        (lambda: with_keys(unknowns=(("s", ONE), ("t", "s"))), "unknowns", "unknown name 's'"),
        (lambda: with_keys(branch=Branch("s", "?", ONE)), "branch", "expected a number"),
        (lambda: with_keys(p=ONE, unknowns=(("p", ONE),)), "p", "takes no p"),
        (lambda: family(epsilon=None, unknowns=(("epsilon", ONE),)), "epsilon", "needs epsilon"),
        (lambda: family("schrodinger", omega=ONE, parameters=(("phi", ONE),)), "parameters", "phi is reserved"),
        (lambda: Problem("burgers", 1, Symmetry("odd")), "symmetry", "half line"),
        (lambda: with_keys(()), "f", "from 1 to 8 components"),
        (lambda: with_keys("s u", unknowns=(("s", ONE),)), "unknowns", r"0 constraint\(s\) and 1 unknown"),
        (lambda: with_keys(constraints=("u(0) = 1",)), "constraints", r"1 constraint\(s\) and 0 unknown"),
        (lambda: with_keys(unknowns=(("s", ONE),), constraints=("u(0) = 1",)), "unknowns", "s occurs in no"),
        (lambda: with_keys("s u", unknowns=(("s", ONE),), constraints=("u(0)",)), "constraints", "an equation"),
        (lambda: with_keys(branch=Branch("s", ONE)), "branch", "either `to` or `until`"),
        (lambda: family(p="sqrt(1/2)"), "p", "1 < p"),
        (lambda: family(p=None, branch=Branch("p", F(3), ONE)), "branch", "1 < p"),
        (lambda: condensate(mass=ONE), "beta", "either beta or g"),
        (lambda: condensate(g="", mass=ONE), "g", "at the end"),
        (lambda: condensate(beta=ONE, mass=F(0)), "mass", "positive mass"),
        (lambda: condensate(beta=ONE, mass=ONE, mu=ONE), "mu", "either mass or mu"),
        (lambda: condensate(g=PAIR, mass=ONE), "mass", "a mapping if g is one"),
        (lambda: condensate(g=PAIR, mass=MASSES, parameters=(("mass", ONE),)), "parameters", "mass is reserved"),
        (lambda: condensate(beta=ONE, mass=ONE, potential="1 + psi"), "potential", "position alone"),
        (lambda: condensate(g="psi^3", mass=ONE, potential="1 + r^2"), "potential", r"the term r\^2 .*bounded"),
        (lambda: with_keys("a15 u", parameters=chain("sin(A) + cos(A) + tanh(A)")), "parameters", "limit on size"),
        (lambda: with_keys("a15 u", parameters=chain("sin(sin(sin(A)))")), "parameters", "limit on size"),
    ],
)
def test_keys_that_state_no_problem(make, key, cause):
    with pytest.raises(BadInput, match=cause) as refusal:
        make()
    assert refusal.value.key == key


def test_a_parameter_cannot_stand_in_for_the_mass():
    problem = condensate(beta=ONE, mass=ONE, parameters=(("mass_psi", F(2)),))
    assert problem.system.constraints == condensate(beta=ONE, mass=ONE).system.constraints


def test_all_the_algebra_of_a_problem_is_capped(monkeypatch):
    monkeypatch.setattr(allowance, "MAX_ALGEBRA", 3000)
    assert custom("u x1^2 exp(-z)", 2, ("dihedral", 2)).system.sides
    with pytest.raises(BadInput, match="limit on work"):
        custom("u x1^20 x2^20 exp(-z)", 2, ("dihedral", 3))


@pytest.mark.parametrize(
    "make",
    [
        lambda: with_keys(parameters=numbered(limits.MAX_CONSTANTS, ONE)),
        lambda: with_keys(numbered(limits.MAX_COMPONENTS, "0")),
        lambda: with_keys((("u", "u^3"),)),
        lambda: with_keys((("d", "d^3"),)),
        lambda: with_keys(parameters=tuple((name, F(-(10**7))) for name in ("p", "omega", "mass", "phi", "energy"))),
        lambda: with_keys("u", constraints=("integral(u) = 1",)),
        lambda: custom("u^3", 2, ("none",)),
        lambda: custom("u^3", 3, ("vortex", 1)),
        lambda: custom("u*u'", 2),
        lambda: custom("u*u'", 1, ODD),
        lambda: family(p="3"),
        lambda: family(p=None, branch=Branch("p", "d + 1", until="p = 4")),
        lambda: family("schrodinger", omega=ONE, parameters=(("s", F(10**7)),)),
        lambda: condensate(mu=-ONE, branch=Branch("beta", ONE, F(2))),
        lambda: condensate(g="beta psi^3", mu=ONE, branch=Branch("beta", ONE, F(2))),
    ],
)
def test_problems_that_only_format_2_states(make):
    assert not make().is_plain


def test_a_mixture_gives_each_component_its_own_keys():
    problem = condensate(1, g=PAIR, mass=(("b", F(2)),), mu=(("a", F(3)),), further_symmetries=(Symmetry("odd"),))
    assert problem.given == {"mass_b": 2, "mu_a": 3} and problem.system.unknowns == ("mu_b",)
    assert [own.odd for own in problem.classes.values()] == [False, True] and not problem.subspace.odd


def test_a_kink_needs_every_component_even():
    keys = {"f": (("a", "r a^3"), ("b", "b^3"))}
    assert Problem("custom", 1, Symmetry("even"), **keys).has_kink
    assert not Problem("custom", 1, Symmetry("even"), **keys, further_symmetries=(Symmetry("odd"),)).has_kink


def test_a_family_may_have_a_linear_term_past_the_limit_on_f():
    assert family(p=1 + F(1, 10**7)).right_side.shift == 10**7
    assert Problem("burgers", 1, Symmetry("even")).right_side.drift


def test_a_component_named_d_hides_the_dimension_and_a_branch_names_its_parameter():
    problem = with_keys((("d", "s d"),), branch=Branch("s", ONE, F(2)))
    assert "d" not in problem.constants and problem.system.parameter == "s"
