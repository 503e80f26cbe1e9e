"""Systems and quantities in the kernel's variables, against the user's equation for functions known in closed form."""

from fractions import Fraction as F

import mpmath as mp
import pytest
from formulas import read, value_of
from support import custom, radial

from capssim.kernel.errors import BadInput, Unsupported
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.expression import Integral, R, Symbol, Value, gaussian, of
from capssim.kernel.statement.families import vocabulary
from capssim.kernel.statement.problem import Branch
from capssim.kernel.statement.reading import ARC
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.statement.system import constant, field, functionals

MU = constant("mu")


def condensate(d, symmetry=None, **keys):
    return Problem("gross_pitaevskii", d, Symmetry(*symmetry or radial(d)), **({"mass": F(2)} | keys))


def on_axis(phi, r, name="u", winding=0):
    """The kernel's atoms for a function of r."""
    slope = mp.diff(phi, r) - r * phi(r) / 4
    return {R: r, field(name): phi(r), field(name, 1): slope, field(name, 2): winding * phi(r) / r}


def enclosed(quantity, phi, d, name="u", winding=0):
    """The value of a quantity, by quadrature in the kernel's variables."""
    area, at = 2 * mp.pi ** (d / 2) / mp.gamma(d / 2), {}
    for atom in functionals([quantity]):
        if isinstance(atom, Value):
            at[atom] = phi(mp.norm([float(x) for x in atom.point]))
        else:

            def density(r, integrand=atom.integrand):
                return value_of(integrand, on_axis(phi, r, name, winding)) * r ** (d - 1)

            at[atom] = area * mp.quad(density, [0, 4, 16], method="gauss-legendre", maxdegree=4)
    return float(value_of(quantity, at))


def laplacian(function, r, d):
    return mp.diff(function, r, 2) + (d - 1) / r * mp.diff(function, r)


def bump(r):
    return (1 + r * r) * mp.exp(-r * r / 2)


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_the_residual_of_a_condensate_is_half_the_physical_one(d):
    system = condensate(d, g="3 psi^3 + exp(-z) psi'", potential="cos(r)").system
    y, mu = mp.mpf(0.7), 1.3
    rest = (y * y / 2 + mp.cos(y) - mu + 3 * bump(y) ** 2) * bump(y) + mp.exp(-y * y / 4) * mp.diff(bump, y)

    def phi(r):
        return bump(r / 2)

    image = -laplacian(phi, 2 * y, d) + (y * y / 4 + d / 4) * phi(2 * y)
    residual = image - value_of(system.sides["psi"], on_axis(phi, 2 * y, "psi") | {MU: mu})
    assert float(2 * residual) == pytest.approx(float(rest - laplacian(bump, y, d) / 2))
    assert system.unknowns == ("mu",)


@pytest.mark.parametrize("d", [1, 2, 3, 5])
@pytest.mark.parametrize(
    ("keys", "f"),
    [
        ({"f": "sin(u) + r u' u + |grad u|^(3/2)"}, lambda u, s, r, d: mp.sin(u) + r * s * u + abs(s) ** 1.5),
        ({"equation": "heat", "p": "sqrt(5)", "epsilon": 1}, lambda u, s, r, d: u / (5**0.5 - 1) + abs(u) ** 5**0.5),
        (
            {"equation": "schrodinger", "p": F(3), "epsilon": -1, "omega": "pi"},
            lambda u, s, r, d: (d / 4 - mp.pi / 2) * u - mp.exp(r * r / 4) * u**3 / 2,
        ),
    ],
)
def test_a_side_is_f_times_half_a_gaussian(keys, f, d):
    problem = Problem(**({"equation": "custom", "d": d, "symmetry": Symmetry(*radial(d))} | keys))
    r = mp.mpf(0.7)
    side = value_of(problem.system.sides["u"], on_axis(lambda t: -bump(t) * mp.exp(t * t / 8), r))
    assert float(side) == pytest.approx(float(mp.exp(r * r / 8) * f(-bump(r), -mp.diff(bump, r), r, d)))


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_the_quantities_of_a_gaussian_condensate(d):
    """For ψ = exp(−|x|²/2)."""
    reading, mass = condensate(d, g="6 psi^3 + 5|psi| psi", potential="exp(-r^2)").reading, mp.pi ** (d / 2)
    truths = {
        "energy": mass * (d / 2 + 2 ** (-d / 2) + 3 * 2 ** (-d / 2) + 10 / 3 * 1.5 ** (-d / 2)),
        "rms^2*mass": mass * d / 2,
        "psi(1) + mass": mp.exp(-0.5) + 2,
    }
    for text, truth in truths.items():
        found = enclosed(reading.quantity(text), lambda r: mp.exp(-r * r / 8), d, "psi")
        assert found == pytest.approx(float(truth), rel=1e-7)
    (constraint,) = reading.system.constraints
    assert enclosed(constraint, lambda r: mp.exp(-r * r / 8), d, "psi") == pytest.approx(float(mass - 2))


