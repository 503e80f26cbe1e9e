"""The bounds at the origin and in the tail, for each kind of mode, against solutions in closed form.

The series are short and the tube is wide, so that the remainders are far above the rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import mpmath
import numpy as np
import pytest
from flint import arb
from mpmath import binomial, erfc, erfi, exp, factorial, hyperu, pi, rf, sech, sqrt
from ode_cases import end_of, holds, horner, mp, problem

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import NotProved
from capssim.kernel.shooting.profile import Remainder
from capssim.kernel.statement.system import field, functionals

pytestmark = pytest.mark.usefixtures("precise")

ONE = arb(1)


@dataclass
class Component:
    """u = offset + r^k·v, where v has the series Σ term(n)·r^(n·power)."""

    u: Callable
    term: Callable | None = None
    k: complex = 0
    offset: float = 0


def derivative(function, r):
    step = r * mp(10) ** -16
    return (function(r + step) - function(r - step)) / (2 * step)


@dataclass
class Case:
    """`family` takes the problem's constants, and then any numbers of its own. `members` has ū's own first."""

    posed: object
    radius: Fraction
    power: int
    count: int
    remainders: list
    family: Callable
    members: list
    tube: str
    sharpness: float

    @cached_property
    def constants(self):
        return len(self.posed.radial.unknowns)

    def parts(self, numbers):
        is_complex = self.posed.reading.is_complex
        return [mpmath.re(x) for x in numbers], *[[mpmath.im(x) for x in numbers]] * is_complex

    def series(self, own):
        return [own.term(n) * mp(self.radius) ** (n * self.power) for n in range(self.count if own.term else 0)]

    @cached_property
    def centre(self):
        return [self.series(own) for own in self.family(*map(mp, self.members[0]))]

    @cached_property
    def end(self):
        polynomials = [part for w in self.centre for part in self.parts(w)]
        constants = self.members[0][: self.constants]
        return end_of(self.posed, self.radius, self.power, polynomials, self.remainders, constants, self.tube)

    def v(self, own, r):
        return (own.u(r) - own.offset) / r**own.k

    def at(self, w, r):
        return horner(w, (r / mp(self.radius)) ** self.power)

    def offsets(self, member):
        coefficients, free, radius = [], [], mp(self.radius)
        for own, centre, rest in zip(self.family(*map(mp, member)), self.centre, self.remainders, strict=True):
            w = self.series(own)
            coefficients += sum(self.parts([a - b for a, b in zip(w, centre, strict=True)]), [])

            def y(r, own=own, w=w):
                return self.v(own, r) - self.at(w, r)

            if rest.free != "none":
                z = derivative(y, radius) * radius / self.power - mpmath.mpc(*map(mp, rest.root)) * y(radius)
                free += sum(self.parts([y(radius) if rest.free == "value" else z]), [])
        constants = np.subtract(member, self.members[0])[: self.constants]
        return np.array([*coefficients, *free, *constants], float)

    def values(self, member, r):
        owns = self.family(*map(mp, member))
        numbers = [own.u(r) for own in owns] + [derivative(own.u, r) for own in owns]
        return np.array([part[0] for x in numbers for part in self.parts([x])])

    def radii(self):
        return [self.radius * Fraction(x) ** (1 if self.power < 0 else -1) for x in ("1", "1.02", "1.3", "3")]


def talenti(m, a):
    rate = m * a**4 / 3
    return [Component(lambda r: a / sqrt(1 + rate * r * r), lambda n: a * binomial(-0.5, n) * rate**n)]


def tricomi(a, c, factor):
    """c·r^(−2a) times a series, from U(a, ½, factor·r²)."""
    return Component(
        lambda r: c * factor**a * hyperu(a, 0.5, factor * r * r),
        lambda n: c * rf(a, n) * rf(a + 0.5, n) / factorial(n) / (-factor) ** n,
        -2 * a,
    )


def dawson(c, bump):
    def u(r):
        return (c * sqrt(pi) / 2 * erfi(r / 2) + bump * exp(16)) * exp(-r * r / 4)

    return [Component(u, lambda n: c * rf(0.5, n) * 4**n, -1)]


def driven(c, size):
    def u(r):
        return size * exp(20 - r)

    return [Component(u), Component(lambda r: 1 + (c + u(r)) / r, lambda n: c * (n == 0), -1, 1)]


def value_mode(weight, x, y=0):
    return Remainder(weight, "value", (Fraction(x), Fraction(y)), 1)


def make_cases():
    return {
        "origin": Case(
            problem("u'' + 2u'/r + m u^5 = 0", "a", d=1, unknowns=["m"]),
            *(Fraction(1, 2), 2, 4, [Remainder(4)], talenti, [(1, 1), (1.001, 1), (0.999, 1.001)], "0.002", 0.5),
        ),
        "growing": Case(
            problem("u'' - r u'/2 - u/2 = 0", "1", "c/r", d=1),
            *(Fraction(8), -2, 4, [Remainder(4)], lambda c: [tricomi(mp(0.5), c, mp(0.25))]),
            *([(1,), (1.001,), (0.999,)], "0.01", 0.3),
        ),
        "unknown exponent": Case(
            problem("u'' - r u'/2 - a u = 0", "1", "r^(-2a)", d=1),
            *(Fraction(8), -2, 4, [Remainder(4)], lambda a: [tricomi(a, 1, mp(0.25))]),
            *([(0.75,), (0.751,), (0.749,)], "0.01", 0.3),
        ),
        "free slope": Case(
            problem("u'' + r u'/2 + u/2 = 0", "1", "c/r", d=1),
            *(Fraction(8), -2, 4, [Remainder(4, "slope")], dawson, [(1, 0), (1.001, 1e-5), (1, -1e-5)], "0.01", 0.3),
        ),
        "oscillating": Case(
            problem("u'' + i k (r u' + u) - u = 0", "1", "r^(-1 - i/k)", d=1),
            *(Fraction(8), -2, 5, [Remainder(4)], lambda k: [tricomi((1 + 1j / k) / 2, 1, -1j * k / 2)]),
            *([(1,), (1.0001,), (0.9999,)], "0.001", 0.002),
        ),
        "fast value": Case(
            problem("u'' - m u + 2u^3 = 0", "1", d=1, unknowns=["m"]),
            *(Fraction(8), -1, 0, [value_mode(3, 8)]),
            lambda m, s: [Component(lambda r: sqrt(m) * sech(sqrt(m) * (r - s)))],
            *([(1, 1), (1.005, 2), (0.995, 2.1)], "0.1", 0.3),
        ),
        "fast, with one free number": Case(
            problem("u'' = m u", "1", d=1, unknowns=["m"]),
            *(Fraction(8), -1, 0, [value_mode(3, 8)]),
            lambda m: [Component(lambda r: exp(sqrt(m) * (8 - r)) / 400)],
            *([(1,), (1.02,), (0.98,)], "0.1", 0.3),
        ),
        "fast slope": Case(
            problem("u'' + r u'/2 = 0", "1", d=1),
            *(Fraction(8), -2, 0, [Remainder(4, "slope")], lambda s: [Component(lambda r: s * erfc(r / 2))]),
            *([(1,), (100,), (-50,)], "0.001", 0.2),
        ),
        "fast complex": Case(
            problem("u'' = (3 + 4i) u", "1", d=1),
            *(Fraction(8), -1, 0, [value_mode(3, 15, 7)]),
            lambda x, y: [Component(lambda r: (x + 1j * y) * exp((2 + 1j) * (8 - r)))],
            *([(1e-5, 0), (0, 1e-5), (-1e-5, 2e-5)], "0.001", 0.3),
        ),
        "system with an offset": Case(
            problem((("u", "u'' = u"), ("v", "v'' + 2v'/r = u/r")), "1", (("v", "1 + c/r"),), d=1),
            *(Fraction(20), -1, 3, [value_mode(6, 20), Remainder(3)], driven),
            *([(1, 1e-5), (1.001, 2e-5), (0.999, -1e-5)], "0.01", 0.005),
        ),
    }


CASES = make_cases()


@pytest.fixture(params=CASES)
def case(request):
    return CASES[request.param]


def share(affine, offsets, true, with_value=True):
    """The largest part of its enclosure's radius that a true value takes up."""
    middle, radius = affine.slopes.mid @ offsets, affine.slopes.rad @ abs(offsets)
    if with_value:
        true, radius = true - np.array(list(map(mp, affine.values))), radius + [float(x.rad()) for x in affine.values]
    return float(max(abs(true - middle) / (radius + 1e-15 * abs(offsets).max() + 1e-28), default=0))


