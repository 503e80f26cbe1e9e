from dataclasses import replace
from fractions import Fraction as F
from math import factorial

import numpy as np
import oracle
import pytest
from flint import arb
from support import CASES, HALF_LINE, approximation, custom, floats, is_sharp

from capssim.kernel.spectral import envelope as envelope_module
from capssim.kernel.spectral.envelope import (
    DECAY,
    Envelope,
    _curvature_norms,
    _edge_values,
    _shell_bounds,
    _sup_by_shells,
    shell_envelope,
    sizes_on_shells,
    szego_envelope,
)
from capssim.kernel.spectral.profile import Profile
from capssim.kernel.statement.subspaces import polar
from capssim.kernel.statement.terms import Monomial

pytestmark = pytest.mark.usefixtures("precise")


def sampled(case, edges, per_shell=5):
    """The largest |Ū| and |χ̄| found in each shell, where the last reaches three times as far as its edge."""
    t = np.linspace(edges, [*edges[1:], 3 * edges[-1] + 4], per_shell).T
    r, space = np.minimum(2 * t.ravel(), 36), case.space(24)
    root = replace(case, power=1).fields(space, r)[0]
    slope = case.fields(space, r)[1]
    return (abs(field * np.exp(r[:, None] ** 2 / 8)).reshape(len(edges), -1).max(axis=1) for field in (root, slope))


@pytest.mark.parametrize("name", CASES)
def test_every_shell_against_sampling(name):
    case = CASES[name]
    found = shell_envelope(case.problem, case.approximation, arb(0))
    assert found.edges[0] == 0
    assert (np.diff(found.edges) > 0).all()
    roots, slopes = sampled(case, found.edges)
    assert (roots <= floats(found.roots)).all()
    assert is_sharp(floats(found.roots).max(), roots.max(), 1.05)
    if name in HALF_LINE:
        assert (slopes <= floats(found.slopes)).all()
        assert is_sharp(floats(found.slopes).max(), slopes.max(), 1.2)
    else:
        assert not any(slope.is_finite() for slope in found.slopes)


@pytest.mark.parametrize("name", ["heat_odd", "vortex", "burgers", "dipole"])
@pytest.mark.parametrize("edges", [[0.0, 0.25], [0.0, 2.0, 2.5], [0.0, 0.125, 1.5, 4.0]])
def test_any_edges_are_sound(monkeypatch, name, edges):
    """Here the peak lies between edges or beyond the last, where only the curvature accounts for it."""
    monkeypatch.setattr(envelope_module, "_approx_edges", lambda *_: edges)
    case = CASES[name]
    found = shell_envelope(case.problem, case.approximation, arb(0))
    roots, slopes = sampled(case, edges, 60)
    assert (roots <= floats(found.roots)).all()
    assert (slopes <= floats(found.slopes)).all()


def test_a_margin_widens_every_shell():
    case = CASES["heat"]
    plain, wide = (floats(shell_envelope(case.problem, case.approximation, arb(m)).roots) for m in (0, 3))
    assert wide - plain == pytest.approx(3)


def test_curvature_norms_against_quadrature():
    case = CASES["axial"]
    plain, weighted = _curvature_norms(case.problem.subspace, Profile(case.problem, case.approximation).roots)
    t, dt = oracle.RADII / 2, oracle.LENGTHS / 2
    seconds = [
        4 * float(F(c)) * (2 * l + 1) ** 0.5 * oracle.mode(3, l, m, 2 * t)[2]
        for (l, _, m), c in case.coefficients.items()
    ]
    assert float(plain) == pytest.approx(sum((g**2 @ dt) ** 0.5 for g in seconds))
    assert float(weighted) == pytest.approx(sum(((t**DECAY * g) ** 2 @ dt) ** 0.5 for g in seconds))


def test_the_error_of_a_chord_is_attained():
    """By g″ = Green's function of the cell's midpoint. The weighted norm only helps beyond t = 1."""
    edges, values = [0.0, 0.5, 2.0, 5.0], [1, 3, 2, 7]
    found = floats(_shell_bounds(list(map(arb, values)), arb(3), arb(5), edges))
    for i, curvature in enumerate([3, 3, 5 / 2**DECAY]):
        y = np.linspace(0, width := edges[i + 1] - edges[i], 20_001)
        green = np.minimum(y, width - y) / 2
        assert found[i] == pytest.approx(max(values[i : i + 2]) + curvature * np.trapezoid(green**2, y) ** 0.5)


