"""Each class against harmonics from SciPy, averaged over the whole sphere."""

from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from support import floats, is_sharp

from capssim.kernel.errors import BadInput
from capssim.kernel.limits import MAX_FREQUENCY
from capssim.kernel.statement.subspaces import Harmonic, Symmetry, subspace_of

SINGLE = [(1, "even"), (1, "odd"), (2, "radial"), (5, "radial"), (2, "vortex", 1), (2, "vortex", 3)]
POLAR = [(2, "dihedral", 1), (2, "dihedral", 2), (2, "dihedral", 3), (2, "alternating", 1), (2, "alternating", 2)]
SPHERICAL = [
    (3, kind, k, x3) for kind, k in (("axial", None), ("alternating", 1), ("alternating", 2)) for x3 in ("odd", "even")
]


def classes(chosen):
    return pytest.mark.parametrize("name", chosen, ids=lambda name: "-".join(map(str, name)))


def subspace(name):
    return subspace_of(Symmetry(*name[1:]), name[0])


def at(d, harmonic, polar, azimuth):
    return oracle.harmonic(d, *harmonic, polar, azimuth)


@classes(SINGLE + POLAR + SPHERICAL)
def test_basis_and_the_eigenvalues_at_its_ends(name):
    found, space = subspace(name), oracle.Space(*name, directions=4)
    spectrum = sorted(space.eigenvalues(space.modes(7)))
    assert found.lowest_eigenvalue == spectrum[0]
    assert found.alpha == F(name[0] - 2, 2)
    assert found.is_single == (name in SINGLE)
    assert found.is_radial == (name[1] in ("even", "radial"))
    for levels in range(5):
        basis, modes = found.basis(levels), space.modes(levels)
        assert [(*h, m) for h, count in basis.items() for m in range(count)] == modes
        assert all(basis.values())
        assert found.order(levels) == len(modes)
        assert found.eigenvalues(basis) == list(space.eigenvalues(modes))
        assert found.next_eigenvalue(levels) == spectrum[len(modes)]
    assert not any(found.orders(l) for l in range(-8, 0))


@classes(POLAR + SPHERICAL)
def test_the_basis_has_the_symmetry_that_the_class_is_named_for(name):
    d, kind, k, x3 = (*name, None)[:4]
    turn, sign = {"alternating": (np.pi / (k or 1), -1), "dihedral": (2 * np.pi / (k or 1), 1), "axial": (1, 1)}[kind]
    for h in subspace(name).basis(3):
        assert at(d, h, 0.7, 0.3 + turn) == pytest.approx(sign * at(d, h, 0.7, 0.3))
        assert at(d, h, np.pi - 0.7, 0.3) == pytest.approx((-1 if x3 == "odd" else 1) * at(d, h, 0.7, 0.3))


@classes(POLAR + SPHERICAL)
@pytest.mark.parametrize(("levels", "factors"), [(0, 2), (1, 2), (2, 2), (3, 2), (1, 4)])
def test_rule_is_exact_at_its_degree(name, levels, factors):
    found, space = subspace(name), oracle.Space(*name)
    harmonics = list(found.basis(levels))
    degrees = [factors * max(index) for index in zip(*harmonics, strict=True)]
    table, weights = map(floats, found.rule(harmonics, *degrees))
    assert len(weights) == found.rule_size(*degrees)
    dense = np.array([space.angular(*h) for h in harmonics])
    assert (table * weights) @ table.T == pytest.approx(np.eye(len(harmonics)), abs=1e-12)
    for c in np.random.default_rng(1).normal(size=(2, len(harmonics))):
        assert (c @ table) ** factors @ weights == pytest.approx((c @ dense) ** factors @ space.means, rel=1e-11)


@classes(SINGLE)
def test_one_harmonic_has_modulus_one(name):
    found = subspace(name)
    (harmonic,) = found.basis(2)
    (table, weights), (grid, slacks) = found.rule([harmonic] * 2, 6, 0), found.grid([harmonic] * 2)
    assert floats(table).tolist() == grid.mid.tolist() == [[1], [1]]
    assert (list(weights), slacks, found.height(harmonic), found.rule_size(6, 0)) == ([1], [0, 0], 1, 1)
    rest = [F(0)] * (name[0] - 1)
    assert [found.value(harmonic, [x, *rest]) for x in (F(1, 2), F(-1, 2))] == [1, -1 if name[1] == "odd" else 1]