def test_the_values_at_an_end_hold_and_so_do_their_slopes(case):
    offsets, shares, changes = list(map(case.offsets, case.members)), [], []
    for r in case.radii():
        found, true = case.end.at(r), [case.values(member, mp(r)) for member in case.members]
        shares += [share(found, own, values) for own, values in zip(offsets, true, strict=True)]
        changes += [share(found, offsets[k] - offsets[k - 1], true[k] - true[k - 1], False) for k in range(3)]
    assert case.sharpness < max(shares) <= 1 and max(changes) <= 1


def test_a_value_in_balls_holds(case):
    variables = case.posed.radial.variables
    for member in case.members:
        for r in case.radii()[1::2]:
            offsets = case.offsets(member)
            balls = FloatBalls(4 * offsets, 1e-14 * abs(offsets))
            for variable, true in zip(variables, case.values(member, mp(r)), strict=True):
                assert holds(case.end.value(variable, r, balls, ONE / 4), true, 1e-28)


def test_a_true_series_meets_the_conditions_and_a_false_one_does_not(case):
    found = case.end.conditions
    for offsets in map(case.offsets, case.members):
        assert share(found, offsets, 0) <= 1
        for k in range(case.end.count):
            assert share(found, offsets + 1e-4 * np.eye(len(offsets))[k], 0) > 1


