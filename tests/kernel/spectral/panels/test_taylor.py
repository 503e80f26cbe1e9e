from fractions import Fraction as F

import numpy as np
import pytest
from flint import acb, arb, arb_poly
from support import approximation, floats

from capssim.kernel.errors import NotProved
from capssim.kernel.spectral.panels import taylor
from capssim.kernel.spectral.panels.taylor import Expansion, Local, Panel, piece_ranges
from capssim.kernel.spectral.profile import Profile
from capssim.kernel.statement.subspaces import Symmetry, subspace_of

pytestmark = pytest.mark.usefixtures("precise")
MIXED = {0: 1, 1: "-1/2", 4: "1/3", (3, 0, 1): "1/5"}


def expanded(coefficients, scale, half, tolerance, cells=3):
    (ray,) = Profile(subspace_of(Symmetry("even"), 1), approximation(coefficients, scale)).roots.values()
    expansion = Expansion(ray, F(scale))
    expansion.prepare(half, cells, arb(tolerance), 150)
    return ray, expansion


def test_the_coefficients_are_those_of_the_hermite_functions():
    _, expansion = expanded({0: 2, 1: 3, 2: 5}, F(5, 2), 0.25, 1e-3)
    assert floats(expansion.coefficients) == pytest.approx([2, 0, -3, 0, 5, 0])
    assert (
        0.5
        < expansion.majorant.at(np.array(6.0)) / abs(float(expanded({0: 2, 1: 3, 2: 5}, F(5, 2), 1, 1)[0](arb(6))))
        < 9
    )


@pytest.mark.parametrize(("scale", "half", "tolerance"), [(F(3, 2), 0.375, 1e-2), (F(1, 3), 0.625, 1e-20)])
def test_a_model_holds_on_the_whole_disc_of_each_panel(scale, half, tolerance):
    ray, expansion = expanded(MIXED, scale, half, tolerance)
    cells = [Panel(half * k, half) for k in (1, 3, 5)]
    assert cells[1].halves() == [Panel(2.5 * half, half / 2), Panel(3.5 * half, half / 2)]
    worst = 0
    for panel in [*cells, *cells[1].halves(), *cells[2].halves()[1].halves()]:
        local = expansion.on(panel)
        for x in (2.125 * (acb(k) / 3).exp_pi_i() for k in range(4)):
            truth = ray(panel.centre + panel.half * x)
            worst = max(worst, float((truth - local.polynomial(x)).abs_lower()))
            assert local.disc().contains(truth)
        for x, value in zip((-1, 0.5), local.values([arb(-1), arb(0.5)]), strict=True):
            assert value.contains(ray(arb(panel.centre + panel.half * x))) and value.rad() < 1.01 * tolerance
    assert worst <= expansion.error <= min(tolerance, 1e4 * worst)


@pytest.mark.parametrize(("m", "half", "tolerance"), [(20, 0.125, 1.0), (0, 0.25, 1e-9), (30, 0.5, 1e9)])
def test_the_remainder_bounds_the_norms_of_all_later_terms(m, half, tolerance):
    """Only the ℓ¹ norms come near it. They are taken here with the matrix of d/dt."""
    _, expansion = expanded({m: 1}, 2, half, tolerance, 1)
    order, links = expansion.cells[0].length(), np.sqrt(np.arange(1, 300) / 2)
    derivative = (np.diag(links, 1) - np.diag(links, -1)) * 2**0.5 * half * 2.125
    row, norms = np.eye(300)[2 * m], []
    for k in range(200):
        norms.append(np.abs(row).sum())
        row = derivative @ row / (k + 1)
    ratio = np.sqrt(2 * (2 * m + 2 + order)) * 2**0.5 * half * 2.125 / (order + 1)
    assert sum(norms[order:]) <= expansion.error <= 2 * sum(norms[order:])
    assert float(expansion.error) == pytest.approx(norms[order] / (1 - ratio), rel=1e-9, abs=0)


def test_no_remainder_is_taken_before_the_terms_fall(monkeypatch):
    monkeypatch.setattr(taylor, "_approx_is_checked", lambda k, ratio: True)
    ray, expansion = expanded({10: 1}, 1, 1.0, 1e30, 1)
    assert expansion.on(Panel(1.0, 1.0)).disc().contains(ray(acb(1, 2.125))) and expansion.error > 1


def test_large_coefficients_get_more_bits():
    ray, expansion = expanded({0: 2**100, 3: 1}, 1, 0.25, 1e-20, 1)
    (value,) = expansion.on(Panel(0.25, 0.25)).values([arb(1)])
    assert value.overlaps(ray(arb(0.5))) and value.rad() < 1e-19


def test_a_second_preparation_forgets_the_first():
    _, expansion = expanded(MIXED, 1, 0.25, 1e-2)
    expansion.on(panel := Panel(0.25, 0.25))
    expansion.prepare(0.25, 1, arb(1e-20), 150)
    assert expansion.on(panel).error.rad() < 1e-20


def test_a_series_that_does_not_converge_in_time_is_refused():
    with pytest.raises(NotProved, match="too large for its Taylor series"):
        expanded({0: 1}, 1, 64.0, 1e-9)


def test_the_curvature_is_attained_at_an_end():
    assert Local(arb_poly([5, 4, 3, 2]), arb(0)).curvature == 18


def test_the_disc_of_a_polynomial_is_attained():
    local = Local(arb_poly([7, -1, arb(1, 1)]), arb(0.25, 0.25))
    spread = 2.125 + 2 * 2.125**2 + 0.5
    for unit in (1, 1j):
        assert local.disc().contains(acb(7 + spread * unit)) and not local.disc().contains(
            acb(7.01 + spread * 1.01 * unit)
        )
    assert local.values([arb(0)])[0].contains(7.5)


@pytest.mark.parametrize("pieces", [1, 4])
def test_a_parabola_attains_the_range_of_a_piece(pieces):
    """Each has its vertex in the middle of the last piece."""
    vertex = 1 - 1 / pieces
    parabolas = [arb_poly([c * vertex**2, -2 * c * vertex, c]) for c in (3, -1)]
    found = piece_ranges([Local(p, arb(0.125)) for p in parabolas], pieces)
    assert found.low[pieces - 1] == pytest.approx(-0.125) and found.high[-1] == pytest.approx(0.125)
    x = np.linspace(-1, 1, 8 * pieces + 1)
    for i in range(pieces):
        values = 3 * (x[8 * i : 8 * i + 9] - vertex) ** 2
        assert found.low[i] <= values.min() - 0.125 and values.max() + 0.125 <= found.high[i]
        assert found.high[i] <= values.max() + 0.126 + 3 / pieces**2
