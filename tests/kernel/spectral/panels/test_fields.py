from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from flint import acb, arb
from panel_oracle import CHI, ELLIPSE, IMAGE, ORDINARY, PHI, SHAPES, Shape, angles_of, phi
from support import approximation, floats

from capssim.kernel.errors import Unsupported
from capssim.kernel.spectral.panels import fields as module
from capssim.kernel.spectral.panels.fields import AlongRays, ByHarmonics, ellipse_extent, far_rate, shell_edges
from capssim.kernel.spectral.panels.integrands import Demand
from capssim.kernel.spectral.panels.mehler import Majorant
from capssim.kernel.spectral.panels.taylor import Panel
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.system import System

pytestmark = pytest.mark.usefixtures("precise")
PANELS = [Panel(0.125, 0.125), Panel(0.75, 0.25), Panel(1.3125, 0.0625)]
SIGMAS = np.linspace(-1, 1, 5)


def fields_of(shape, system=None, curve=None):
    system = system or shape.system
    kind = AlongRays if system.is_ordinary else ByHarmonics
    fields = kind(system, curve or shape.curve, shape.symbols, system.group, 100)
    fields.prepare(0.25, 3, arb(1e-20))
    return fields


def check_values(shape, fields, panels, points):
    directions = fields.group.rule(3, 3)
    t = np.array([[centre + half * x for x in points] for centre, half in panels])
    for symbol in shape.symbols:
        truth = shape.series(symbol, t, angles_of(directions))
        exact, rounded = (fields.values(symbol, panels, list(map(arb, points)), directions, x) for x in (True, False))
        assert floats(exact) == pytest.approx(truth, abs=1e-8)
        for balls, floating in zip(exact, rounded, strict=True):
            assert all(
                y.overlaps(x) and x.rad() < 1e-19 for x, y in zip(balls.flat, floating.balls().flat, strict=True)
            )
            assert floating.rad.max() < (1e-11 if fields.is_coarse else 1e-13)


@pytest.mark.parametrize("name", SHAPES)
def test_values_at_one_set_of_nodes_and_then_at_others(name):
    fields = fields_of(shape := SHAPES[name])
    for panels, points in ((PANELS[:2], [-0.5, 1]), (PANELS[1:], [-0.5, 1]), (PANELS[1:], [0.25, 1])):
        check_values(shape, fields, panels, points)


@pytest.mark.parametrize("name", ["dipole", "vortex line", "space"])
def test_values_from_tables_in_float64(name):
    fields = fields_of(shape := SHAPES[name])
    fields.is_coarse = True
    for points in ([-0.5, 1], [0.25, 1]):
        check_values(shape, fields, PANELS[1:], points)


@pytest.mark.parametrize(
    ("name", "other"), [("odd", "line"), ("half line", "odd"), ("radial", "axial"), ("vortex line", "axial")]
)
def test_a_component_beside_one_of_another_class(name, other):
    shape, partner = SHAPES[name], SHAPES[other]
    system = System({"v": partner.subspace, "u": shape.subspace}, {})
    curve = Curve([replace(partner.curve.terms[0], further=(u,)) for u in shape.curve.terms])
    check_values(shape, fields_of(shape, system, curve), PANELS[1:2], [0.5])


@pytest.mark.parametrize("name", SHAPES)
def test_discs_hold_the_fields_on_both_ellipses(name):
    fields = fields_of(shape := SHAPES[name])
    for symbol in shape.symbols:
        for (centre, half), discs in zip(PANELS, fields.discs(symbol, PANELS), strict=True):
            truth = shape.field(symbol, centre + half * ELLIPSE, ELLIPSE)
            for ray, disc in enumerate(discs):
                offsets = (truth[:, ray] if name in ORDINARY else truth) - complex(disc.mid())
                largest = max(np.abs(offsets.real).max(), np.abs(offsets.imag).max())
                assert disc.contains(disc.mid() + acb(largest, largest))
                assert disc.real.rad() < (4 if name in ORDINARY else 1000) * largest


@pytest.mark.parametrize("name", SHAPES)
def test_ranges_hold_the_fields_on_each_piece(name):
    fields = fields_of(shape := SHAPES[name])
    t = np.linspace(*shell_edges(PANELS, 4), 7, axis=1) + 1e-4 * np.linspace(1, -1, 7)
    for symbol in shape.symbols:
        truth, found = shape.field(symbol, t, SIGMAS), fields.ranges(symbol, PANELS, 4)
        truth = truth.reshape(*t.shape, -1, len(SIGMAS))
        low, high = truth.min(axis=(1, 3)), truth.max(axis=(1, 3))
        assert (found.low <= low).all() and (high <= found.high).all()
        if name in ORDINARY:
            room = (0.03 if len(shape.terms) == 1 else 0.2) * np.abs(truth).max()
            assert (low - room <= found.low).all() and (found.high <= high + room).all()