def test_the_distance_at_an_end_is_near_the_true_error(case):
    ratios = []
    for member in case.members:
        pairs = list(zip(case.family(*map(mp, member)), case.centre, strict=True))
        errors = [case.v(own, r) - case.at(w, r) for own, w in pairs for r in map(mp, case.radii())]
        bound = case.end.distance(FloatBalls.exact(4 * case.offsets(member)), ONE / 4)
        ratios.append(max(abs(x) for part in case.parts(errors) for x in part) / float(bound))
    assert case.sharpness < max(ratios) <= 1


def test_an_end_does_not_stay_in_a_tube_that_the_true_solution_leaves(case):
    """The bounds are linear in the offsets, so the tube is tried with them scaled."""
    end, offsets = case.end, abs(case.offsets(case.members[1]))
    assert end.stays_in_tube(offsets, ONE)
    assert (offsets[: end.size] <= end.reach()).all()
    slopes = abs(end.at(case.radius).slopes.mid)
    for k in range(end.size):
        assert not end.stays_in_tube(np.eye(len(offsets))[k] * end.reach()[k], ONE) and slopes[:, k].any()


INTEGRANDS = {
    "origin": ("m u^2/r^(1/2) + u'", lambda r, m, u, p: m * u * u / sqrt(r) + p),
    "free slope": ("c u^2 + u'/r^(1/3)", lambda r, c, u, p: c * u * u + p / mpmath.cbrt(r)),
    "fast value": ("m u + u'^2", lambda r, m, u, p: m * u + p * p),
}


