"""The joined pieces: the slopes of F, the enclosure of its zero, and the count of zeros of u."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby

import mpmath
import numpy as np
import pytest
from flint import arb, arb_poly
from ode_cases import exact, mp, problem, reworded, stored

from capssim.kernel.errors import InvalidCertificate, NotProved
from capssim.kernel.shooting.matching import Matching, radii_for
from capssim.kernel.shooting.profile import Profile, Remainder, Series, Settings, Stride
from capssim.kernel.shooting.signs import signs_on_step
from capssim.kernel.theorems.certificate import estimate, verify

pytestmark = pytest.mark.usefixtures("precise")


def test_the_radii_hold_every_fixed_point_and_are_near_the_largest():
    rng = np.random.default_rng(0)
    defects, contraction = 10.0 ** rng.integers(-20, 0, 6), rng.random((6, 6)) / 4
    ratios = radii_for(defects, contraction) / np.linalg.solve(np.eye(6) - contraction, defects)
    assert ratios.min() > 1 and ratios.max() < 1.1


@pytest.mark.parametrize("entry", [1.0, 2.0, 1e200, np.nan, np.inf])
def test_no_radii_are_found_without_a_contraction(entry):
    with np.errstate(all="ignore"), pytest.raises(NotProved):
        radii_for(np.ones(2), np.diag([0.5, entry]))


def moved_by(profile, offsets):
    """ū with its constants and its origin's coefficients moved. These are the first offsets."""
    count, (w,) = len(profile.constants), profile.origin.polynomials
    numbers = tuple(a + exact(b) for a, b in zip((*profile.constants, *w), offsets, strict=True))
    return replace(profile, constants=numbers[:count], origin=replace(profile.origin, polynomials=(numbers[count:],)))


def test_the_slopes_of_the_matching_equations_hold_their_finite_differences():
    """F at the offsets ξ is F at 0 for a ū that is moved by ξ."""
    certificate = reworded("sech", constraints=("integral(u^2)^2 exp(u(1)/m) = u'(1/10)",))
    ode, profile, settings = certificate.problem.radial, certificate.approximation, certificate.settings
    offsets = np.random.default_rng(0).normal(size=2 + len(profile.origin.polynomials[0])) * 1e-9
    here, there = (Matching.of(ode, own, settings).equations for own in (profile, moved_by(profile, offsets)))
    slopes = here.slopes[:, : len(offsets)]
    changes = [b - a for a, b in zip(here.values, there.values, strict=True)]
    misses = abs(np.array(changes, float) - slopes.mid @ offsets)
    allowed = slopes.rad @ abs(offsets) + [float(x.rad()) for x in changes]
    assert (misses <= allowed + 1e-23).all() and np.median(allowed) < 1e-13 and abs(changes[-1]) > 1e-10


def test_the_slopes_of_a_constraint_hold_in_all_of_the_tube():
    certificate = reworded("sech", constraints=("m^2 = 1",))
    settings = replace(certificate.settings, tube=Fraction(1, 1000))
    slopes = Matching.of(certificate.problem.radial, certificate.approximation, settings).equations.slopes
    assert slopes.mid[-1, 1] == pytest.approx(2) and 0.002 <= slopes.rad[-1, 1] < 0.0021


@pytest.mark.parametrize("term", ["0/(m - 1)", "0 sqrt(1 - 2m)", "0 integral(1)"])
def test_a_constraint_must_be_defined_in_the_tube(term):
    with pytest.raises(InvalidCertificate):
        verify(reworded("sech", constraints=(f"integral(u^2) + {term} = 2",)))


@pytest.mark.parametrize("constraints", [(), ("m = 1", "u(0) = 1")])
def test_a_wrong_count_of_equations_is_refused(constraints):
    with pytest.raises(InvalidCertificate, match="matching equations for"):
        verify(reworded("sech", constraints=constraints))


@pytest.mark.parametrize("constraint", ["m = u(0)^2", "(m - 1)^2 = 0", "(m - 1) (m - 1 - 1e-8) = 0"])
def test_a_solution_that_is_not_alone_or_not_simple_is_not_proved(constraint):
    """Every √m·sech(√m·r) meets the first."""
    with pytest.raises(InvalidCertificate):
        verify(reworded("sech", constraints=(constraint,)))


