"""Whole proofs, against solutions in closed form."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import mpmath
import pytest
from mpmath import pi, sech, sqrt
from ode_cases import horner, mp, stored

from capssim.kernel.errors import BadInput, NotProved
from capssim.kernel.shooting.profile import FREE, Remainder
from capssim.kernel.theorems.certificate import estimate, verify
from capssim.kernel.theorems.values import enclose_quantities, enclose_values

pytestmark = pytest.mark.usefixtures("precise")


def yang_mills():
    a, b = 2 / (18 - 7 * sqrt(6)), sqrt(mp(8) / 3)
    return lambda r: r * r / (r * r / b + 1 / a), 2, 0, {"a": a, "b": b}


def heat():
    root = sqrt(mp(4.5))
    a, b = 20 * root - 42, 24 * (root - 2)
    return lambda r: 24 * a / (a + r * r) ** 2 + b / (a + r * r), 0, -2, {"a": (24 + b) / a, "ell": b}


# Each gives u, its exponents at both ends, and its constants.
FORMS = {
    "absorbing_odd": lambda: (lambda r: 2 * r / (r * r + 6), 1, -1, {"ell": 2}),
    "keller_segel_collapse": lambda: (lambda r: 4 / (2 + r * r), 0, -2, {"a": 2, "ell": 4}),
    "yang_mills_shrinker": yang_mills,
    "heat_shrinker_d7": heat,
    "sech": lambda: (sech, 0, 0, {"u(0)": 1, "m": 1}),
}
RADII = [Fraction(f"{10 ** (k / 20):.3g}") for k in range(-120, 121)]


def true_error(name, profile, radii=RADII):
    """All that δ bounds."""
    u, first, last, constants = FORMS[name]()
    names, nodes = stored(name).problem.radial.unknowns, profile.nodes
    errors = [abs(constants[own] - mp(x)) for own, x in zip(names, profile.constants, strict=True)]
    for r in [*radii, *nodes]:
        for end, k, is_inside in ((profile.origin, first, r <= nodes[0]), (profile.tail, last, r >= nodes[-1])):
            if is_inside:
                errors.append(
                    abs(u(mp(r)) / mp(r) ** k - horner(end.polynomials[0], mp(r / end.radius) ** mp(end.power)))
                )
        for start, step in zip(nodes, profile.steps, strict=False):
            if start <= r <= step.end:
                errors.append(
                    abs(u(mp(r)) - horner(step.polynomials[0], mp((2 * r - start - step.end) / (step.end - start))))
                )
    return max(errors)


@cache
def delta_of(name, profile):
    return estimate(stored(name).problem, profile, stored(name).settings).delta


@pytest.mark.parametrize("name", FORMS)
def test_a_closed_form_lies_within_delta_and_in_every_enclosure(name):
    certificate, u = stored(name), FORMS[name]()[0]
    verify(certificate)
    assert true_error(name, certificate.approximation) <= mp(certificate.delta_min)
    for r, (low, high) in zip(RADII, enclose_values(certificate, [[r] for r in RADII]), strict=True):
        assert mp(low) <= u(mp(r)) <= mp(high) and high - low <= 2 * certificate.delta_min


@pytest.mark.parametrize("name", FORMS)
def test_a_value_keeps_its_digits_at_any_radius(name):
    u = FORMS[name]()[0]
    for power in (-400, -300, 300, 400)[: 2 if name == "sech" else 4]:
        r = Fraction(10) ** power
        ((low, high),) = enclose_values(stored(name), [[r]])
        assert mp(low) <= u(mp(r)) <= mp(high) and high - low < low / 10**10


def test_a_fast_tail_is_enclosed_far_out_and_a_slope_near_the_origin():
    ((low, high),) = enclose_values(stored("sech"), [[Fraction(10) ** 300]])
    assert low < 0 < high < Fraction(10) ** -1000
    ((low, high),) = enclose_quantities(stored("absorbing_odd"), ["u'(1e-300)"])
    assert low < Fraction(1, 3) < high < low + Fraction(1, 10**12)


QUANTITIES = {
    "sech": {
        "integral(u)": lambda: pi,
        "integral(u'^2)": lambda: mp(2) / 3,
        "integral(r^2 u^2)": lambda: pi**2 / 6,
        "integral(u/sqrt(r))": lambda: 4 * mpmath.quad(lambda x: sech(x * x), [0, 1, 3, 12]),
        "u'(1) + u(0)/m": lambda: 1 - sech(1) * mpmath.tanh(1),
    },
    "absorbing_odd": {"u'(0)": lambda: mp(1) / 3, "u(0)": lambda: 0, "u'(100)": lambda: mp(-19988) / 10006**2},
}


@pytest.mark.parametrize(("name", "text"), [(name, text) for name, own in QUANTITIES.items() for text in own])
def test_a_quantity_holds_its_closed_form(name, text):
    ((low, high),) = enclose_quantities(stored(name), [text])
    assert mp(low) <= QUANTITIES[name][text]() <= mp(high) and high - low < 1e-9


def nudged(piece, k, size):
    (w,) = piece.polynomials
    return replace(piece, polynomials=((*w[:k], w[k] + size, *w[k + 1 :]),))


def coarsened(profile, place, size):
    match place:
        case "origin" | "tail":
            return replace(profile, **{place: nudged(getattr(profile, place), 2, size)})
        case "constant":
            return replace(profile, constants=(*profile.constants[:-1], profile.constants[-1] + size))
    steps = profile.steps
    return replace(profile, steps=(steps[0], nudged(steps[1], 5, size), *steps[2:]))


PLACES = ["origin", "step", "tail", "constant"]
COARSE = [
    pytest.param(name, place, marks=() if name in ("keller_segel_collapse", "sech") else pytest.mark.slow)
    for name in FORMS
    for place in PLACES
    if (name, place) != ("sech", "tail")
]


@pytest.mark.parametrize(("name", "place"), COARSE)
def test_delta_is_just_above_the_error_of_a_coarse_profile(name, place, record_property):
    profile = coarsened(stored(name).approximation, place, stored(name).settings.tube / 1000)
    ratio = true_error(name, profile, RADII[::6]) / mp(delta_of(name, profile))
    record_property("ratio", float(ratio))
    assert 0.5 < ratio <= 1


@pytest.mark.parametrize("place", PLACES)
def test_an_error_beyond_the_tube_is_refused(place):
    certificate = stored("keller_segel_collapse")
    with pytest.raises(NotProved, match="inside the tube"):
        delta_of("keller_segel_collapse", coarsened(certificate.approximation, place, 2 * certificate.settings.tube))


def test_delta_covers_an_origin_that_ends_beyond_one():
    """There |u − ū| is more than |v − w|."""
    found = verify(stored("absorbing_odd")).enclosure
    origin = found.matching.origin
    with pytest.MonkeyPatch.context() as patch:
        assert found._origin_factor() == 1
        patch.setattr(origin, "series", replace(origin.series, radius=Fraction(3)))
        assert 3 <= found._origin_factor().upper() < 3.001


def hostile(end, rng, is_origin):
    """With fewer coefficients, and a remainder of any admissible kind."""
    ((w,), (own,)) = end.polynomials, end.remainders
    count = rng.randint(len(w) // 2, len(w))
    weight = rng.choice([count or own.weight, rng.randint(2, own.weight + 1)])
    if is_origin or rng.random() < 0.6:
        return replace(end, polynomials=(w[:count],), remainders=(replace(own, weight=weight),))
    root = (own.root[0] * Fraction(rng.randint(8, 12), 10) + rng.randint(-3, 3), Fraction(0))
    remainder = Remainder(weight, rng.choice([own.free, *FREE]), root, rng.choice([own.steepness, 0, 1]))
    return replace(end, polynomials=(w[:count],), remainders=(remainder,))


@pytest.mark.parametrize("name", ["keller_segel_collapse", "sech"])
def test_whatever_a_certificate_chooses_delta_holds(name):
    certificate, rng, proved = stored(name), random.Random(name), 0
    for place in ["origin", "tail"] * 5:
        own = hostile(getattr(certificate.approximation, place), rng, place == "origin")
        profile = replace(certificate.approximation, **{place: own})
        settings = replace(
            certificate.settings, tube=Fraction(1, 10 ** rng.randint(4, 8)), precision=rng.choice([64, 99])
        )
        with suppress(NotProved, BadInput):
            delta = estimate(certificate.problem, profile, settings).delta
            assert true_error(name, profile, RADII[::6]) <= mp(delta)
            proved += 1
    assert proved >= 2