def test_the_energy_of_a_linear_vortex_is_its_eigenvalue_times_its_mass():
    reading = condensate(2, ("vortex", 3), beta=F(0)).reading
    found = enclosed(reading.quantity("energy/integral(psi^2)"), lambda r: r**3 * mp.exp(-r * r / 8), 2, "psi", 3)
    assert found == pytest.approx(4)


def test_a_mixture_has_an_energy_only_if_its_forces_are_a_gradient():
    masses = (("a", F(1)), ("b", F(2)))
    reading = condensate(2, g=(("a", "3 a b^2"), ("b", "3 a^2 b + b^3")), mass=masses).reading
    density = "(|grad a|^2 + |grad b|^2 + r^2 a^2 + r^2 b^2)/2 + 3 a^2 b^2 + b^4/2"
    assert reading.quantity("energy") == reading.quantity(f"integral({density})")
    assert reading.quantity("mass - mass_b") == reading.quantity("1")
    for other in (condensate(2, g=(("a", "a b^2"), ("b", "2 a^2 b")), mass=masses), condensate(2, g="sin(psi^3)")):
        with pytest.raises(BadInput, match="no energy is known"):
            other.reading.quantity("energy")


@pytest.mark.parametrize(
    ("d", "text", "truth"),
    [
        (1, "integral((1 + x)^2 u)", 1.5),
        (2, "integral((x1^2 + x1 + 3 x1^2 x2^2) u)", 0.5 + 0.75),
        (1, "integral(exp(x) u)", 1.2840254167),
        (2, "integral(x1^2 u + x1^2 r^2 u)", 1.5),
        (2, "integral(x1 u_x1 + x2 u_x1)", -1),
        (3, "integral(x3^4 |u| + x1 x2 u)", 0.75),
        (3, "integral(x1^2 x2^2 x3^2 u)", 0.125),
        (3, "u(1, 2, 2) exp(9) integral(u)", 1),
    ],
)
def test_means_over_directions(d, text, truth):
    """Moments of u = exp(−|x|²), over its mass."""
    quantity = custom("u^3", d).reading.quantity(f"({text})/integral(u)")
    assert enclosed(quantity, lambda r: mp.exp(-7 * r * r / 8), d) == pytest.approx(truth, rel=1e-7)


@pytest.mark.parametrize(
    ("d", "symmetry", "text"), [(1, None, "x"), (1, ("odd",), "1/u"), (2, None, "x1"), (3, None, "x1^2 - x2^2")]
)
def test_a_divergent_integral_is_not_cancelled_by_symmetry(d, symmetry, text):
    assert functionals([custom("u^3", d, symmetry).reading.quantity(f"integral({text})")])


def test_only_an_invariant_integrand_may_use_a_fundamental_domain():
    reading = custom("u^3", 2, ("alternating", 1)).reading
    for text, symmetric in (("x1 u", True), ("u^2", True), ("u", False), ("x2 u", False)):
        (atom,) = functionals([reading.quantity(f"integral({text})")])
        assert isinstance(atom, Integral) and atom.symmetric == symmetric