def test_the_tail_bound():
    """g(T) = ∫(y − T)g″ is largest for g″ = (y − T)/y^{2·DECAY}. The kernel takes y for y − T."""
    y = 2 + oracle.RADII
    attained, simplified = (5 * (oracle.LENGTHS @ (lever / y**DECAY) ** 2) ** 0.5 for lever in (y - 2, y))
    found = float(_shell_bounds([arb(0)] * 2, arb(1), arb(5), [0.0, 2.0])[-1])
    assert attained < found == pytest.approx(simplified)


def test_directions_between_those_of_the_grid(monkeypatch):
    """At t = 1 this ū is a multiple of cos θ − cos 3θ, which is 0 at both ends of the only cell."""
    monkeypatch.setattr(polar, "GRID_CELLS", 1)
    case = replace(CASES["dipole"], coefficients={(1, 0, 0): 1, (3, 0, 0): -(6**0.5)}, scale=F(1))
    (found,) = _edge_values(case.problem.subspace, Profile(case.problem, case.approximation).roots, [1.0])
    assert is_sharp(found, abs(case.fields(case.space(200), np.array([2.0]))[0]).max() * np.exp(0.5), 2.01)
    assert float(found) == pytest.approx(2**0.5 * np.exp(-0.5) * (1 + 9) * (np.pi / 2) ** 2 / 8)


def test_a_monomial_in_each_shell():
    envelope = Envelope([0.0, 3.0], [arb(2), arb(9)], [arb(5), arb(7)], 3)
    monomial = Monomial(F(-3), F(1, 18), F(2, 3), 2)
    assert floats(envelope.in_shells(monomial)) == pytest.approx([3 * 4 * 25, 3 * np.exp(-0.5) * 81 * 49])
    assert float(envelope.sup(monomial)) == pytest.approx(3 * np.exp(-0.5) * 81 * 49)
    assert float(envelope.in_shells(monomial, arb(19), arb(1))[0]) == pytest.approx(3 * 9 * 36)


@pytest.mark.parametrize("d", [1, 2, 3, 5])
def test_szegos_bound(d):
    """It is attained when all coefficients have one sign, and for d = 1 by the lowest mode."""
    r = np.linspace(0, 12, 400)
    for coefficients, factor in [({0: -2}, 1), ({0: 1, 1: 2, 5: 3}, 1.7 if d == 1 else 1), ({0: 1, 3: -1}, 3)]:
        found = szego_envelope(custom("u^3", d), approximation(coefficients, 2, power=3))
        truth = abs(sum(c * oracle.mode(d, 0, m, r, 2)[0] for m, c in coefficients.items())).max()
        assert is_sharp(found.sup(Monomial(F(1), F(1), F(1, 3))), truth, factor)
        assert not found.slopes[0].is_finite()


def test_by_heights_no_harmonic_cancels_another():
    """cos θ − cos 3θ stays below 1.54, and their gradients across r add up to more."""
    problem, u = CASES["dipole"].problem, approximation({(1, 0, 0): 1, (3, 0, 0): -2})
    edges, bounds = _sup_by_shells(problem.subspace, Profile(problem, u).roots, 0.005, by_heights=True)
    t = np.array(edges)
    truth = 2**0.5 * (t + 2 * t**3 / 6**0.5) * np.exp(-(t**2) / 2)
    assert (truth <= floats(bounds)).all() and is_sharp(floats(bounds).max(), truth.max(), 1.05)


@pytest.mark.parametrize("coefficients", [{7: 1}, {1: 1, 3: -2}])
def test_the_slope_with_many_harmonics_against_the_gradient_and_the_sum_that_stands_for_it(coefficients):
    """Each ψ is √2·t^l·e^{−z/2}·cos lθ/√l!, and e^{z/2}∂_r u is (l/r − t)ψ."""
    u, t = approximation({(l, 0, 0): c for l, c in coefficients.items()}), np.arange(4, 20) / 8
    found = sizes_on_shells(CASES["dipole"].problem.subspace, u, True, t, t).magnitude()
    t, theta = t[:, None], np.linspace(0, np.pi, 721)
    parts = {l: c * (2 / factorial(l)) ** 0.5 * t**l * np.exp(-(t**2) / 2) for l, c in coefficients.items()}
    along = sum((l / (2 * t) - t) * g * np.cos(l * theta) for l, g in parts.items())
    across = sum(l / (2 * t) * g * np.sin(l * theta) for l, g in parts.items())
    assert (np.hypot(along, across).max(axis=1) <= found).all()
    stands_for = (abs(along) + sum((l + 1) / (2 * t) * abs(g) for l, g in parts.items())).max(axis=1)
    assert (stands_for <= found).all() and found.max() <= 1.1 * stands_for.max()
