"""The classes with sines or a winding, and every table of gradients, against SciPy's harmonics."""

from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb
from scipy.special import sph_harm_y
from support import floats

from capssim.kernel.statement.subspaces import Directions, Group, Symmetry, subspace_of

NAMES = [(1, "none"), (2, "none"), (2, "alternating", 2), (3, "none"), (3, "axial", None, "none")]
NAMES += [(3, "alternating", 1, "odd"), (3, "vortex", 1), (3, "vortex", 2)]
each_class = pytest.mark.parametrize("name", NAMES, ids=lambda name: "-".join(map(str, name)))
pytestmark = pytest.mark.usefixtures("precise")


def subspace(name):
    return subspace_of(Symmetry(*name[1:]), name[0])


def truth(name, harmonic, polar, azimuth):
    """Complex for a vortex."""
    l, k = harmonic
    if name[0] < 3:
        return (np.sin if k else np.cos)(l * azimuth) * (2**0.5 if l and name[0] == 2 else 1)
    y = (-1) ** abs(k) * sph_harm_y(l, abs(k), polar, azimuth) * (4 * np.pi) ** 0.5
    return y if name[1] == "vortex" else (y.imag if k < 0 else y.real) * (2**0.5 if k else 1)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ((1, "none"), [1, 1, 0, 0]),
        ((2, "none"), [1, 2, 2, 2]),
        ((3, "none"), [1, 3, 5, 7]),
        ((3, "axial", None, "none"), [1, 1, 1, 1]),
        ((3, "vortex", 1), [0, 1, 0, 1]),
    ],
)
def test_no_harmonic_is_missing(name, counts):
    found = subspace(name)
    assert [len(found.orders(l)) for l in range(4)] == counts
    spectrum = sorted(found.eigenvalues(found.basis(4)))
    assert [found.next_eigenvalue(n) for n in range(3)] == [spectrum[found.order(n)] for n in range(3)]


@each_class
def test_values_and_gradients(name):
    found, step = subspace(name), 1e-6
    polar, azimuth = 2.2 if name[0] == 3 else np.pi / 2, -2.0 if name[0] > 1 else np.pi
    directions = Directions([(arb(polar).cos(), arb(polar).sin())], [arb(azimuth)], [arb(1)])
    point = [F(x) for x in floats(directions.frame("r"))[: name[0], 0]]
    phase = np.exp(1j * found.winding * azimuth)
    for h in found.basis(2):
        tables = [float(found.table([h], directions, along)[0, 0]) for along in ("r", "polar", "azimuth")]
        rise = truth(name, h, polar + step, azimuth) - truth(name, h, polar - step, azimuth)
        turn = (truth(name, h, polar, azimuth + step) - truth(name, h, polar, azimuth - step)) / np.sin(polar)
        expected = [truth(name, h, polar, azimuth), rise / (2 * step), turn / (2 * step) / (1j if found.winding else 1)]
        assert tables == pytest.approx(np.array(expected) / phase, abs=1e-7)
        assert float(found.value(h, point)) == pytest.approx(tables[0], abs=1e-12)


def test_the_frame_is_the_derivative_of_the_direction():
    def frame(vector, polar=2.2, azimuth=-2.0):
        return floats(Directions([(arb(polar).cos(), arb(polar).sin())], [arb(azimuth)], [arb(1)]).frame(vector))[:, 0]

    assert frame("r") == pytest.approx([np.sin(2.2) * np.cos(2), -np.sin(2.2) * np.sin(2), np.cos(2.2)])
    assert frame("polar") == pytest.approx((frame("r", polar=2.2 + 1e-7) - frame("r")) * 1e7, abs=1e-6)
    assert frame("azimuth") == pytest.approx((frame("r", azimuth=1e-7 - 2) - frame("r")) * 1e7 / np.sin(2.2), abs=1e-6)


@each_class
@pytest.mark.parametrize("levels", [0, 1, 2])
def test_the_rule_gives_the_norms_of_harmonics_and_of_their_gradients(name, levels):
    found = subspace(name)
    harmonics = list(found.basis(levels))
    directions = found.group.rule(2 * max(h.l for h in harmonics), 2 * max(abs(h.k) for h in harmonics))
    tables = (floats(found.table(harmonics, directions, along)) for along in ("r", "polar", "azimuth"))
    plain, polar, azimuth = ((table * floats(directions.weights)) @ table.T for table in tables)
    assert plain == pytest.approx(np.eye(len(harmonics)), abs=1e-12)
    assert polar + azimuth == pytest.approx(np.diag([h.l * (h.l + name[0] - 2) for h in harmonics]), abs=1e-11)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("fold", [1, 2, 3])
