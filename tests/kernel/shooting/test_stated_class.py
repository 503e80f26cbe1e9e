"""What is proved is about the problem as it is written, whatever a certificate chooses."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from ode_cases import end_of, problem, reworded, stored

from capssim.kernel import limits
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import BadInput, InvalidCertificate, NotProved, Unsupported
from capssim.kernel.shooting.profile import Remainder
from capssim.kernel.statement.system import field
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.values import enclose_quantities


def stays(end):
    with working_precision():
        return end.stays_in_tube(np.ones(end.width - 1), arb(10) ** -30)


@pytest.mark.parametrize("root", ["sqrt(u - 5)", "(u - 1/2)^(3/2)", "sqrt(1/u - 2)^2", "*0 sqrt(u - 5)", "sqrt(r - 1)"])
def test_an_integrand_with_the_root_of_a_negative_number_has_no_value(root):
    enclose_quantities(stored("sech"), ["integral(u^2 sqrt(5 - u))"])  # stored as |u − 5|^(1/2) too
    with pytest.raises(NotProved, match="no enclosure"):
        enclose_quantities(stored("sech"), [f"integral(u^2 {root})"])


@pytest.mark.parametrize("base", ["r - 1/100", "1000 - r", "(r - 5)^2 - 1"])
def test_the_base_of_a_root_is_checked_on_every_piece(base):
    with pytest.raises(NotProved, match="no enclosure"):
        enclose_quantities(stored("sech"), [f"integral(u^2) + 0 integral(u^2 sqrt({base})^2)"])


@pytest.mark.parametrize(
    "term", ["(|r - 1|)''", "0/(r - 1)", "0/(r - 1/100)", "0/(r - 1000)", "0 sqrt(u - 2)", "0 log(m - 2)", "u/u - 1"]
)
def test_a_term_that_cancels_must_still_be_defined(term):
    with pytest.raises(InvalidCertificate, match="may vanish|may not be positive|may be undefined"):
        verify(reworded("sech", ode=f"u'' - m u + 2u^3 + {term} = 0"))


def test_a_term_that_cancels_and_is_defined_does_no_harm():
    verify(reworded("sech", ode="u'' - m u + 2u^3 + (|r + 1|)'' + 0/r + 0 sqrt(2 + u) = 0"))


@pytest.mark.parametrize("power", ["conj(r^(-1 - i))", "|r^(-1 - i)|", "re(r^(-1 - i))", "(r^(-i))'"])
def test_a_complex_power_of_r_is_not_taken_for_real(power):
    with pytest.raises(BadInput, match="an exponent must be real"):
        problem("u'' + i r u' + i u = 0", "1", f"c {power}")


def test_a_complex_unknown_may_divide():
    with pytest.raises(InvalidCertificate):
        verify(reworded("nls_3d", tail="(1/gamma) r^(-1/sigma - i/kappa)"))


@pytest.mark.parametrize("keys", [{"tail": "5 r^(-50 sqrt(2)) + b"}, {"origin": "5 r^(50 sqrt(2)) + a r^2"}])
def test_a_term_that_the_remainder_could_hide_is_not_stated(keys):
    with pytest.raises(InvalidCertificate, match="the last term of u must be the smallest"):
        verify(reworded("yang_mills_shrinker", **keys))


@pytest.mark.parametrize("key", ["origin", "tail"])
def test_a_first_coefficient_of_zero_is_not_stated(key):
    """u = 2r/(r² + 6) has no term in r⁰."""
    certificate = stored("absorbing_odd")
    estimates = verify(certificate)
    end = getattr(estimates.ode, key)
    zero = replace(end["u"], coefficient=certificate.problem.quantity("ell - 2"))
    with pytest.MonkeyPatch.context() as patch, pytest.raises(NotProved, match="may be 0"):
        patch.setitem(end, "u", zero)
        estimates.check_claims(certificate.claims, None)


def test_a_low_weight_does_not_admit_a_mode_that_oscillates():
    """v = 1 solves it. The other mode is about e^{−ir²/2}/r²⁰, which a weight of 2 would take for decaying fast."""
    posed = problem("u'' + (19/r + i r) u' = 0", "1", "1")
    assert stays(end_of(posed, 10, -2, [[1] + [0] * 14, [0] * 15], [Remainder(14)]))
    with pytest.raises(NotProved, match="faster than every power"):
        stays(end_of(posed, 10, -2, [[1, 0, 0], [0, 0, 0]], [Remainder(2, "slope")]))


def test_a_high_power_is_not_fast():
    """r^(−40) solves the first, and about that drives the second."""
    with pytest.raises(NotProved, match="faster than every power"):
        stays(end_of(problem("u'' + 41 u'/r = 0", "1"), 10, -1, [[]], [Remainder(5, "slope")]))
    with pytest.raises(NotProved, match="decays only like a power"):
        stays(end_of(problem("u'' - u = 1/r^40", "1"), 10, -1, [[]], [Remainder(5, "value", (Fraction(10), 0), 1)]))


@pytest.mark.parametrize("root", range(1, limits.MAX_ROOT + 1, 11))
def test_the_slope_at_the_origin_is_zero_in_every_admissible_variable(root):
    """u = 1 + r solves the equation, and has a series."""
    w = [1] + [0] * (root - 1) + [1, 0]
    end = end_of(problem("u'' = 0", "1"), 1, Fraction(1, root), [w], [Remainder(root + 2)])
    assert [float(x) for x in end.conditions.values if not x.is_zero()] == [1]


def test_too_few_coefficients_do_not_free_the_slope_at_the_origin():
    with pytest.raises(NotProved, match="does not outgrow"):
        stays(end_of(problem("u'' = 0", "1"), 1, 1, [[1]], [Remainder(1)]))


def test_a_series_needs_the_terms_of_the_others_that_it_depends_on():
    """The term of u in r² is free because v = 1 + r."""
    posed = problem((("u", "u'' - u'/r = (v - 1 - r)/r"), ("v", "v'' + v'/r = 1/r")), "1")
    assert end_of(posed, 1, 1, [[1, 0, 0], [1, 1, 0]], [Remainder(3)] * 2).conditions
    with pytest.raises(NotProved, match="depends on more terms"):
        end_of(posed, 1, 1, [[1, 0, 0], [1]], [Remainder(3), Remainder(1)]).conditions  # noqa: B018


def test_a_logarithm_is_refused():
    with pytest.raises(Unsupported, match="logarithm"):
        end_of(problem("u'' = u/r", "1"), 1, 1, [[1, 0, 0]], [Remainder(3)])


def test_a_term_that_nothing_balances_is_refused():
    with pytest.raises(Unsupported, match="no series"):
        end_of(problem("u'' = 1/r^3", "1"), 1, 1, [[1, 0, 0]], [Remainder(3)])


def test_a_bounded_function_need_not_have_a_limit():
    """u = r^i."""
    end = end_of(problem("u'' + u'/r + u/r^2 = 0", "r^i"), 1, 1, [[1] + [0] * 9, [0] * 10], [Remainder(10)])
    with working_precision(), pytest.raises(NotProved, match="limit at the origin"):
        end.limit(field("re(u)"))


@pytest.mark.parametrize("quantity", ["integral(1)", "integral(u/r)", "integral(u'/r^2)", "integral(1/(1 + r))"])
def test_an_integral_that_diverges_is_refused(quantity):
    with pytest.raises(NotProved, match="not seen to converge"):
        enclose_quantities(stored("sech"), [quantity])


def test_an_integral_that_diverges_for_a_solution_in_the_tube_is_refused():
    """At ū, where m is nearly 1, nothing tells this integrand from 0."""
    centre = stored("sech").approximation.constants[1]
    with pytest.raises(NotProved, match="not seen to converge"):
        enclose_quantities(stored("sech"), [f"integral((m - {centre})/(1 + r))"])


@pytest.mark.parametrize("term", ["exp(-1e90 r)", "r^(1e30 sqrt(2)) exp(-r)"])
def test_an_enormous_order_ends_in_a_verdict(term):
    with pytest.raises(InvalidCertificate):
        verify(reworded("sech", ode=f"u'' - m u + 2u^3 + {term} u = 0"))


@pytest.mark.parametrize("term", ["u/sin(pi)", "log(1 + cos(pi))"])
def test_a_zero_that_only_the_ends_see_ends_in_a_verdict(term):
    with pytest.raises(InvalidCertificate, match="is 0"):
        verify(reworded("sech", ode=f"u'' - m u + {term} = 0"))
