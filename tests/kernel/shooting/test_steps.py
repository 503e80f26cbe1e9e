"""The bounds of one step, against solutions by scipy."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import arb
from ode_cases import exact, problem, setting_of
from scipy.integrate import quad, solve_ivp

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import NotProved
from capssim.kernel.shooting import tables
from capssim.kernel.shooting.profile import Stride
from capssim.kernel.shooting.steps import Step, gronwall
from capssim.kernel.statement.system import functionals

pytestmark = pytest.mark.usefixtures("precise")

MIDDLE, HALF, ONE = 1.5, 0.5, arb(1)
TAUS = [-1, -0.5, 0, 0.25, 1]


class Case:
    """ū is a polynomial of low degree near the solution with these values and slopes in the middle."""

    def __init__(self, ode, side, start, degree, tube):
        self.side, self.n, self.tube = side, len(start) // 2, float(tube)
        self.posed = problem(ode, "1", d=1, unknowns=["c"])
        nodes = np.cos(np.linspace(0, np.pi, 30))
        values = np.array([self._solved(start, 1)(tau)[: self.n] for tau in nodes])
        self.fits = [np.polynomial.Polynomial(c) for c in np.polynomial.polynomial.polyfit(nodes, values, degree).T]
        stride = Stride(Fraction(2), tuple(tuple(map(exact, fit.coef)) for fit in self.fits))
        self.step = Step(setting_of(self.posed, [1], tube), Fraction(1), stride)

    def _solved(self, start, c):
        def field(r, y):
            return [*y[self.n :], *self.side(r, c, *y)]

        left, right = (
            solve_ivp(field, (MIDDLE, end), start, "DOP853", dense_output=True, rtol=1e-12, atol=1e-15)
            for end in (1, 2)
        )
        return lambda tau: (left if tau < 0 else right).sol(MIDDLE + HALF * tau)

    def approximate(self, tau):
        return np.array([fit(tau) for fit in self.fits] + [fit.deriv()(tau) / HALF for fit in self.fits])

    def solution(self, offsets):
        return self._solved(self.approximate(0) + offsets[:-1] / np.repeat([1, HALF], self.n), 1 + offsets[-1])

    def corners(self):
        """Offsets that use a good part of the tube."""
        signs = list(product((1, -1), repeat=2 * self.n + 1))
        return [np.array(own) * self.tube / 12 for own in signs[:: len(signs) // 8]]


CASES = {
    "scalar": ("u'' = c u^2 - r u' + c^2", lambda r, c, u, p: [c * u * u - r * p + c * c], [1, 0.3], 4, "0.05"),
    "fine": ("u'' = sin(c u)/r - u'^2", lambda r, c, u, p: [np.sin(c * u) / r - p * p], [1, 0.3], 12, "1e-4"),
    "system": (
        (("u", "u'' = c v - u v'"), ("v", "v'' = exp(u) - 2u'")),
        lambda r, c, u, v, p, q: [c * v - u * q, np.exp(u) - 2 * p],
        [0.2, 1, 0.3, -0.5],
        5,
        "0.01",
    ),
}


@pytest.fixture(scope="module", params=CASES)
def case(request):
    return Case(*CASES[request.param])


def share(affine, offsets, true, with_value=True):
    """The largest part of its enclosure's radius that a true value takes up."""
    middle, radius = affine.slopes.mid @ offsets, affine.slopes.rad @ abs(offsets)
    if with_value:
        middle, radius = middle + [float(x) for x in affine.values], radius + [float(x.rad()) for x in affine.values]
    return (abs(true - middle) / (radius + 1e-12)).max()


def test_the_values_of_a_step_hold_and_so_do_their_slopes(case):
    solutions = [(offsets, case.solution(offsets)) for offsets in [*case.corners(), 0 * case.corners()[0]]]
    shares = []
    for tau in TAUS:
        found = case.step.at(Fraction(MIDDLE + HALF * tau))
        shares += [share(found, offsets, u(tau)) for offsets, u in solutions]
        pairs = zip(solutions, solutions[1:], strict=False)
        shares += [share(found, a - b, u(tau) - v(tau), False) for (a, u), (b, v) in pairs]
    assert 0.002 < max(shares) <= 1


def test_an_integral_over_a_step_holds(case):
    (atom,) = functionals([case.posed.quantity("integral(c^2 r exp(u) + u'^2/r)")])
    found, shares = case.step.integral(atom.integrand), []
    for offsets in case.corners():
        u, c = case.solution(offsets), 1 + offsets[-1]

        def integrand(r, u=u, c=c):
            values = u((r - MIDDLE) / HALF)
            return 2 * (c * c * r * np.exp(values[0]) + values[case.n] ** 2 / r)

        shares.append(share(found, offsets, quad(integrand, 1, 2, epsabs=1e-12)[0]))
    assert 0.002 < max(shares) <= 1


def test_the_distance_on_a_step_is_near_the_true_error(case):
    ratios = []
    for offsets in [*case.corners(), 0 * case.corners()[0]]:
        u, balls = case.solution(offsets), FloatBalls.exact(offsets * 8)
        true = max(abs(u(tau) - case.approximate(tau))[: case.n].max() for tau in np.linspace(-1, 1, 21))
        ratios.append((true - 1e-12) / float(case.step.distance(balls, ONE / 8)))
        for k, (polynomial, rest) in enumerate(case.step.enclosures(balls, ONE / 8)):
            assert all(abs(polynomial(arb(tau)) - u(tau)[k]) < rest + 1e-11 for tau in TAUS)
    assert 0.7 < max(ratios) <= 1