@pytest.mark.parametrize(
    ("f", "d", "symmetry", "text", "cause"),
    [
        ("u^3", 2, None, "u", "needs integral"),
        ("u^3", 2, None, "integral(integral(u))", "not inside another"),
        ("u^3", 2, None, "u(1, 2, 3)", "2 coordinates"),
        ("u^3", 2, None, "u(pi)", "rational numbers"),
        ("u^3", 2, ("dihedral", 1), "u(1)", "2 coordinates"),
        ("u^3", 2, ("vortex", 1), "integral(u)", "a vortex is complex"),
        ("u^3", 2, ("vortex", 1), "integral(x1 u)", "a vortex is complex"),
        ("u^3", 2, None, "u(-1/2)", "2 coordinates"),
        ("u^3", 2, None, "u(0) + u_x1", "needs integral"),
        ("u^3", 2, None, "integral(x3)", "there is no x3"),
        ("u^3", 2, None, "energy", "unknown name"),
        ("u^3", 2, ("vortex", 1), "integral(u_x1^2)", "a vortex is complex"),
        *(("u^3", 3, None, f"integral(cos(x{axis}) u)", "must be a polynomial") for axis in (1, 2, 3)),
        ("u^3", 2, ("vortex", 1), "integral(u u_x1)", "a vortex is complex"),
        ("u^3", 2, ("dihedral", 1), "integral(|u|)", "must be a polynomial"),
        ("u^3", 2, None, "1/integral(0)", "vanishes"),
        ("u u'", 1, None, "u(-1)", "half line"),
    ],
)
def test_quantities_with_no_meaning(f, d, symmetry, text, cause):
    with pytest.raises((BadInput, Unsupported), match=cause):
        custom(f, d, symmetry).reading.quantity(text)


def test_a_conserved_mass_gets_a_leak_in_its_own_equation():
    keys = {"f": (("u", "u/2 - u u'"), ("v", "u^2")), "constraints": ("integral(u) = 1",)}
    system = Problem("custom", 1, Symmetry("none"), **keys).system
    (leak,) = system.constants
    assert float(value_of(system.sides["u"].derivative(leak), {R: 2})) == pytest.approx(float(mp.exp(-0.5)))
    assert leak not in system.sides["v"].atoms and not system.half_line
    with pytest.raises(BadInput, match="`symmetry: none` is the whole line"):
        Problem("custom", 1, Symmetry("even"), **keys)
    with pytest.raises(BadInput, match="0 here"):
        Problem("custom", 1, Symmetry("odd"), f="u/2 - u u'", constraints=keys["constraints"])


def test_a_branch_along_a_quantity_makes_its_parameter_an_unknown():
    problem = Problem("custom", 2, Symmetry("radial"), f="s u + u^3", branch=Branch("s", F(0), until="u(0) = 4"))
    assert (problem.system.parameter, problem.system.unknowns) == ("s", ())
    assert problem.reading.system_along(None) is problem.system
    along = problem.reading.system_along("u(0)")
    assert (along.parameter, along.unknowns) == (ARC, ("s",))
    assert value_of(along.constraints[0], {Value("u", (0, 0)): 5, Symbol("constant", ARC): 2}) == 3


def test_beyond_three_dimensions_no_value_is_constrained():
    with pytest.raises(Unsupported, match="constrain an integral"):
        Problem("custom", 4, Symmetry("radial"), f="s u", unknowns=(("s", F(1)),), constraints=("u(0) = 1",))


def test_the_term_that_breaks_the_class_is_named_as_it_was_written():
    with pytest.raises(BadInput, match=r"the term u\*u_x1/2 does not preserve"):
        custom("x1^2 exp(-z) + x2^2 exp(-z) + u*u_x1/2")
    with pytest.raises(BadInput, match="beside a vortex"):
        pair = (("u", "u^3"), ("v", "v^3"))
        Problem("custom", 2, Symmetry("vortex", 1), f=pair, further_symmetries=(Symmetry("dihedral", 2),))