def test_a_rule_averages_every_invariant_wave_up_to_its_degree(fold, mirrored):
    for degree in range(13):
        angles = floats(Group(2, fold, mirrored).rule(degree, 0).angles)
        for frequency in range(fold, degree + 1, fold):
            assert np.cos(frequency * angles + (not mirrored)).mean() == pytest.approx(0, abs=1e-14)


@each_class
def test_the_grid_and_the_heights_bound_the_sup(name):
    found, rng = subspace(name), np.random.default_rng(1)
    harmonics = list(found.basis(2))
    table, slacks = found.grid(harmonics)
    polar, azimuth = np.arccos(rng.uniform(-1, 1, 20000)), rng.uniform(-np.pi, np.pi, 20000)
    dense = np.array([truth(name, h, polar, azimuth if name[0] > 1 else np.pi * (azimuth > 0)) for h in harmonics])
    assert (abs(dense).max(axis=1) <= floats([found.height(h) for h in harmonics]) + 1e-12).all()
    for c in rng.normal(size=(12, len(harmonics))):
        top = abs(c @ dense).max()
        assert top - 1e-12 <= abs(c @ table.mid).max() + abs(c) @ floats(slacks) <= 1.1 * top


@pytest.mark.parametrize(
    ("name", "odd", "winding", "isotropic"),
    [
        ((1, "even"), False, 0, True),
        ((1, "odd"), True, 0, True),
        ((3, "radial"), False, 0, True),
        ((2, "vortex", 1), False, 1, True),
        ((3, "axial", None, "odd"), True, 0, False),
        ((3, "axial", None, "even"), False, 0, False),
    ],
)
def test_what_a_class_says_of_itself(name, odd, winding, isotropic):
    found = subspace(name)
    assert (found.odd, found.winding, found.group) == (odd, winding, Group(name[0], 0, True, True, isotropic))


@pytest.mark.parametrize(
    ("name", "values"), [((1, "even"), [1, 0, 0]), ((1, "odd"), [-1, 0, 0]), ((2, "vortex", 3), [1, 0, 3])]
)
def test_one_harmonic_on_the_negative_axis(name, values):
    found, back = subspace(name), Directions([(arb(0), arb(1))], [arb.pi()], [arb(1)])
    for along, value in zip(("r", "polar", "azimuth"), values, strict=True):
        factors = found.factors([*found.basis(0)] * 2, back, along)
        assert [len(factor) for factor in factors] == [2, 2]
        assert floats(found.table([*found.basis(0)], back, along)).item() == pytest.approx(value)


@pytest.mark.parametrize(
    ("group", "directions"),
    [(Group(1), [1, 0, 0, -1, 0, 0]), (Group(2, 0), [1, 0, 0]), (Group(3, 0, True, True, True), [1, 0, 0])],
)
def test_the_directions_of_the_line_and_of_one_ray(group, directions):
    assert floats(group.rule(4, 4).frame("r")).T.ravel() == pytest.approx(directions)
    assert group.size(4, 4) == len(directions) // 3


@pytest.mark.parametrize(
    ("group", "size"), [(Group(2, 2), 7), (Group(2, 2, True), 4), (Group(3, 0), 7), (Group(3, 0, flat=True), 4)]
)
def test_a_rule_is_no_larger_than_its_degree_needs(group, size):
    assert group.size(12, 12) == len(group.rule(12, 12).weights) == size


@pytest.mark.parametrize("name", [(1, "none"), (2, "none"), (3, "none")])
@pytest.mark.parametrize("point", [(0.5, 0.25, 1), (-0.5, 0.25, 1), (0.5, -0.25, 1)])
def test_values_on_each_side_of_the_axes(name, point):
    found, (x, y, height) = subspace(name), point
    for h in found.basis(1):
        expected = truth(name, h, np.arctan2(np.hypot(x, y), height), np.arctan2(y * (name[0] > 1), x))
        assert float(found.value(h, list(map(F, point[: name[0]])))) == pytest.approx(expected)


def test_a_sine_in_the_plane_has_the_order_minus_one():
    assert list(subspace((2, "none")).orders(3)) == [0, -1]


@pytest.mark.parametrize(("degree", "counts"), [(1, [3, 2]), (9, [3, 2, 2, 1, 1])])
def test_a_basis_may_stop_at_a_degree(degree, counts):
    found = subspace((2, "dihedral", 1))
    assert list(found.basis(2, degree).values()) == counts and found.order(2, degree) == sum(counts)
