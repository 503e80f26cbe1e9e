from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from panel_oracle import CHI, GROUND, PHI, SHAPES, Shape, angles_of, leave_coarse, phi
from support import CASES, floats

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import NotProved, Unsupported
from capssim.kernel.spectral.panels.gram_panels import Eigenbasis, Family, gram
from capssim.kernel.spectral.panels.grid import Grid, Sample
from capssim.kernel.spectral.panels.integrands import Demand
from capssim.kernel.spectral.panels.mesh import Mesh
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import expr

CLASSES = [name for name in SHAPES if name != "half line"]


@pytest.fixture(autouse=True)
def quiet():
    with working_precision():
        yield


def sampled(system, curve, demand, levels):
    subspace = system.classes["u"]
    basis = subspace.basis(levels)
    grid = Grid(Mesh(system, curve, [demand], subspace.lowest_eigenvalue + levels), list(basis))
    return Sample(grid, arb(0)), Eigenbasis(grid, subspace, basis)


def error_of(mesh, demand):
    return mesh.rule_error(2, mesh.enclosures[demand].peak, tested=True) + mesh.far_gram_error([demand])


@pytest.mark.parametrize("name", CLASSES)
def test_the_eigenfunctions_and_their_gradients_are_orthonormal(name):
    shape, one = SHAPES[name], Demand(expr(1), "multiplier", 1e-6)
    sample, basis = sampled(shape.system, shape.curve, one, 2)
    for families in ([basis.values], basis.gradients.values()):
        first, *others = (gram(family, sample.floats(one), family) for family in families)
        found = sum(others, first).widened(error_of(sample.mesh, one))
        assert (np.abs(found.mid - np.eye(len(basis.eigenvalues))) <= found.rad).all() and found.rad.max() < 1e-4


@pytest.mark.parametrize("name", CLASSES)
def test_each_table_is_its_eigenfunction_or_its_gradient(monkeypatch, name):
    leave_coarse(monkeypatch, 2, reach=2)
    shape = SHAPES[name]
    sample, basis = sampled(shape.system, shape.curve, Demand(expr(1), "multiplier", 1), 1)
    grid, modes = sample.grid, [(*harmonic, m) for harmonic, count in basis.basis.items() for m in range(count)]
    weights, where = (
        np.outer(floats(grid.weights[2]), floats(grid.means)),
        (floats(grid.t), 0, angles_of(grid.directions)),
    )
    function = FloatBalls.exact(np.random.default_rng(0).normal(size=grid.shape))
    singles = [Shape(shape.d, shape.symmetry, ({mode: 1},)) for mode in modes]
    assert basis.project(function).mid == pytest.approx(
        [np.sum(weights * function.mid * x.field(PHI, *where)) for x in singles]
    )
    for axis in range(1, len(shape.symbols) - 1):
        frames = {along: FloatBalls.enclose(grid.directions.frame(along)[axis - 1]) for along in basis.gradients}
        found = sum(basis.project(function * frame, along).mid for along, frame in frames.items())
        truth = [np.sum(weights * function.mid * x.field(CHI[axis], *where)) for x in singles]
        assert found * np.sqrt(floats(basis.eigenvalues)) == pytest.approx(truth, abs=1e-8)


@pytest.mark.parametrize("name", ["focusing", "triangle", "octants"])
@pytest.mark.parametrize("order", [None, 3])
def test_a_gram_matrix_holds_that_of_the_oracle(monkeypatch, name, order):
    if order:
        leave_coarse(monkeypatch, order, half=0.125, reach=7)
    case, demand = CASES[name], Demand(phi() ** 2 + 1, "multiplier", 1e-6)
    sample, basis = sampled(case.problem.system, Curve([case.approximation]), demand, 2)
    found = gram(basis.values, sample.floats(demand), basis.values)
    space, r = case.space(32), oracle.RADII[:, None]
    error = np.abs(found.mid - space.gram(case.fields(space)[0] ** 2 * np.exp(r * r / 4) + 1, space.modes(2)))
    bound = found.widened(error_of(sample.mesh, demand) + sample.mesh.beyond(demand)).rad
    assert (error <= bound).all()
    assert (error > found.rad).any() if order else bound.max() < 1e-4