def test_parts_of_an_integrand_that_a_class_keeps():
    odd, half, vortex = custom("u^3", 1, ("odd",)).reading, custom("u u'", 1).reading, custom("u^3", 2, ("vortex", 1))
    assert odd.quantity("integral(x u + u)") == odd.quantity("integral(x u) + integral(u)")
    assert enclosed(odd.quantity("integral(u)"), bump, 1) == pytest.approx(0, abs=1e-12)
    assert enclosed(odd.quantity("integral(x u)"), bump, 1) > 1
    assert half.quantity("integral(x u)") == half.quantity("integral(r u)")
    assert vortex.reading.quantity("2 integral(x1^2 u^2)") == vortex.reading.quantity("integral(r^2 u^2)")
    assert functionals([custom("u^3", 1, ("none",)).reading.quantity("integral(|u|)")])


def test_an_integral_cannot_hide_in_a_name():
    with pytest.raises(BadInput, match="cannot stand inside"):
        condensate(2, beta=F(1)).reading.quantity("integral(rms psi^2)")


@pytest.mark.parametrize(
    ("keys", "f"),
    [
        ({"equation": "burgers"}, "u/4 - u^2 u'"),
        ({"equation": "heat", "p": F(3), "epsilon": -1}, "u/2 + u^3"),
        ({"equation": "schrodinger", "p": F(3), "epsilon": -1, "omega": F(3)}, "-5/4*u - exp(z) u^3/2"),
    ],
)
def test_each_family_is_its_formula(keys, f):
    assert Problem(d=1, symmetry=Symmetry("even"), **keys).reading.formulas == {"u": read(f)}


def test_a_condensate_with_beta_and_a_given_mu():
    system = condensate(2, beta=F(5), mass=None, mu=F(3)).system
    assert (system.sides, system.unknowns) == (condensate(2, g="5 psi^3", mass=None, mu=F(3)).system.sides, ())


@pytest.mark.parametrize(
    ("d", "is_single", "names"),
    [
        (1, False, "x x1 u_x1 v_x1 u' v' u_x v_x ux"),
        (2, False, "x1 x2 u_x1 u_x2 v_x1 v_x2"),
        (3, True, "x1 x2 x3 u_x1 u_x2 u_x3 v_x1 v_x2 v_x3 u' v'"),
        (4, True, "u' v'"),
    ],
)
def test_the_names_in_each_dimension(d, is_single, names):
    fields = vocabulary("custom", d, dict.fromkeys("uv", is_single), {}).fields
    assert fields.keys() == {*names.split(), "r", "z", "u", "v", "|grad u|", "|grad v|"}
    assert fields["|grad u|"] ** 2 == sum(of(field("u", i + 1)) ** 2 for i in range(d if d < 4 else 1))
    assert d > 1 or fields["ux"] == of(field("u", 1))
    assert d < 4 or fields["u'"] == of(field("u", 1))


def test_phi_is_u_with_half_a_gaussian():
    reading = Problem("schrodinger", 2, Symmetry("radial"), p=F(3), epsilon=1, omega=F(1)).reading
    assert float(value_of(reading.quantity("phi(3, -2)"), {Value("u", (3, -2)): 5})) == pytest.approx(5)
    assert reading.quantity("integral(phi^2)") == of(Integral(of(field("u")) ** 2))


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_a_condensate_is_twice_as_wide_in_the_kernel(d):
    reading = condensate(d, beta=F(1)).reading
    assert reading.quantity("integral(psi^2)") == of(Integral(of(field("psi")) ** 2)) / 2**d
    slope = 2 * of(field("psi", 1)) + of(R) * of(field("psi")) / 2
    assert d == 1 or reading.quantity("integral(|grad psi|^2)") == of(Integral(slope**2)) / 2**d
    assert custom("u^3", d).reading.quantity("integral(u)") == of(Integral(gaussian(F(-1, 2)) * of(field("u"))))


