from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from general_cases import BUMP, at_working_precision, problem_of, shells_of, together  # noqa: F401
from oracle_systems import Grid, whole_space
from scipy.integrate import quad
from support import approximation, is_sharp

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.spectral.constants import sup_constant
from capssim.kernel.spectral.panels.shells import is_bounded_pointwise, pointwise_bound, value_errors
from capssim.kernel.spectral.panels.sizes import Sizes, uniform
from capssim.kernel.statement.expression import R
from capssim.kernel.statement.system import field

U, SLOPE = field("u"), field("u", 1)
RADII = np.array([1e-3, 0.1, 0.7, 2, 12])


def bound_at(d, symbol, radii=RADII, **keys):
    return pointwise_bound(problem_of("u", d, **keys).system, symbol, np.append(1.0, radii))[0][1:]


def worst_slope(d, r):
    """The sup of |χ(r)| over radial u with ‖Lu‖ = 1, which a constant Lu within r attains."""
    return (2 ** (d - 1) * quad(lambda y: y ** (d - 1) * np.exp((y * y - r * r) / 4), 0, r)[0]) ** 0.5 * r ** (1 - d)


def worst_value(d, r):
    """The same for |φ(r)|: the norm of Green's function."""
    y = r * np.geomspace(1, 30 / r, 20001)
    slopes = y ** (2 - d) * np.exp(-y * y / 4) * np.log(y[1] / y[0])
    green = np.cumsum(slopes[::-1])[::-1] - slopes / 2
    outside = np.trapezoid((green * np.exp(y * y / 8)) ** 2 * y ** (d - 1), y)
    inside = green[0] ** 2 * quad(lambda s: s ** (d - 1) * np.exp(s * s / 4), 0, r)[0]
    return (2 ** (d - 1) * (inside + outside)) ** 0.5 * np.exp(r * r / 8)


def test_sizes_round_up_and_keep_what_is_not_finite():
    a, b = Sizes(np.array([0.1, 0, np.inf, np.nan]), 0.5), Sizes(np.array([0.7, np.inf, 0, 1]), 0.25)
    for found, value, exponent in (
        (a + b, F(0.1) + F(0.7), 0.5),
        (b + a, F(0.1) + F(0.7), 0.5),
        (a * b, F(0.1) * F(0.7), 0.75),
    ):
        assert value <= F(found.values[0]) < value * (1 + F(1, 10**14))
        assert found.values[1:].tolist() == [np.inf] * 3
        assert exponent <= found.exponent < exponent + 1e-14
    assert 3 <= uniform(arb(-2, 1)).values < 3.001
    assert uniform(arb.nan()).values == np.inf


@pytest.mark.parametrize("d", [2, 3, 4, 7])
def test_the_bound_on_a_radial_slope_is_attained_near_0_and_far_out(d):
    for r, bound, factor in zip(RADII, bound_at(d, SLOPE), [1.001, 1.01, 1.1, 1.5, 1.04], strict=True):
        assert is_sharp(bound, worst_slope(d, r), factor)


@pytest.mark.parametrize("d", [4, 5, 8])
def test_the_bound_on_a_radial_value(d):
    found = bound_at(d, U)
    for r, bound in zip(RADII, found, strict=True):
        assert is_sharp(bound, worst_value(d, r), 3.2 + 2 * r * r, noise=1e-4)
    by_decay = (2**d / (d * (d - 2))) ** 0.5 * RADII ** (1 - d / 2)
    near_slope = bound_at(d, SLOPE)[0] * RADII[0] ** (d / 2 - 1)
    from_one = np.array([quad(lambda y: near_slope * y ** (1 - d / 2), r, 1 if d == 4 else np.inf)[0] for r in RADII])
    assert found == pytest.approx(np.minimum(by_decay, abs(from_one) + 2**0.5 * (d == 4)), rel=1e-6)


@pytest.mark.parametrize(("d", "symbol"), [(1, SLOPE), (2, SLOPE), (3, U), (3, SLOPE), (4, U), (5, U), (6, SLOPE)])
def test_the_first_bound_holds_all_the_way_to_0_with_its_exponent(d, symbol):
    (size,), exponent = pointwise_bound(problem_of("u", d).system, symbol, np.array([0.25]))
    radii = np.geomspace(1e-100, 0.01, 200)
    ratios = size * (0.25 / radii) ** exponent / bound_at(d, symbol, radii)
    assert 1 - 1e-9 < ratios.min() < (1.001 if d != 4 else 4)