def constant_family(counts, radial, angular):
    """(midpoint, radius) of each factor, with one size for each function and each harmonic."""

    def table(pair, rows, columns):
        return FloatBalls(*(x * np.arange(1.0, rows + 1)[:, None] * np.ones(columns) for x in pair))

    return Family(table(radial, sum(counts), 5), table(angular, len(counts), 3), counts)


def largest(family):
    return (family.radial.mid + family.radial.rad)[:, 0] * (family.angular.mid + family.angular.rad)[family.owners, 0]


@pytest.mark.parametrize("wide", range(5))
def test_each_radius_is_attained_where_all_is_parallel(wide):
    pairs = [(mid, 0.25 * (i == wide)) for i, mid in enumerate([2.0, 3.0, 0.5, 5.0, 7.0])]
    rows, columns = constant_family([2, 1, 1], *pairs[:2]), constant_family([1, 2], *pairs[2:4])
    found = gram(rows, FloatBalls(*(np.full((5, 3), x) for x in pairs[4])), columns)
    extreme = 15 * sum(pairs[4]) * np.outer(largest(rows), largest(columns))
    assert (extreme <= found.mid + found.rad).all() and found.mid + found.rad == pytest.approx(extreme)


def test_all_radii_at_once_and_a_weight_in_one_direction():
    rows = constant_family([1], (1.0, 2.0), (1.0, 3.0))
    found = gram(rows, FloatBalls(np.ones((5, 3)), np.ones((5, 3))), rows)
    assert found.mid + found.rad >= 15 * 2 * 12**2
    spike = Family(FloatBalls.exact(rows.radial.mid), FloatBalls.exact(np.array([[0.0, 1, 0]])), [1])
    found = gram(spike, FloatBalls(*[np.outer(np.ones(5), [0, 1, 0])] * 2), spike)
    assert found.mid + found.rad >= 5 * 2
    wide = Family(rows.radial, spike.angular, [1])
    found = gram(wide, FloatBalls.exact(np.outer(np.ones(5), [0, 1, 0])), wide)
    assert found.mid + found.rad >= 5 * 3**2
    length, error = (float(x.magnitude().item()) for x in rows.lengths(np.full(5, 4.0)))
    assert (length, error) == pytest.approx((12 * 60**0.5, 11 * 60**0.5))


@pytest.mark.parametrize("nodes", [7, 2001])
def test_rounding_is_covered_in_any_order_of_summation(nodes):
    """Summed from the left, each small term is lost."""
    ones = Family(FloatBalls.exact(np.ones((1, nodes))), FloatBalls.exact(np.ones((1, 1))), [1])
    weight = np.array([1.0] + [2.0**-53] * (nodes - 1))[:, None]
    found = gram(ones, FloatBalls.exact(weight), ones)
    assert abs(F(found.mid.item()) - 1 - F(nodes - 1, 2**53)) <= found.rad
    assert (nodes + 3) * 2.0**-53 <= found.rad <= (nodes + 20) * 2.0**-52


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_weight_that_is_not_finite_is_refused(value):
    family, weight = constant_family([1], (1.0, 0.0), (1.0, 0.0)), np.ones((5, 3))
    weight[2, 1] = value
    with pytest.raises(NotProved):
        gram(family, FloatBalls.exact(weight), family)


def test_many_eigenfunctions_at_many_nodes_are_refused(monkeypatch):
    leave_coarse(monkeypatch, 100, half=2.0**-8, reach=2)
    with working_precision():
        grid = Grid(GROUND.mesh([Demand(phi() ** 0, "multiplier", 1e-9)]))
        with pytest.raises(Unsupported, match="eigenfunctions"):
            Eigenbasis(grid, GROUND.subspace, GROUND.subspace.basis(4000))