@pytest.mark.parametrize("name", INTEGRANDS)
def test_an_integral_at_an_end_holds(name):
    case, (text, integrand), shares = CASES[name], INTEGRANDS[name], []
    (atom,) = functionals([case.posed.quantity(f"integral({text})")])
    found, radius = case.end.integral(atom.integrand), mp(case.radius)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    for member in case.members:
        true, power = 0, 2 if case.power > 0 else -3
        for x, weight in zip((nodes + 1) / 2, weights, strict=True):  # r = radius·x^power leaves no singularity
            r = radius * mp(x) ** power
            if r < 1e5:
                true += weight * abs(power) * r / x * integrand(r, member[0], *case.values(member, r))
            else:
                true += weight * abs(power) * r / x * integrand(r, member[0], *far(name, member, r))
        shares.append(share(found, case.offsets(member), true))
    assert 0.05 < max(shares) <= 1


def far(name, member, r):
    """Where the closed forms lose their digits."""
    return (member[0] / r, -member[0] / r**2) if name == "free slope" else (0, 0)


def test_the_limits_at_the_origin_hold():
    case = CASES["origin"]
    for member in case.members:
        for variable, true in ((field("u"), member[1]), (field("u", 1), 0)):
            found, offsets = case.end.limit(variable), case.offsets(member)
            assert share(found, offsets, mp(true)) <= 1 and (found.slopes.rad < 1e-14).all()


@pytest.mark.parametrize(
    ("name", "remainder"),
    [
        ("growing", Remainder(4, "slope")),
        ("growing", Remainder(4, "value")),
        ("growing", Remainder(5)),  # the series has only four terms
        ("free slope", Remainder(4)),
        ("oscillating", Remainder(5)),
        ("oscillating", Remainder(4, "slope")),
        ("fast value", value_mode(9, 8)),  # e^{−r} is above (8/r)⁹ at first
        ("fast value", value_mode(3, 30)),
        ("fast value", Remainder(3, "none", (Fraction(8), Fraction(0)), 1)),
        ("fast value", Remainder(3)),
        ("fast slope", Remainder(40, "slope")),
    ],
)
def test_a_remainder_that_misstates_a_mode_is_refused(name, remainder):
    case = make_cases()[name]
    case.remainders = [remainder]
    with pytest.raises(NotProved, match="outgrow|no contraction"):
        case.end.stays_in_tube(np.zeros(case.end.width - 1), ONE)


def test_a_coupling_that_hides_a_mode_is_no_contraction():
    """Each equation alone has only the modes 1 and r, but u + v has r⁵."""
    posed = problem((("u", "u'' = 20 v/r^2"), ("v", "v'' = 20 u/r^2")), "r^5")
    assert end_of(posed, 1, 1, [[1] + [0] * 5] * 2, [Remainder(6)] * 2).stays_in_tube(np.zeros(12), ONE)
    posed = problem((("u", "u'' = 20 (v - 1)/r^2"), ("v", "v'' = 20 (u - 1)/r^2")), "1")
    with pytest.raises(NotProved, match="no contraction"):
        end_of(posed, 1, 2, [[1, 0]] * 2, [Remainder(2)] * 2).stays_in_tube(np.zeros(4), ONE)


def test_a_coupling_by_slopes_that_hides_a_mode_is_no_contraction():
    posed = problem((("u", "u'' = 4 v'/r"), ("v", "v'' = 4 u'/r")), "1")
    with pytest.raises(NotProved, match="no contraction"):
        end_of(posed, 1, 2, [[1, 0]] * 2, [Remainder(2)] * 2).stays_in_tube(np.zeros(4), ONE)


def test_a_series_may_not_be_longer_than_the_equation_is_smooth():
    posed = problem("u'' = r^(5/2)", "1")
    assert end_of(posed, 1, 2, [[1, 0]], [Remainder(1)]).conditions
    with pytest.raises(NotProved, match="no series with so many terms"):
        end_of(posed, 1, 2, [[1, 0, 0]], [Remainder(1)]).conditions  # noqa: B018
