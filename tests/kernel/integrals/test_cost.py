"""Short certificates for the method `panels` that ask for huge tables are refused before those are made."""

import pytest
from panel_oracle import GROUND, Shape, leave_coarse, phi

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import Unsupported
from capssim.kernel.integrals.gram_panels import Eigenbasis
from capssim.kernel.integrals.grid import Grid
from capssim.kernel.integrals.integrands import Demand


def test_sparse_modes_that_are_long_as_polynomials():
    shape = Shape(3, ("none",), ({(l, k, 3900): 1 for l in range(30) for k in range(l)},))
    with pytest.raises(Unsupported, match="ū as polynomials"):
        shape.mesh([Demand(phi(), "function", 1e-9)])


def test_taylor_series_of_a_huge_profile():
    with pytest.raises(Unsupported, match="Taylor series"):
        Shape(2, ("radial",), ({0: 10**9000},)).mesh([Demand(phi(), "function", 1e-9)])


@pytest.mark.parametrize(("order", "cause"), [(2, "values of ū .* limit on work"), (300, "points")])
def test_an_angular_rule_of_a_huge_degree(monkeypatch, order, cause):
    leave_coarse(monkeypatch, order, reach=2)
    mesh = Shape(3, ("axial", None, "none"), ({(400, 0, 0): 0},)).mesh([Demand(phi() ** 60, "function", 1e-9)])
    with pytest.raises(Unsupported, match=cause):
        Grid(mesh)


def test_many_eigenfunctions_at_many_nodes(monkeypatch):
    leave_coarse(monkeypatch, 100, half=2.0**-8, reach=2)
    with working_precision():
        grid = Grid(GROUND.mesh([Demand(phi() ** 0, "multiplier", 1e-9)]))
        with pytest.raises(Unsupported, match="eigenfunctions"):
            Eigenbasis(grid, GROUND.subspace, GROUND.subspace.basis(4000))