def plain_step(ode, tube="0.01", coefficients=(0,), end=2):
    posed = problem(ode, "1", d=1)
    return posed, Step(
        setting_of(posed, [], tube), Fraction(1), Stride(Fraction(end), (tuple(map(exact, coefficients)),))
    )


def test_the_error_of_the_flow_covers_what_its_polynomial_leaves_out():
    """cosh(15τ) is far from its first 24 terms."""
    _, step = plain_step("u'' = 900 u")
    slopes = step.at(Fraction(2)).slopes
    assert 1e-7 < abs(np.cosh(15) - slopes.mid[0, 0]) / slopes.rad[0, 0] <= 1


def test_the_error_of_the_flow_covers_a_coefficient_beyond_its_terms():
    """With τ = 2r − 3, the term 5τ²³ of the coefficient times the flow τ is past the 24th."""
    _, step = plain_step("u'' = 20 (2r - 3)^23 u")
    true = solve_ivp(lambda t, y: [y[1], 5 * t**23 * y[0]], (0, 1), [0, 1], rtol=1e-10, atol=1e-12).y[0, -1]
    slopes = step.at(Fraction(2)).slopes
    assert 1e-4 < abs(true - slopes.mid[0, 1]) / slopes.rad[0, 1] <= 1


def test_a_source_with_no_polynomial_is_all_remainder():
    """ë = |τ|/4, so e(1) = 1/24."""
    _, step = plain_step("u'' = |2r - 3|")
    value = step.at(Fraction(2)).values[0]
    assert value.contains(ONE / 24) and value.rad() < 0.13


def test_an_integrand_with_no_polynomial_is_all_remainder():
    posed, step = plain_step("u'' = 0", coefficients=[1])
    (atom,) = functionals([posed.quantity("integral(u |2r - 3|^(1/100))")])
    found = step.integral(atom.integrand)
    assert found.values[0].contains(2 / (1 + ONE / 100)) and found.values[0].rad() < 2.1
    assert 0.9 < 2 / 1.01 / found.slopes.magnitude()[0, 0] <= 1


def test_an_integral_counts_the_error_of_the_flow():
    """The mean of e = |τ|³/24 is 1/96, and the measure is 2 dr."""
    posed, step = plain_step("u'' = |2r - 3|")
    (atom,) = functionals([posed.quantity("integral(u)")])
    assert step.integral(atom.integrand).values[0].contains(ONE / 48)


@pytest.mark.parametrize(("radii", "limit"), [((1, 0), 0.01), ((0, 1), 0.005)])
def test_a_step_stays_in_its_tube_as_far_as_the_true_solution_does(radii, limit):
    """e = ξ₀ + ξ₁τ, and du/dr = 2ξ₁."""
    _, step = plain_step("u'' = 0")
    radii = np.array(radii, float)
    assert step.stays_in_tube(radii, arb(0.99 * limit)) and not step.stays_in_tube(radii, arb(1.01 * limit))
    assert step.reach() @ radii == pytest.approx(limit) and step.reach() @ radii >= limit


def test_the_tube_of_a_step_has_its_width_in_the_middle_too():
    posed, step = plain_step("u'' = u^2")
    slope = step.tube.derivative(posed.radial.sides["u"], posed.radial.variables[0])
    assert slope.order == 0 and slope.error >= 0.02 - 1e-17


def test_gronwalls_factor_is_the_solution_with_equality():
    assert gronwall(np.array([[4.0, 0]]))[:, 0] == pytest.approx([(np.cosh(2) - 1) / 4, np.sinh(2) / 2])
    rates, f = np.random.default_rng(0).random((2, 4)) * 3, np.array([1.0, 2.0])
    true = solve_ivp(lambda _, y: [*y[2:], *(rates @ y + f)], (0, 1), np.zeros(4), rtol=1e-10, atol=1e-12).y[:, -1]
    assert gronwall(rates) @ f == pytest.approx(true, rel=1e-7)


@pytest.mark.parametrize("rate", [np.nan, np.inf, 1e30, 1e7])
def test_a_step_that_is_too_stiff_is_refused(rate):
    with pytest.raises(NotProved):
        gronwall(np.array([[rate, 0]]))


def test_a_product_holds_the_exact_one_entry_by_entry():
    rng = np.random.default_rng(1)
    left, right = (rng.normal(size=shape) * 10.0 ** rng.integers(-30, 30, shape) for shape in [(6, 9), (9, 5)])
    for widths in [(0, 0), (0.1, 0), (0, 0.1), (0.1, 0.1)]:
        balls = [FloatBalls(x, abs(x) * width) for x, width in zip((left, right), widths, strict=True)]
        found, fractions = tables.product(*balls), np.vectorize(Fraction)
        a, b = (fractions(x.mid) + fractions(x.rad * np.sign(x.mid)) for x in balls)
        assert (abs(a @ b - fractions(found.mid)) <= fractions(found.rad)).all()
        assert (found.rad <= (abs(left) @ abs(right)) * (1.1 * sum(widths) + 1e-14)).all()
    a, b = abs(left), abs(right)
    assert (fractions(a) @ fractions(b) <= fractions(tables.product_bound(a, b))).all()
    assert (fractions(a) + fractions(a[::-1]) <= fractions(tables.sum_bound(a, a[::-1]))).all()
