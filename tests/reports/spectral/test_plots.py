from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from cli.harness import CONFIGS, GENERAL, proved

from capssim.kernel.errors import BadInput, InvalidCertificate
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.theorems.values import enclose_values
from capssim.reports.figures import save_figure
from capssim.reports.spectral.plots import draw, kinds_for
from capssim.reports.spectral.sampling import ApproxProfile, approx_eigenbasis_coefficients


@pytest.mark.parametrize("name", CONFIGS | GENERAL)
def test_the_floats_that_are_drawn_agree_with_the_kernel(name):
    certificate = proved(name)
    points = np.random.default_rng(0).uniform(0 if name == "half_line" else -2.5, 2.5, (8, certificate.problem.d))
    for component in certificate.problem.names:
        exact = enclose_values(certificate, [[Fraction(x) for x in point] for point in points], component)
        drawn = ApproxProfile(certificate, 5, component).at(*points.T)
        assert drawn == pytest.approx([float(low + high) / 2 for low, high in exact], abs=2e-4)


def test_the_eigenbasis_coefficients_on_the_half_line_give_the_norm():
    certificate = proved("half_line")
    coefficients = approx_eigenbasis_coefficients(certificate)
    norm = np.linalg.norm([float(c) * (mode.m + 0.5) for mode, c in coefficients.items()])
    assert norm == pytest.approx(float(certificate.norm_lower), rel=1e-3)


@pytest.mark.parametrize("name", ["fractional", "four_dimensions", "half_line", "odd", "vortex"])
def test_a_radial_picture_shows_the_profile_until_it_has_decayed(name):
    x, values = draw(proved(name)).axes[0].lines[-1].get_data()
    sizes = np.abs(values) / np.abs(values).max()
    assert sizes[-1] < 0.02 < sizes[np.abs(x) > x.max() / 2].max()
    assert (x.min() < 0) == (name == "odd")


@pytest.mark.parametrize("name", ["fractional", "half_line", "dipole", "lobes", "mixture", "vortex_line", "whole_line"])
def test_every_kind_draws_without_a_warning(name, recwarn):
    for kind in kinds_for(proved(name).problem):
        save_figure(draw(proved(name), kind), Path("a.png"))
        assert Path("a.png").stat().st_size > 5000
    assert [str(warning.message) for warning in recwarn] == []


def test_no_slice_lies_in_a_plane_where_the_profile_vanishes():
    for axes in draw(proved("lobes")).axes[:3]:
        assert max(-axes.collections[0].zmin, axes.collections[0].zmax) > 0.1


def test_a_profile_outside_its_class_is_not_drawn():
    outside = replace(proved("radial"), approximation=Approximation({Mode(1, 0, 0): Fraction(1)}))
    with pytest.raises(InvalidCertificate, match="outside"):
        draw(outside)


def test_a_system_has_a_curve_for_each_component_that_is_asked_for():
    first, second = (line.get_ydata() for line in draw(proved("system")).axes[0].lines[1:])
    (alone,) = draw(proved("system"), component="v").axes[0].lines[1:]
    assert (first[0], second[0], alone.get_ydata()[0]) == pytest.approx((0.811222, 0.814758, 0.814758), abs=1e-5)


def test_the_log_scale_shows_the_tail_down_to_delta():
    (axes,) = draw(proved("condensate"), log=True).axes
    values = axes.lines[0].get_ydata()
    assert axes.get_yscale() == "log" and 1 <= values[-1] / values[0] / proved("condensate").delta_min < 100
    assert draw(proved("dipole"), log=True).axes[0].collections[0].zmin < -3
    with pytest.raises(BadInput, match="with --log: expected contour"):
        draw(proved("dipole"), "surface", log=True)


def test_the_phase_of_a_vortex_turns_once_anticlockwise():
    phase = draw(proved("condensate_vortex"), "phase").axes[0].images[0].get_array()
    assert (phase[150, 200], phase[200, 150], phase[100, 150]) == pytest.approx((0, np.pi / 2, -np.pi / 2), abs=1e-9)
    assert "phase" not in kinds_for(proved("condensate").problem)