@classes(POLAR + SPHERICAL)
def test_values(name):
    found, d = subspace(name), name[0]
    for point in [(1, 2, 3), (-2, -1, -1), (-1, 0, 2), (0, 3, 0), (0, 0, -2), (2, 0, 0)]:
        x, y, height = point
        for h in found.basis(2):
            truth = at(d, h, np.arctan2(np.hypot(x, y), height), np.arctan2(y, x))
            assert float(found.value(h, [F(c) for c in point[:d]])) == pytest.approx(truth, abs=1e-12)
    assert all(abs(found.value(h, [F(0)] * d)) < found.height(h) + 1e-9 for h in found.basis(2))


@classes(POLAR + SPHERICAL)
def test_heights(name):
    """The addition theorem's bound is attained by the axial harmonics, and is loose for the others."""
    found = subspace(name)
    for h in found.basis(2):
        truth = abs(at(name[0], h, np.linspace(0, np.pi, 721), 0.0)).max()
        assert is_sharp(found.height(h), truth, 1.9 if h.k else 1)


def angles_of(name, table):
    """The grid's directions, read back from the two harmonics that are coordinates."""
    if name[0] == 2:
        return np.full(table.shape[1], np.pi / 2), np.arccos(np.clip(table[0] / 2**0.5, -1, 1))
    height, x = table / 3**0.5
    polar = np.arccos(np.clip(height, -1, 1))
    return polar, np.arccos(np.clip(x / np.maximum(np.sin(polar), 1e-9), -1, 1))


@classes([POLAR[2], POLAR[4], SPHERICAL[0], SPHERICAL[3], SPHERICAL[4]])
def test_grid_spans_a_fundamental_domain_and_slacks_cover_its_cells(name):
    """In a cell of width w, a cosine of frequency j rises up to j²w²/8 of its height above its chord."""
    found, (d, kind, k) = subspace(name), name[:3]
    probes = [Harmonic(1)] if d == 2 else [Harmonic(1, 0), Harmonic(1, 1)]
    harmonics = list(found.basis(3))[-2:]
    table, slacks = found.grid(probes + harmonics)
    table = table.mid
    polar, azimuth = angles_of(name, table[: len(probes)])
    assert abs(table[len(probes) :] - [at(d, h, polar, azimuth) for h in harmonics]).max() < 1e-5

    def widest_cell(angles, end):
        assert (angles.min(), angles.max()) == pytest.approx((0, end), abs=1e-5)
        return np.diff(np.sort(angles)).max(initial=0)

    turn = widest_cell(azimuth[polar > 1.57], 0 if kind == "axial" else np.pi / k / (2 if kind == "alternating" else 1))
    rise = widest_cell(polar, np.pi / 2) if d == 3 else 0
    for h, slack in zip(harmonics, slacks[len(probes) :], strict=True):
        truth = float(found.height(h)) * ((h.l * rise) ** 2 + ((h.l if d == 2 else h.k) * turn) ** 2) / 8
        assert float(slack) == pytest.approx(truth, rel=1e-3)


@pytest.mark.parametrize("name", [(2, "dihedral", 1), (3, "axial", None, "even")])
def test_a_peak_between_the_directions_of_the_grid(name):
    found = subspace(name)
    harmonics = list(found.basis(10))
    table, slacks = found.grid(harmonics)
    table, slacks = table.mid, floats(slacks)
    angles = np.linspace(0.6, 0.9, 3001)
    dense = np.array([at(name[0], h, angles, angles) for h in harmonics])
    excesses = []
    for c in dense.T[1000:1200:20]:
        on_grid, truth = abs(c @ table).max(), abs(c @ dense).max()
        assert truth <= on_grid + abs(c) @ slacks
        excesses.append(truth - on_grid)
    assert max(excesses) > 1e-3


@classes(
    [
        (2, "even"),
        (2, "odd"),
        (1, "radial"),
        (2, "radial", 1),
        (4, "vortex", 1),
        (4, "none"),
        (3, "dihedral", 2),
        (3, "alternating", 2),
        (2, "alternating", 2, "odd"),
        (3, "axial", 1, "odd"),
        (3, "alternating", 1, "none"),
        (4, "axial", None, "odd"),
        (2, "vortex"),
        (2, "vortex", 0),
        (2, "dihedral", MAX_FREQUENCY + 1),
    ]
)
def test_classes_that_do_not_exist(name):
    with pytest.raises(BadInput):
        subspace(name)


def test_the_highest_frequency():
    assert subspace((2, "vortex", MAX_FREQUENCY)).lowest_eigenvalue == 1 + F(MAX_FREQUENCY, 2)
