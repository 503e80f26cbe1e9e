"""The equation that is proved is the one that is typed: each reading and rewriting against mpmath."""

from fractions import Fraction

import mpmath
import pytest
from mpmath import conj, cos, diff, exp, log, mpc, pi, sin, sqrt
from ode_cases import exact, mp, problem

from capssim.kernel.arithmetic.balls import ball
from capssim.kernel.errors import BadInput, Unsupported
from capssim.kernel.shooting.equation.identities import simplified, vanishes
from capssim.kernel.shooting.equation.notation import OdeParser
from capssim.kernel.shooting.equation.ode import sphere
from capssim.kernel.shooting.equation.rescaling import rescaled
from capssim.kernel.statement.evaluation import Balls
from capssim.kernel.statement.expression import R, of
from capssim.kernel.statement.system import constant, field

pytestmark = pytest.mark.usefixtures("precise")

AT = mpmath.mpf(1.25)


def value(formula, ode, values=0, slopes=0):
    known = {R: AT, constant("c"): 0.75}
    for axis, number in enumerate((values, slopes)):
        known |= zip((field(part, axis) for part in ode.sides), (mpmath.re(number), mpmath.im(number)), strict=False)
    return mp(Balls({symbol: ball(exact(x)) for symbol, x in known.items()}).scalar(formula))


def joined(formulas, *arguments):
    return mpc(*(value(formula, *arguments) for formula in formulas))


# Each has its left side less its right, in r, u, u′ and u″, for d = 3 and c = 3/4.
EQUATIONS = {
    "laplace(u) - (r/2) u' = sin(2u)/r^2": lambda r, u, p, q: q + 2 * p / r - r * p / 2 - sin(2 * u) / r**2,
    "(r^2 (1 + u^2) u')' = u(r)": lambda r, u, p, q: r * r * ((1 + u * u) * (q + 2 * p / r) + 2 * u * p * p) - u,
    "(exp(r^2/4) u')' + c u^(7/3)": lambda r, u, p, q: exp(r * r / 4) * (q + r * p / 2) - 0.75 * (-u) ** (mp(7) / 3),
    "Δ(u^2) + |grad u|^3 = d": lambda r, u, p, q: 2 * u * q + 2 * p * p + 4 * u * p / r + abs(p) ** 3 - 3,
    "u'' + sqrt(2 + u) - (r + 1)^c = log(r)'": lambda r, u, p, q: q + sqrt(2 + u) - (r + 1) ** 0.75 - 1 / r,
    "(1 - i c) u'' + i r u' + |u|^(2c) u": lambda r, u, p, q: (1 - 0.75j) * q + 1j * r * p + abs(u) ** 1.5 * u,
    "i u'' = conj(u)^3/u + i^3 + 1/i": lambda r, u, p, q: 1j * q - conj(u) ** 3 / u + 2j,
    "u'' = exp(i u) + re(u') im(u) + (1 + i)^-2": lambda r, u, p, q: q - exp(1j * u) - p.real * u.imag + 0.5j,
}


@pytest.mark.parametrize("text", EQUATIONS)
def test_the_solved_side_solves_the_equation_as_typed(text):
    ode = problem(text, "c", d=3).radial
    u, p = (mpc(-0.5, 0.25), mpc(0.375, -1)) if len(ode.sides) > 1 else (mp(-0.5), mp(-0.375))
    assert abs(EQUATIONS[text](AT, u, p, joined(ode.sides.values(), ode, u, p))) < 1e-40


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u''^2 = u", "linear in u''"),
        ("u'' + i conj(u'') = u", "linear in u''"),
        ("u'' + (u'')' = u", "up to the second"),
        ("u'' = u^2'", "ambiguous"),
        ("u'' = i re u^2", "ambiguous"),
        ("Δu^2 = u", "ambiguous"),
        ("u'' = sin(i u)", "must be real"),
        ("u'' = i u^(1/2)", "must be real"),
    ],
)
def test_an_equation_with_no_one_meaning_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        problem(text, d=3)


