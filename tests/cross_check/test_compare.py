"""The two routes agree on true certificates, and a slip in either makes them disagree."""

from dataclasses import replace
from fractions import Fraction

import pytest
from certificate_kinds import KINDS, proof_of
from flint import arb

from capssim.cross_check import compare_routes
from capssim.cross_check.spectral.moments import by_gauss
from capssim.cross_check.spectral.moments import method as compare
from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import InvalidCertificate, Unsupported
from capssim.kernel.spectral import profile, rays
from capssim.kernel.spectral.moments import gauss, gram_gauss, gram_moments, residual
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.terms import Monomial


def any_profile(config, rows, power=1):
    """The integrals need no solution. With no decay in ū, the highest degrees count as much as the lowest."""
    coefficients = {Mode(*row): Fraction(i + 2, 7) for i, row in enumerate(rows)}
    return replace(
        proof_of("radial").certificate,
        problem=request_from_mapping({"equation": "custom"} | config).problem,
        approximation=Approximation(coefficients, Fraction(3, 2), power),
        settings=Settings(3, 64),
    )


RADIAL = [(0, 0, 0), (0, 0, 2)]
KINK = [*RADIAL, (3, 0, 1)]
UNUSUAL = {
    "weights": ({"d": 3, "f": "u - exp(-z) u + exp(z/2) u^2 - exp(-z/3) u^5"}, RADIAL),
    "odd power of r": ({"d": 2, "f": "u^3 + r exp(-z) + r^4 exp(-2z)"}, RADIAL),
    "two fractional powers": ({"d": 5, "f": "u^(3/2) - u^(4/3)"}, RADIAL, 12),
    "even p, as a square": ({"d": 2, "f": "|u| u"}, RADIAL, 2),
    "kink in the source": ({"d": 1, "f": "u^2 + |x| exp(-z)"}, KINK),
    "odd, with a kink": ({"d": 1, "symmetry": "odd", "f": "u^3 + (x + x |x|) exp(-z)"}, [(1, 0, 0), (1, 0, 2)]),
    "half line": ({"d": 1, "f": "u' + exp(-z) u u' + u^(5/3) + x exp(-z)"}, KINK, 3),
    "vortex": ({"d": 2, "symmetry": {"vortex": 3}, "f": "u^3 - u^5"}, [(3, 0, 0), (3, 0, 2)]),
    "dihedral": ({"d": 2, "symmetry": {"dihedral": 1}, "f": "u^2 - u^3 + r exp(-z)"}, [*RADIAL, (1, 0, 0), (3, 0, 1)]),
    "alternating": ({"d": 2, "symmetry": {"alternating": 2}, "f": "u^3"}, [(2, 0, 0), (6, 0, 1)]),
    "axial": ({"d": 3, "symmetry": {"axial": "even"}, "f": "u^2 + exp(-z)"}, [*RADIAL, (4, 0, 0)]),
    "spherical": ({"d": 3, "symmetry": {"alternating": 1, "x3": "even"}, "f": "u^3"}, [(1, 1, 0), (3, 3, 1)]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_routes_agree(kind):
    names = [line.split(":")[0].split(" in ")[0] for line in compare_routes(proof_of(kind).certificate)]
    drift = ["⟨ψ, W₁ξ⟩", "⟨ψ, W₁²ψ⟩", "⟨ξ, W₁²ξ⟩"] if kind == "burgers" else []
    assert names == ["‖R‖²", "P R", "‖Lū‖²", "⟨ψ, W₀ψ⟩", "⟨ψ, W₀²ψ⟩", *drift]


@pytest.mark.parametrize("name", UNUSUAL)
def test_the_routes_agree_on_unusual_terms(name):
    assert len(compare_routes(any_profile(*UNUSUAL[name]))) >= 5


def test_an_exact_solution_of_a_linear_equation():
    certificate = any_profile({"d": 2, "f": "u"}, [(0, 0, 0)])
    exact = replace(certificate, approximation=Approximation({Mode(0, 0, 0): Fraction(1)}))
    assert len(compare_routes(exact)) == 3


def corrupt(monkeypatch, owner, name, change):
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: change(original, *arguments))


def slightly_off(balls):
    return [balls[0] * (1 + arb(10) ** -9), *balls[1:]]


SLIPS = {
    "a moment": (rays, "gamma_moments", lambda f, *a: slightly_off(f(*a)), "‖R‖²"),
    "a projection": (residual, "project", lambda f, *a: slightly_off(f(*a)), "P R"),
    "the operator": (profile, "apply_operator", lambda f, *a: f(*a).times(1 + arb(10) ** -9), "‖R‖²"),
    "a Gauss weight": (by_gauss, "gauss_rule", lambda f, *a: (f(*a)[0], f(*a)[1] * (1 + arb(10) ** -9)), "‖R‖²"),
    "the Jacobian": (Monomial, "by_value", lambda f, m: replace(f(m), coefficient=m.coefficient / m.power), "⟨ψ, W₀ψ"),
    "the square of W": (compare, "square", lambda f, weight: weight, "⟨ψ, W₀²ψ⟩"),
}


@pytest.mark.parametrize("kind", ["radial", "burgers"])
@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_caught(monkeypatch, kind, slip):
    certificate, (*target, integral) = proof_of(kind).certificate, SLIPS[slip]
    corrupt(monkeypatch, *target)
    with pytest.raises(InvalidCertificate, match=f"disagree on {integral}"):
        compare_routes(certificate)


def test_a_slip_in_the_recurrence_for_gram_matrices_is_caught(monkeypatch):
    certificate = proof_of("vortex").certificate
    corrupt(monkeypatch, gram_moments, "normalisers", lambda f, *a: slightly_off(f(*a)))
    with pytest.raises(InvalidCertificate, match="disagree on ⟨ψ, W₀ψ⟩"):
        compare_routes(certificate)


@pytest.mark.parametrize("name", ["dihedral", "alternating", "axial", "spherical"])
def test_a_node_too_few_in_the_kernel_is_caught(monkeypatch, name):
    certificate = any_profile(*UNUSUAL[name])
    corrupt(monkeypatch, gram_gauss, "gauss_rule", lambda f, degree, *rest: f(degree - 2, *rest))
    with pytest.raises(InvalidCertificate, match="disagree on ⟨ψ, W₀"):
        compare_routes(certificate)


@pytest.mark.parametrize("name", ["dihedral", "alternating", "axial", "spherical"])
def test_too_few_directions_in_the_kernel_are_caught(monkeypatch, name):
    certificate = any_profile(*UNUSUAL[name])
    corrupt(monkeypatch, residual, "angular_degrees", lambda f, *a: tuple(degree // 2 for degree in f(*a)))
    with pytest.raises(InvalidCertificate, match="disagree on ‖R‖²"):
        compare_routes(certificate)


@pytest.mark.parametrize("blur", [arb(0, 1e-3), arb("nan")], ids=["wide", "NaN"])
def test_an_enclosure_that_overlaps_everything_is_refused(monkeypatch, blur):
    certificate = proof_of("radial").certificate
    corrupt(monkeypatch, compare, "residual", lambda f, *a: replace(r := f(*a), square=r.square + blur))
    with pytest.raises(InvalidCertificate, match="‖R‖² are too wide"):
        compare_routes(certificate)


def test_a_wide_gram_matrix_is_refused(monkeypatch):
    certificate = proof_of("radial").certificate
    corrupt(monkeypatch, gram_moments, "_lower_triangle", lambda f, *a: FloatBalls((g := f(*a)).mid, g.rad + 1e-3))
    with pytest.raises(InvalidCertificate, match="W₀ψ⟩ are too wide"):
        compare_routes(certificate)


def test_a_rule_past_the_limit_is_not_started_and_condemns_nothing(monkeypatch):
    certificate = any_profile({"d": 2, "f": "u^41"}, [(0, 0, 100)])
    monkeypatch.setattr(gauss, "_standard_rule", None)
    with pytest.raises(Unsupported, match="quadrature nodes"):
        compare_routes(certificate)


def test_a_profile_outside_its_class_is_refused():
    with pytest.raises(InvalidCertificate, match="outside the symmetry class"):
        compare_routes(any_profile({"d": 2, "f": "u^3"}, [(1, 0, 0)]))
