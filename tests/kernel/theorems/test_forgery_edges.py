"""Each inequality of `check` holds at its edge, and fails just past it. The edges are derived here, apart."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from certificate_kinds import KINDS, proof_of

from capssim.kernel.errors import NotProved
from capssim.kernel.spectral.estimates import Bounds
from capssim.kernel.theorems.certificate import Claims, check

HAIR = Fraction(1, 10**25)


def holds_until(kind, cause, at_edge, past_edge, estimates=None):
    proof = proof_of(kind)
    estimates = estimates or proof.estimates
    check(replace(proof.certificate, **at_edge), estimates)
    with pytest.raises(NotProved, match=cause):
        check(replace(proof.certificate, **past_edge), estimates)


def real(x):
    return mpmath.mpf(x.numerator) / x.denominator


def exact(x):
    return Fraction(mpmath.nstr(x, 45))


@pytest.fixture(autouse=True)
def fifty_digits():
    with mpmath.workdps(50):
        yield


def growth(bounds, k, delta):
    return real(bounds.z[k]) * delta ** real(k - 1) / (mpmath.factorial(int(k) - 1) if k.denominator == 1 else 1)


@pytest.mark.parametrize("kind", KINDS)
def test_each_stored_bound(kind):
    stored, computed = proof_of(kind).certificate.bounds, proof_of(kind).estimates.bounds
    for name, at in {
        "Y": lambda factor: replace(stored, y=computed.y * factor),
        "Z1": lambda factor: replace(stored, z1=computed.z1 * factor),
        **{f"Z{k}": lambda factor, k=k: replace(stored, z=stored.z | {k: computed.z[k] * factor}) for k in computed.z},
    }.items():
        holds_until(kind, f"bounds.{name} is below", {"bounds": at(1)}, {"bounds": at(1 - HAIR)})


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_radius(kind):
    certificate = proof_of(kind).certificate
    b = certificate.bounds

    def excess(delta):
        return real(b.y) + delta * (real(b.z1) - 1 + sum(growth(b, k, delta) / real(k) for k in b.z))

    edge = exact(mpmath.findroot(excess, (real(b.y), real(certificate.delta_min)), solver="anderson"))
    holds_until(kind, "fails at delta.min", {"delta_min": edge * (1 + HAIR)}, {"delta_min": edge * (1 - HAIR)})


@pytest.mark.parametrize("kind", KINDS)
def test_the_greatest_radius(kind):
    certificate = proof_of(kind).certificate
    b, greatest = certificate.bounds, real(certificate.delta_max)
    reading = 2 * growth(b, Fraction(2), real(certificate.delta_min)) if certificate.problem.p == 2 else 0

    def excess(delta):
        return real(b.z1) + sum(growth(b, k, delta) for k in b.z) + reading - 1

    edge = exact(mpmath.findroot(excess, (greatest, 2 * greatest), solver="anderson"))
    holds_until(kind, "fails at delta.max", {"delta_max": edge * (1 - HAIR)}, {"delta_max": edge * (1 + HAIR)})


def test_the_radii_may_be_equal_but_not_out_of_order():
    least = proof_of("radial").certificate.delta_min
    holds_until("radial", "≤ delta.max fails", {"delta_max": least}, {"delta_max": least * (1 - HAIR)})


def test_the_radii_inequalities_are_strict():
    """Powers of two, so that both sides are exact and equal."""
    nothing = Bounds(Fraction(0), Fraction(0), {Fraction(2): Fraction(0), Fraction(3): Fraction(0)})
    estimates, least = replace(proof_of("radial").estimates, bounds=nothing), Fraction(1, 2**20)

    def stated(**bounds):
        return {"bounds": replace(nothing, **bounds), "delta_min": least, "delta_max": 4 * least}

    holds_until("radial", "at delta.min", stated(y=least * (1 - HAIR)), stated(y=least), estimates)
    steep = [stated(z=nothing.z | {Fraction(2): z2 / (4 * least)}) for z2 in (1 - HAIR, 1)]
    holds_until("radial", "at delta.max", *steep, estimates)


@pytest.mark.parametrize("kind", ["radial", "polar"])
def test_the_norm(kind):
    (low, high), delta = proof_of(kind).estimates.norm, proof_of(kind).certificate.delta_min
    assert low < high
    tiny = (high - low) / 2
    holds_until(kind, "norm.lower is above", {"norm_lower": low - delta}, {"norm_lower": low - delta + tiny})
    holds_until(kind, "norm.upper is below", {"norm_upper": high + delta}, {"norm_upper": high + delta - tiny})
    holds_until(kind, "may be u = 0", {"norm_lower": HAIR}, {"norm_lower": Fraction(0)})


@pytest.mark.parametrize(
    ("kind", "squared_constant"),
    [
        ("odd", lambda: 2 * 7),
        ("schrodinger", lambda: 4 * mpmath.pi * 7 / 4),
        ("spherical", lambda: 16 * mpmath.pi * 23 / 18),
    ],
)
def test_eta(kind, squared_constant):
    edge = exact(mpmath.sqrt(squared_constant())) * proof_of(kind).certificate.delta_min
    holds_until(kind, "eta is too small", *({"claims": Claims(eta=edge * (1 + s * HAIR))} for s in (1, -1)))


def test_each_claim_is_checked_when_it_stands_alone():
    problem = proof_of("sign-changing").certificate.problem
    silent = {"problem": replace(problem, zeros=None), "claims": Claims()}
    holds_until("sign-changing", "claims.positive is false", silent, silent | {"claims": Claims(positive=True)})
    holds_until("sign-changing", "claims.zeros is 0", *(silent | {"claims": Claims(zeros=n)} for n in (1, 0)))
    holds_until(
        "sign-changing", "problem.zeros is 0", *(silent | {"problem": replace(problem, zeros=n)} for n in (1, 0))
    )