def test_a_condensate_has_the_gradient_of_its_gaussian_along_each_axis():
    units = condensate(3, beta=F(1)).reading.units
    assert units.convert(read("u_x2", 3)) == read("2 u_x2 + x2 u/2", 3)


@pytest.mark.parametrize(("g", "density"), [("5 psi", "5 psi^2"), ("exp(-r^2)", "2 psi exp(-r^2)")])
def test_the_energy_of_a_linear_term_and_of_a_source(g, density):
    reading = condensate(1, g=g).reading
    assert reading.quantity("energy") == reading.quantity(f"integral(psi'^2/2 + x^2 psi^2/2 + {density})")


@pytest.mark.parametrize(
    ("d", "symmetry", "one", "other"),
    [
        (3, None, "integral(x3^6 sin(u))", "integral(r^6 sin(u))/7"),
        (3, None, "integral(x2^2 u) + integral(x1^4 u)", "integral(r^2 u)/3 + integral(r^4 u)/5"),
        (2, None, "integral(x1^2 |u|^(3/2))", "integral(r^2 |u|^(3/2))/2"),
        (2, None, "integral(|grad u|^3)", "integral(|u'|^3)"),
        (1, None, "integral(u + x u)", "integral(u) + integral(x u)"),
        (2, ("dihedral", 1), "u(0)", "u(0, 0)"),
        (2, ("vortex", 1), "integral(|grad u|^2)", "integral(u_x1^2 + u_x2^2)"),
    ],
)
def test_two_ways_to_write_one_quantity(d, symmetry, one, other):
    reading = custom("u^3", d, symmetry).reading
    assert reading.quantity(one) == reading.quantity(other)


def test_only_a_gradient_in_even_profiles_poses_a_problem_on_the_half_line():
    pair = {"f": (("u", "u u_x^2"), ("v", "v^3")), "further_symmetries": (Symmetry("odd"),)}
    assert not Problem("custom", 1, Symmetry("even"), **pair).system.half_line
    whole, half = custom("u^3", 1).reading, custom("u u'", 1).reading
    assert whole.quantity("u(-1)") and not whole.half_line
    assert half.quantity("pi u(0) + integral(x u)") == whole.quantity("pi u(0) + integral(r u)")


def test_what_holds_of_one_component_holds_of_the_system():
    reading = Problem("custom", 2, Symmetry("radial"), f=(("u", "u^3"), ("v", "exp(-z)"))).reading
    assert reading.has_source and [text for text, _ in reading.system.terms] == ["u^3", "exp(-z)"]


@pytest.mark.parametrize(("weight", "odd"), [("1", False), ("r^2", False), ("r^3", True), ("r^(1/2)", True)])
def test_odd_powers_of_r(weight, odd):
    assert custom(f"{weight} u^3", 1).reading.has_odd_powers == odd


def test_a_mass_is_conserved_only_where_a_constraint_is_left_over():
    assert not custom("u/2 - u u'", 1, ("none",)).system.leaks
    with pytest.raises(BadInput, match="0 here"):
        condensate(2, g="0", mass=None, mu=F(1), constraints=("integral(psi) = 1",))


def test_an_unknown_may_occur_in_an_integrand_alone_and_a_value_in_three_dimensions():
    keys = {"f": "u^3", "unknowns": (("s", F(1)),), "constraints": ("integral(s u) = u(0)",)}
    reading = Problem("custom", 3, Symmetry("radial"), **keys).reading
    assert reading.system_along("u(0)") is reading.system


def test_which_systems_are_ordinary_and_their_lowest_eigenvalue():
    cases = [(1, ("none",)), (2, None), (2, ("none",))]
    assert [custom("u^3", *case).system.is_ordinary for case in cases] == [True, True, False]
    pair = {"f": (("u", "u^3"), ("v", "v^3")), "further_symmetries": (Symmetry("even"),)}
    assert Problem("custom", 1, Symmetry("odd"), **pair).system.lowest_eigenvalue == F(1, 2)