@pytest.mark.parametrize("name", SHAPES)
def test_the_fields_fall_as_promised_far_out(name):
    fields, reaches = fields_of(shape := SHAPES[name]), np.array([3.0, 6.0])
    for symbol in shape.symbols:
        for reach, size in zip(reaches, fields.far(symbol, reaches), strict=True):
            t = np.linspace(reach, 2 * reach, 20)
            truth = np.abs(shape.field(symbol, t, SIGMAS)).max(axis=(1, 2)) * np.exp(t * t / reach**2 - 1)
            assert truth.max() <= size
        assert size <= (50 if name in ORDINARY and shape.power == 1 else 5000) * truth.max()


def test_far_out_every_term_of_a_curve_counts():
    shape = Shape(1, ("none",), ({0: 1, (1, 0, 0): -1}, {0: 50}))
    assert fields_of(shape).far(PHI, np.array(3.0)) >= np.abs(shape.field(PHI, 3.0, SIGMAS)).max()
    assert far_rate(np.array([2.0, 4.0])) == pytest.approx(0.5005, abs=5e-4)


@pytest.mark.parametrize("name", ["dipole", "space"])
def test_sizes_with_many_harmonics_are_those_of_the_derivation(name):
    """Mehler's bound leaves room, so the factors beside it are held against their formula."""
    fields = fields_of(shape := SHAPES[name])
    s = float(shape.scale)

    def sizes(symbol, real, imaginary, t, rate=0.0):
        factor = {PHI: 1, CHI[1]: s**0.5 + abs(s - 1) * t / 2, IMAGE: s + 1 + abs(1 - s * s) * t * t / 4}[symbol]
        for term in shape.terms:
            pairs = [(F(shape.d + l, 2) + m, c) for (l, _, m), c in approximation(term).coefficients.items()]
            pairs = pairs if symbol == PHI else [(x + F(1, 2), c * x) for x, c in pairs]
            majorant = Majorant(shape.d, shape.scale, [(x, arb(float(c))) for x, c in pairs])
            yield factor * majorant.at(np.array(real), imaginary, rate)

    for symbol in (PHI, CHI[1], IMAGE):
        (disc,) = fields.discs(symbol, [Panel(3.0, 0.5)])[0]
        on_ellipse = sum(4**k * size for k, size in enumerate(sizes(symbol, 1.9375, 0.9375, 4.0625)))
        assert disc.mid() == 0 and floats([disc.real.rad(), disc.imag.rad()]) == pytest.approx(on_ellipse)
        assert fields.ranges(symbol, [Panel(3.0, 0.5)], 1).high == pytest.approx(sum(sizes(symbol, 2.5, 0, 3.5)))
        assert fields.far(symbol, np.array(2.5)) == pytest.approx(sum(sizes(symbol, 2.5, 0, 2.5, 2.001 / 2.5**2)))


def test_the_extent_of_an_ellipse_and_the_edges_of_shells():
    for (centre, half), *found in zip(PANELS, *ellipse_extent(PANELS), strict=True):
        t = centre + half * ELLIPSE
        assert found == pytest.approx([max(t.real.min(), 0), t.imag.max(), np.abs(t).max()])
    inner, _ = shell_edges([Panel(1.0, 1.0)], module.PIECES)
    assert list(map(F, inner)) == [F(2 * i, module.PIECES) for i in range(module.PIECES)]
    assert np.array(shell_edges(PANELS[:2], 2)).tolist() == [[0, 0.125, 0.5, 0.75], [0.125, 0.25, 0.75, 1]]


def test_sparse_modes_that_are_long_as_polynomials_are_refused():
    shape = Shape(3, ("none",), ({(l, k, 3900): 1 for l in range(30) for k in range(l)},))
    with pytest.raises(Unsupported, match="ū as polynomials"):
        shape.mesh([Demand(phi(), "function", 1e-9)])


def test_taylor_series_of_a_huge_profile_are_refused():
    with pytest.raises(Unsupported, match="Taylor series"):
        Shape(2, ("radial",), ({0: 10**9000},)).mesh([Demand(phi(), "function", 1e-9)])
