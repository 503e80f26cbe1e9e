"""No field of a certificate of the method `ode` can be forged, and none can make a verification run for long."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
from ode_cases import problem, stored, text_of

from capssim.kernel import limits
from capssim.kernel.errors import BadInput, InvalidCertificate, Unsupported
from capssim.kernel.shooting.admissible import check_admissible
from capssim.kernel.shooting.profile import Profile, Remainder, Series, Settings, Stride
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate


def nudged(text):
    return str(Fraction(text) + Fraction(1, 10**10))


def renamed(_):
    return "w"


# How to forge each field, by its path with no positions. A field that is not listed fails the test.
FORGERIES = {
    "format": lambda _: "capssim-certificate/2",
    "problem.equation": lambda _: "heat",
    "problem.d": lambda d: d + 1,
    "problem.ode": lambda text: f"{text} + 1e-10 exp(-r^2)" if "=" in text else "w",
    "problem.origin": lambda text: "w" if text in ("u", "v") else f"(1 + 1e-10) {text}",
    "problem.tail": lambda text: {"u": "w", "v": "w", "fast": "1/r^30"}.get(text, f"(1 + 1e-10) ({text})"),
    "problem.parameters": lambda text: "w" if text.isalpha() else nudged(text),
    "problem.unknowns": renamed,
    "problem.constraints": lambda text: f"{text} + 1e-10",
    "delta.min": lambda text: str(Fraction(text) * Fraction(9, 10)),
    "delta.max": nudged,
    "claims.zeros": lambda count: count + 1,
    "claims.positive": lambda _: "yes",
    "claims.nonzero_components": renamed,
    "claims.positive_components": lambda _: "v",
    "settings.method": lambda _: "moments",
    "settings.precision": lambda _: 63,
    "settings.tube": lambda text: str(Fraction(text) / 2),
    "approximation.constants": nudged,
    "approximation.steps.end": nudged,
    "approximation.steps.polynomials": nudged,
    "approximation.origin.radius": nudged,
    "approximation.origin.power": lambda text: str(2 * Fraction(text)),
    "approximation.origin.polynomials": nudged,
    "approximation.origin.remainders.weight": lambda weight: weight + 3,
    "approximation.tail.radius": nudged,
    "approximation.tail.power": lambda text: str(2 * Fraction(text)),
    "approximation.tail.polynomials": nudged,
    "approximation.tail.remainders.weight": lambda weight: 3 * weight,
    "approximation.tail.remainders.free": lambda _: "slope",
    "approximation.tail.remainders.root": lambda text: str(-Fraction(text)),
    "approximation.tail.remainders.steepness": lambda steepness: steepness + 1,
}


def leaves(value, path=()):
    """Of a list, only the first and the last entry. Of the steps, only the first, since far out they are all near 0."""
    if isinstance(value, dict):
        keys = [key for key in value if key != "provenance"]
    elif isinstance(value, list):
        keys = sorted({0, 0 if path[-1] == "steps" else len(value) - 1}) if value else []
    else:
        return [path]
    return [leaf for key in keys for leaf in leaves(value[key], (*path, key))]


def kind(path):
    return ".".join(key for key in path if isinstance(key, str))


NAMES = ["sech", "choquard", "nls_3d"]
FIELDS = [(name, path) for name in NAMES for path in leaves(json.loads(text_of(name)))]
# The theorem does not speak of the start of an unknown.
FIELDS = [(name, path) for name, path in FIELDS if (kind(path), path[-1]) != ("problem.unknowns", 1)]
# Each forgery costs a verification, so the quick run takes the first and the last field of each kind.
QUICK = {*{kind(own[1]): own for own in FIELDS}.values(), *{kind(own[1]): own for own in FIELDS[::-1]}.values()}


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_profile_verifies_and_is_written_as_it_was_read(name):
    verify(stored(name))
    assert parse_certificate(format_certificate(stored(name))) == stored(name)


def test_the_stored_profiles_have_every_field():
    assert {kind(path) for _, path in FIELDS} == FORGERIES.keys()


@pytest.mark.parametrize(
    ("name", "path"),
    [pytest.param(*own, marks=() if own in QUICK else pytest.mark.slow) for own in FIELDS],
    ids=lambda x: x if isinstance(x, str) else ".".join(map(str, x)),
)
def test_a_forged_field_of_a_profile_is_caught(name, path):
    document = holder = json.loads(text_of(name))
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = FORGERIES[kind(path)](holder[path[-1]])
    with pytest.raises((BadInput, InvalidCertificate, Unsupported)):
        verify(parse_certificate(json.dumps(document)))


def test_a_count_of_zeros_that_the_problem_asks_for_is_checked():
    certificate = stored("sech")
    verify(replace(certificate, problem=replace(certificate.problem, zeros=0)))
    with pytest.raises(InvalidCertificate, match="has 0 zeros"):
        verify(replace(certificate, problem=replace(certificate.problem, zeros=1)))


def test_a_negative_profile_is_not_positive():
    certificate = stored("sech")
    profile = certificate.approximation

    def negated(piece):
        return replace(piece, polynomials=(tuple(-c for c in piece.polynomials[0]),))

    start, mass = profile.constants
    other = Profile((-start, mass), negated(profile.origin), tuple(map(negated, profile.steps)), profile.tail)
    verify(replace(certificate, approximation=other, claims=replace(certificate.claims, positive=False)))
    with pytest.raises(InvalidCertificate, match="not positive"):
        verify(replace(certificate, approximation=other))


def blank(order=4, steps=2, radius=10, first=Fraction(1, 2), origin=None):
    w = ((Fraction(0),) * order,)
    ends = [first + (radius - first) * Fraction(k + 1, steps) for k in range(steps)]
    tail = Series(Fraction(radius), Fraction(-1), ((),), (Remainder(3, "value", (Fraction(radius), Fraction(0)), 1),))
    return Profile(
        (Fraction(0),),
        Series(first, Fraction(1), w, (origin or Remainder(order),)),
        tuple(Stride(end, w) for end in ends),
        tail,
    )


def test_zero_is_no_profile():
    certificate = replace(
        stored("sech"), problem=problem("u'' = u"), approximation=blank(8, 8), claims=stored("nls_3d").claims
    )
    with pytest.raises(InvalidCertificate, match="may be u = 0"):
        verify(certificate)


@pytest.mark.parametrize(
    ("sizes", "precision", "what"),
    [
        ({"order": limits.MAX_ORDER + 1}, 64, "the order"),
        ({"steps": limits.MAX_STEPS + 1}, 64, "the number of steps"),
        ({"radius": limits.MAX_RADIUS + 1}, 64, "the radius of the tail"),
        ({"first": Fraction(1, 10**80)}, 64, "the first radius"),
        ({"order": limits.MAX_ORDER, "steps": limits.MAX_STEPS}, 64, "the work"),
        ({"order": 400, "steps": limits.MAX_STEPS}, limits.MAX_PRECISION, "the work"),
    ],
)
def test_a_profile_past_a_limit_is_refused_before_any_bound(sizes, precision, what):
    with pytest.raises(Unsupported, match=what):
        check_admissible(problem("u'' = u").radial, blank(**sizes), Settings(precision, Fraction(1)))


@pytest.mark.parametrize(
    "origin",
    [Remainder(4, "slope"), Remainder(4, root=(Fraction(1), Fraction(0))), Remainder(4, steepness=1), Remainder(0)],
)
def test_the_origin_has_no_free_mode(origin):
    with pytest.raises(BadInput, match="expected"):
        check_admissible(problem("u'' = u").radial, blank(origin=origin), Settings(64, Fraction(1)))


def test_the_pieces_must_cover_the_half_line_once():
    profile, ode = blank(steps=3), problem("u'' = u").radial
    check_admissible(ode, profile, Settings(64, Fraction(1)))
    first, second, last = profile.steps
    turned = replace(profile.origin, power=Fraction(-1))
    for changes in ({"steps": (first, second)}, {"steps": (second, first, last)}, {"steps": ()}, {"origin": turned}):
        with pytest.raises(BadInput, match="expected"):
            check_admissible(ode, replace(profile, **changes), Settings(64, Fraction(1)))


def test_a_proof_to_250_digits_is_admissible():
    shrinker = problem("laplace(u) - (r/2) u' - sin(2u)/r^2 = 0", d=3)
    check_admissible(shrinker.radial, blank(order=420, steps=250), Settings(950, Fraction(1)))


def test_the_work_counts_the_integrands_of_constraints():
    def admit(integrals):
        integrands = (" + ".join(f"sin({k} u + {j})" for k in range(1, 100)) for j in range(integrals))
        posed = problem("u'' = u", d=1, constraints=tuple(f"integral({text}) = 1" for text in integrands))
        check_admissible(posed.radial, blank(order=100, steps=1000), Settings(500, Fraction(1)))

    admit(0)
    with pytest.raises(Unsupported, match="the work"):
        admit(1)
