from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from cli.harness import CONFIGS, proved

from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.theorems.pointwise import enclose_values
from capssim.reports.figures import save_figure
from capssim.reports.plots import draw, kinds_for
from capssim.reports.sampling import ApproxProfile, approx_eigenbasis_coefficients


@pytest.mark.parametrize("name", [name for name in CONFIGS if name != "four_dimensions"])
def test_the_floats_that_are_drawn_agree_with_the_kernel(name):
    certificate = proved(name)
    points = np.random.default_rng(0).uniform(0 if name == "half_line" else -2.5, 2.5, (8, certificate.problem.d))
    exact = enclose_values(certificate, [[Fraction(x) for x in point] for point in points])
    drawn = ApproxProfile(certificate, 5).at(*points.T)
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


@pytest.mark.parametrize("name", ["fractional", "half_line", "dipole", "lobes"])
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