def test_the_enclosure_counts_how_far_the_slopes_vary():
    """Newton's step from m = 1 is 1e-9, and the root is 1% farther."""
    settings = replace(stored("sech").settings, tube=Fraction(1, 10**8))
    certificate = reworded("sech", constraints=("m - 1 - 1e7 (m - 1)^2 = 1e-9",))
    found = estimate(certificate.problem, certificate.approximation, settings)
    ((low, high),) = found.enclose([certificate.problem.quantity("m - 1")])
    true = (1 - mpmath.sqrt(1 - mp(4) / 100)) / (2 * 10**7)
    assert mp(low) < true < mp(high) < 1.3 * true and true <= mp(found.delta)


def test_a_constant_must_lie_inside_the_tube():
    """c changes nothing but itself."""
    certificate = stored("sech")
    posed = certificate.problem
    posed = replace(posed, unknowns=(*posed.unknowns, ("c", Fraction(1))), constraints=(*posed.constraints, "c = 1"))

    def delta(error):
        profile = replace(certificate.approximation, constants=(*certificate.approximation.constants, 1 + error))
        return estimate(posed, profile, certificate.settings).delta

    tube = certificate.settings.tube
    assert tube / 2 <= delta(tube / 2) < tube * Fraction(51, 100)
    with pytest.raises(NotProved, match="inside the tube"):
        delta(tube * Fraction(101, 100))


def count_of(roots, rest):
    polynomial = arb_poly.from_roots([arb(x) for x in roots])
    signs = signs_on_step((polynomial, arb(rest)), (polynomial.derivative(), arb(rest)))
    left, right = (1 if polynomial(arb(end)) > 0 else -1 for end in (-1, 1))
    return len(list(groupby([left, *signs, right]))) - 1


@pytest.mark.parametrize("roots", [[2], [0], [-0.5, 0.5], [0.3, 0.301, 0.9], [-0.9, -0.5, 0, 0.25, 0.75, 3]])
def test_the_zeros_on_a_step_are_counted(roots):
    assert count_of(roots, 1e-12) == sum(abs(x) < 1 for x in roots)


@pytest.mark.parametrize(("roots", "rest"), [([0.3, 0.3], 1e-12), ([0.3, 0.301], 1e-2), ([0, 0, 0], 0)])
def test_zeros_that_may_be_double_are_not_counted(roots, rest):
    with pytest.raises(NotProved, match="cannot be counted"):
        count_of(roots, rest)


def hermite_profile(first, last):
    """u = r⁴ − 6r² + 3 has two zeros on (0, ∞), at 0.74 and 2.33."""
    u = arb_poly([3, 0, -6, 0, 1])
    ends = [first + (last - first) * Fraction(k, 8) for k in range(9)]
    steps = []
    for start, end in zip(ends, ends[1:], strict=False):
        own = u(arb_poly([arb(float((start + end) / 2)), arb(float((end - start) / 2))]))
        steps.append(Stride(end, (tuple(exact(float(c)) for c in own.coeffs()),)))
    padding = (Fraction(0),) * 5
    origin = Series(first, Fraction(2), ((Fraction(3), -6 * first**2, first**4, *padding),), (Remainder(8),))
    tail = Series(last, Fraction(-2), ((Fraction(1), -6 / last**2, 3 / last**4, *padding),), (Remainder(8),))
    return Profile((Fraction(3), Fraction(4)), origin, tuple(steps), tail)


def hermite(first, last):
    posed = problem("u'' - r u' + n u = 0", "a", "r^n", unknowns=["a", "n"])
    return estimate(posed, hermite_profile(first, last), Settings(128, Fraction(1, 10**9)))


def test_the_zeros_of_a_profile_are_counted():
    assert hermite(Fraction(1, 2), Fraction(9, 2)).signs("u") == (2, True)


def test_a_zero_inside_an_end_is_not_missed():
    with pytest.raises(NotProved, match="sign of u is not known"):
        hermite(Fraction(1), Fraction(5)).signs("u")


def test_the_sign_of_a_fast_tail_is_that_of_the_solution_and_not_of_its_approximation():
    """ū is 0 there. With a source of either sign, the free number would not decide."""
    assert verify(stored("sech")).signs("u") == (0, True)
    certificate = reworded("sech", ode="u'' - m u + 2u^3 = 1e-30 sin(r) exp(-r/2)")
    with pytest.raises(NotProved, match="sign of u is not known"):
        estimate(certificate.problem, certificate.approximation, certificate.settings).signs("u")
