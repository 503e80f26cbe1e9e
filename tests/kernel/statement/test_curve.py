from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from flint import acb, arb
from numpy.polynomial.chebyshev import chebder, chebval
from support import agrees, approximation, floats

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.statement import curve as curves
from capssim.kernel.statement.approximation import Mode
from capssim.kernel.statement.curve import Curve, series_at, series_disc, series_range
from capssim.kernel.statement.expression import PI, expr, of
from capssim.kernel.statement.subspaces import Symmetry, subspace_of
from capssim.kernel.statement.system import System, constant

TABLE = np.array([[3, 1, -2, 5], [-1, 4, 2, 7], [2, 0, 1, -3], [5, -2, 3, 1], [1, 6, -4, 2]])  # terms × numbers


def curve_of(table, span=None):
    def term(a, b, c, kappa):
        return replace(approximation({0: a, 2: b}, 2), further=(approximation({1: c}, 3),), constants=(F(kappa),))

    return Curve([term(*row) for row in table.tolist()], span)


def numbers(u):
    first, second = u.components
    assert (first.scale, second.scale) == (2, 3)
    found = [own.coefficients.get(Mode(0, 0, m), 0) for own, m in ((first, 0), (first, 2), (second, 1))]
    return [*map(float, found), float(*u.constants)]


def system(parameter):
    own = subspace_of(Symmetry("radial"), 2)
    return System({"u": own, "v": own}, {}, unknowns=("k",), leaks=("leak",), parameter=parameter)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_values_and_derivatives_agree_with_numpy(count):
    curve = curve_of(TABLE[:count], (expr(2), expr(5)))
    point = curve.at(F(1, 3))
    assert numbers(*point.terms) == pytest.approx(chebval(1 / 3, TABLE[:count]))
    assert point.span == (expr(4), expr(4))
    slopes = np.vstack([chebder(TABLE[:count]), np.zeros(4)])[:count]
    assert np.array(list(map(numbers, curve.derivative()))) == pytest.approx(slopes)
    assert curve_of(TABLE).at(F(1)).span is None


def test_a_point_has_one_term_and_one_value_of_the_parameter():
    one, two = expr(1), expr(2)
    assert curve_of(TABLE[:1]).is_point and curve_of(TABLE[:1], (one, one)).is_point
    assert not curve_of(TABLE[:1], (one, two)).is_point and not curve_of(TABLE[:2], (one, one)).is_point


def test_constants_and_components(precise):
    curve = curve_of(TABLE, (expr(1), of(PI)))
    series = curve.constants(system("s"))
    assert floats(series[constant("k")]).tolist() == TABLE[:, 3].tolist()
    assert series[constant("leak")] == [0]
    assert agrees(series_at(series[constant("s")], arb(-1)), 1)
    assert series_at(series[constant("s")], arb(1)).overlaps(arb.pi())
    assert len(curve.constants(system(None))) == len(curve_of(TABLE).constants(system("s"))) == 2
    assert [u.coefficients[Mode(0, 0, 1)] for u in curve.components(system("s"), "v")] == TABLE[:, 2].tolist()


def test_a_series_has_its_value_and_a_range_that_is_attained(precise):
    terms = [5, -1, 2, -0.5]
    assert float(series_at(list(map(arb, terms)), arb(0.3))) == pytest.approx(chebval(0.3, terms))
    found = series_range(list(map(Intervals.exact, terms)))
    assert chebval(-1, terms) <= found.high < 8.5001 and 1.4999 < found.low <= 1.5


@pytest.mark.parametrize("unit", [1, 1j])
def test_the_disc_is_attained_at_the_end_of_the_ellipse(precise, unit):
    terms = np.array([-7, 1, 0.5, 0.25]) * unit
    assert (curves.MAJOR + curves.MINOR, curves.MAJOR**2 - curves.MINOR**2) == (curves.ELLIPSE, 1) == (4, 1)
    disc, extreme = series_disc(list(map(acb, terms.tolist()))), complex(chebval(curves.MAJOR, terms))
    assert disc.contains(acb(extreme)) and not disc.contains(acb(extreme + 1e-5 * unit))
    assert complex(disc.mid()) == terms[0]


def test_a_wide_term_counts_with_its_far_end(precise):
    assert series_disc([arb(0), arb(0, 1)]).contains(acb(curves.MAJOR))


def test_a_term_that_is_not_a_number_spoils_the_disc():
    assert not series_disc([arb(1), arb.nan()]).is_finite()