def test_the_bounds_that_hold_everywhere():
    for d in (1, 2, 3):
        assert bound_at(d, U) == pytest.approx([float(sup_constant(d))] * len(RADII))
    assert bound_at(1, SLOPE) == pytest.approx([2**0.5] * len(RADII))
    assert bound_at(1, SLOPE, symmetry="odd") == pytest.approx([2] * len(RADII))


def test_value_errors():
    for d in (3, 4):
        system = problem_of("u", d).system
        found = value_errors(system, "u", [F(0), F(1, 100), F(4)], F(1, 8))
        assert [float(x) for x in found[1:]] == pytest.approx(bound_at(d, U, [0.1, 2]) / 8)
        assert found[0].is_finite() == (d == 3)


@pytest.mark.parametrize(
    ("d", "symmetry", "has_bound"),
    [(1, "none", True), (3, "radial", True), (2, {"vortex": 1}, False), (2, "dipole", False), (3, "none", False)],
)
def test_a_slope_has_a_pointwise_bound_only_in_an_ode_with_no_vortex(d, symmetry, has_bound):
    system = problem_of("u", d, symmetry=symmetry).system
    assert is_bounded_pointwise(system, U)
    assert is_bounded_pointwise(system, SLOPE) == has_bound


def test_a_vortex_takes_the_bound_from_every_slope_of_its_system():
    system = problem_of({"u": "u", "v": "v"}, symmetry={"u": "radial", "v": {"vortex": 1}}).system
    assert not is_bounded_pointwise(system, SLOPE)


@pytest.mark.parametrize(
    ("d", "symmetry", "coefficients", "factor"),
    [
        (3, "radial", BUMP, 1.02),
        (1, "none", {0: 1, (1, 0, 1): "1/2"}, 1.02),
        (2, "none", {0: 1, (2, -1, 0): "1/2"}, 2.5),
    ],
)
def test_the_ranges_hold_the_profile_and_its_slope_in_each_shell(d, symmetry, coefficients, factor):
    u = approximation(coefficients, F(3, 2))
    shells = shells_of(problem_of("u", d, symmetry=symmetry), u)
    assert shells.fields == [U, SLOPE]
    assert (shells.inner[0], shells.outer[-1]) == (0, shells.mesh.tail.reach)
    assert (shells.inner[1:] == shells.outer[:-1]).all() and (shells.inner < shells.outer).all()
    directions = whole_space(d, symmetry == "radial")[0].n
    for t, end in ((shells.inner + 1e-300, shells.values[R].low), (shells.outer, shells.values[R].high)):
        assert end[:, 0] == pytest.approx(2 * t)
        jet = Grid(d, 2 * t + 1e-20, directions, symmetry == "radial").profile(u) * np.exp(t * t / 2)[:, None]
        for symbol, truth in zip((U, SLOPE), jet, strict=False):
            found = shells.over_rays(shells.values[symbol])
            assert (found.low <= truth.min(axis=1) + 1e-9).all() and (truth.max(axis=1) <= found.high + 1e-9).all()
            assert is_sharp(found.magnitude().max(), np.abs(truth).max(), factor)
            assert found.magnitude()[-1] < 1e-4


def test_each_component_has_its_own_ranges_and_gains():
    problem = problem_of({"u": "u", "v": "v"}, symmetry={"u": "radial", "v": "dipole"})
    shells = shells_of(problem, together({0: 1}, {(1, 0, 0): 10}), [0])
    assert is_sharp(shells.values[U].high.max(), 1, 1.1)
    assert is_sharp(shells.values[field("v")].high.max(), 10 * (2 / np.e) ** 0.5, 1.1)
    assert [float(shells.gain(field("v", axis))) for axis in (0, 1, 2)] == pytest.approx([2 / 3, 1.5**-0.5, 1.5**-0.5])


def radial_shells(d):
    return shells_of(problem_of("u", d), approximation({0: 1}))


def only(shells, index, value=1.0, exponent=0.0):
    values = np.zeros(len(shells.outer) + 1)
    values[index] = value
    return Sizes(values, exponent)


