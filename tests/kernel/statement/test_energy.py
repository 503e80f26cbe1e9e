"""The interaction energy, against the integral of g along a straight line from 0."""

from fractions import Fraction as F

import mpmath as mp
import pytest
from formulas import S, U, V, read, value_of

from capssim.kernel.statement.allowance import limited_algebra
from capssim.kernel.statement.energy import interaction_energy
from capssim.kernel.statement.expression import PI, R


def energy_of(*forces):
    with limited_algebra():
        return interaction_energy(dict(zip("uv", map(read, forces), strict=False)))


@pytest.mark.parametrize(
    "forces",
    [
        *([g] for g in ("u^(7/3)", "|u|^s u", "u^3 log(u^2)", "r^2 u^2 + 1", "u^3/(1 + s u^2)", "u (2 + u^2)^-2")),
        *([g] for g in ("u (1 - exp(-u^2))", "u^3 exp(2 u^2)", "(1 + 3 u^2) u/sqrt(1 + 2 u^2)", "u log(1 + u^2)")),
        *([g] for g in ("u^2 sin(u)", "u cos(2 u^2)", "sinh(u) + u cosh(2 u)", "u (1 + u^2)^s", "sin(r u)")),
        ["3 u v^2 + u^3", "3 u^2 v + sin(v)"],
        ["(u^2 + v^2)^(3/2) u + v", "(u^2 + v^2)^(3/2) v + u"],
        ["u/(1 + u^2 + 2 v^2)", "2 v/(1 + u^2 + 2 v^2)"],
    ],
)
@pytest.mark.parametrize("point", [(F(7, 10), F(-2, 5)), (F(-3, 2), F(1, 3))])
def test_the_energy_is_the_work_done_from_zero(forces, point):
    u, v = (mp.mpf(x.numerator) / x.denominator for x in point)

    def at(formula, t):
        return value_of(formula, {U: t * u, V: t * v, S: mp.mpf(5) / 4, R: mp.mpf(2), PI: mp.pi})

    work = mp.quad(lambda t: 2 * sum(at(read(g), t) * x for g, x in zip(forces, (u, v), strict=False)), [0, 1])
    assert at(energy_of(*forces), 1) == pytest.approx(float(work), rel=1e-9)


@pytest.mark.parametrize(
    "forces",
    [
        *([g] for g in ("u^2 u'", "tanh(u)", "1/u", "sin(u^3)", "u sin(u^2)^2", "u atan(u^2)", "u^3 + sin(u) exp(u)")),
        *([g] for g in ("u log(1 + u^2)^2", "u^9/(1 + u^2)", "u/(1 + u + u^2)", "u^5 log(1 + u^2) + u^7 tanh(u^2)")),
        ["u^3", "u^2 v"],
        ["u v^2", "2 u^2 v"],
        ["sqrt(u^2 + v^2) u", "sqrt(u^2 + 2 v^2) v"],
    ],
)
def test_where_none_is_found_there_is_none_and_no_error(forces):
    assert energy_of(*forces) is None


@pytest.mark.parametrize("text", ["|u|^3 (u + v)^-3", "|u - 1|^3 (u - 1 + v)^-3", "|u|^3 (u + v)^-3 + |u|^s"])
def test_a_primitive_that_jumps_where_g_does_not_is_no_energy(text):
    """Each is ±1 on the axis v = 0, which its derivative in u does not show."""
    assert interaction_energy({"u": read(text).derivative(U), "v": read(text).derivative(V)}) is None