@pytest.mark.parametrize(
    ("text", "end", "power", "offset", "twelfths"),
    [
        ("u'' = sin(2u)/r^2 - u'^2", "c r^2", "1/2", lambda r: 0, 24),
        ("u'' = cos(u) + r u'", "pi/2 + 3/r + r^(-c)", "-2", lambda r: pi / 2 + 3 / r, -9),
        ("u'' = (1 + u^2)^c u^(7/3)", "c r^(-1/3)", "-1", lambda r: 0, -4),
        ("u'' = |u|^2 u + i r u'", "r^(-1 - i/c)", "-2", lambda r: 0, -12 - 16j),
    ],
)
def test_the_equation_at_an_end_is_the_same_equation(text, end, power, offset, twelfths):
    """For any v(log τ), the defect of u = offset + r^k·v is that of v, rescaled."""
    ode, q = problem(text, end, end).radial, mp(Fraction(power))
    k = mpmath.mpmathify(twelfths) / 12
    equation = rescaled(ode, Fraction(power))

    def v(s):
        return cos(s) + 1 + (1j * sin(2 * s) if len(ode.sides) > 1 else 0)

    def u(r):
        return offset(r) + r**k * v(q * log(r))

    s = q * log(AT)
    defect = diff(u, AT, 2) - joined(ode.sides.values(), ode, u(AT), diff(u, AT))
    own = diff(v, s, 2) - joined(equation.sides.values(), ode, v(s), diff(v, s))
    assert abs(defect - own * q * q * AT ** (k - 2)) < 1e-30
    for axis in (0, 1):
        formulas = (equation.converted(of(field(part, axis))) for part in ode.sides)
        assert abs(joined(formulas, ode, v(s), diff(v, s)) - diff(u, AT, axis)) < 1e-30


@pytest.mark.parametrize("term", ["conj(u)", "u^2", "1", "u |re(u)|", "u im(u)/|im(u)|"])
def test_a_complex_exponent_needs_the_phase_to_be_a_symmetry(term):
    with pytest.raises(Unsupported, match="no phase of u"):
        rescaled(problem(f"u'' + i r u' = {term}", "1", "r^(-1 - i)").radial, Fraction(-2)).sides  # noqa: B018


POSED = problem("u'' = c u", unknowns=["c"])


def parsed(text):
    return OdeParser(text, POSED.reading.words, None, True, 1).formula()


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}({k} pi/2 + u)" for name in ("sin", "cos") for k in range(-3, 5)),
        "sin(pi/3 + u) + cos(pi u) + tanh(pi/2 + u)",
        "(r^(1/2) + r^(3/2) u^2)^(3/2)",
        "1/(r^c u - r^(c + 1))",
        "r^(c/(c - 1)) r^(-1/(c - 1)) + r^(c/(c + 1))",
    ],
)
def test_a_simplified_formula_has_the_same_value(text):
    formula = parsed(text)
    assert abs(value(simplified(formula), POSED.radial, mp(-0.5)) - value(formula, POSED.radial, mp(-0.5))) < 1e-40


@pytest.mark.parametrize(
    ("text", "is_zero"),
    [
        ("c/(c - 1) - 1/(c - 1) - 1", True),
        ("c/(c - 1)^2 - 1/(c - 1)^2 - 1/(c - 1)", True),
        ("c/(c - 1) - 1/(c - 1)", False),
        ("c/|c - 1| - 1/|c - 1| - 1", False),
        ("|c - 1| - c + 1", False),
    ],
)
def test_a_formula_vanishes_only_if_it_is_zero_for_every_value(text, is_zero):
    assert vanishes(parsed(text)) == is_zero


@pytest.mark.parametrize("d", range(1, 8))
def test_the_measure_is_that_of_the_sphere(d):
    true = 2 * pi ** (mp(d) / 2) / mpmath.gamma(mp(d) / 2) * AT ** (d - 1)
    assert abs(value(sphere(d), POSED.radial) - true) < 1e-40