def test_each_shell_takes_the_bounds_at_its_inner_edge_and_the_value_of_its_panel():
    shells = radial_shells(5)
    edges = 2 * np.array([shells.outer[0], *shells.inner[1:], shells.outer[-1]])
    assert shells.bounds[SLOPE].values == pytest.approx(bound_at(5, SLOPE, edges), rel=1e-9, abs=0)
    assert (shells.bounds[U].exponent, shells.bounds[SLOPE].exponent) == (0.5, 1.5)
    centres, halves = np.array(shells.mesh.panels).T
    *found, last = shells.from_panels(centres, arb(7)).values
    assert (np.abs((shells.inner + shells.outer) / 2 - found) <= np.interp(found, centres, halves)).all()
    assert last == pytest.approx(7)


@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.parametrize("d", [1, 3])
def test_norms_over_the_shells(d, q):
    """The measure is z^α dz = 2t^{d−1}dt."""
    shells = radial_shells(d)
    edge, reach = shells.outer[0], shells.outer[-1]
    assert is_sharp(shells.norm(uniform(3), q), 3 * (2 * reach**d / d) ** (1 / q), 1.03)
    assert is_sharp(shells.norm(only(shells, 1, 3), q), 3 * (2 * (shells.outer[1] ** d - edge**d) / d) ** (1 / q), 2.2)
    singular = 3 * (2 * edge**d * quad(lambda y: y ** (d - 1 - q / 4), 0, 1)[0]) ** (1 / q)
    assert is_sharp(shells.norm(only(shells, 0, 3, 0.25), q), singular, 1.0001)
    assert shells.norm(only(shells, -1, np.inf), q) == 0
    for sizes in (only(shells, 0, 1, d / q), only(shells, 0, 1, d), only(shells, 3, np.inf), only(shells, 3, np.nan)):
        assert shells.norm(sizes, q) == arb.pos_inf()


@pytest.mark.parametrize(("symbol", "gain"), [(U, 2 / 3), (SLOPE, (2 / 3) ** 0.5)])
def test_a_constant_multiplier_attains_its_bound_and_so_does_one_far_out(symbol, gain):
    shells = radial_shells(3)
    for sizes in (uniform(5), only(shells, -1, 5)):
        assert is_sharp(shells.operator(sizes, symbol), 5 * gain, 1.0001)
    for sizes in (only(shells, 3, np.inf), only(shells, -1, np.nan)):
        assert not shells.operator(sizes, symbol).is_finite()


@pytest.mark.parametrize("level", [0, 0.5])
def test_a_multiplier_in_a_thin_shell_costs_its_norm_against_the_sup(level):
    """The norm is at least the one on the first 300 eigenfunctions."""
    shells = radial_shells(1)
    spike = only(shells, 0, 100)
    found = shells.operator(spike + uniform(level), U)
    r = (np.arange(40) + 0.5) / 40 * 2 * shells.outer[0]
    modes = np.array([oracle.mode(1, 0, m, r)[0] / (m + 0.5) for m in range(300)])
    assert is_sharp(found - 2 * level, 100 * oracle.spectral_norm(modes) * r[1::-1].dot([1, -1]) ** 0.5, 1.01)


def test_a_singular_multiplier_needs_a_pointwise_bound_and_room():
    shells = radial_shells(3)
    sizes = Sizes(np.append(3, np.ones(len(shells.outer))), 1.49)
    first = shells.norm(only(shells, 0, 3, 1.49), 2) * sup_constant(3)
    assert float((shells.operator(sizes, U) - arb(2) / 3) / first) == pytest.approx(1, rel=1e-3)
    assert not shells.operator(sizes, SLOPE).is_finite()
    loose = shells_of(problem_of("u", symmetry={"vortex": 2}), approximation({(2, 0, 0): 1}))
    assert is_sharp(loose.operator(only(loose, 3, 5), SLOPE), 5 / 2**0.5, 1.0001)
    assert not loose.operator(only(loose, 0, 1, 0.1), SLOPE).is_finite()


def test_the_hull_over_rays_keeps_what_is_undefined():
    shells = shells_of(problem_of("u", 1, symmetry="none"), approximation({0: 1}))
    found = shells.over_rays(Intervals.between([1, -2], [3, 0]))
    assert (set(found.low), set(found.high)) == ({-2}, {3})
    assert shells.over_rays(Intervals.exact([1, np.nan])).undefined.all()
