"""The paper's theorems around the authors' own ū, which are not part of this project."""

from fractions import Fraction

import pytest
import yaml
from reference_values import PUBLISHED_DELTA, ROOT, THEOREMS, assert_holds_reference
from reference_values import PUBLISHED_PROFILES as PROFILES

import capssim
from capssim.inputs.coefficients import read_coefficients
from capssim.kernel.errors import NotProved

pytestmark = pytest.mark.skipif(not PROFILES.is_dir(), reason="the authors' profiles are not beside the checkout")

WITHIN_FIVE_PERCENT = ["heat_d2_p3", "heat_d3_p2", "schrodinger_focusing", "schrodinger_defocusing"]


def config_of(name, **extra):
    config = yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text())
    sizes = ("n", "delta")
    return {k: v for k, v in config.items() if k not in sizes} | {"profile": str(PROFILES / f"{name}.txt")} | extra


@pytest.mark.parametrize("name", WITHIN_FIVE_PERCENT)
def test_a_radial_profile_is_certified_as_it_is(name):
    certificate = capssim.prove(config_of(name))
    assert certificate.approximation == read_coefficients(PROFILES / f"{name}.txt", certificate.problem)
    assert abs(certificate.delta_min / Fraction(PUBLISHED_DELTA[name]) - 1) < Fraction(5, 100)
    assert certificate.claims.positive


@pytest.mark.published
@pytest.mark.parametrize("name", [name for name in THEOREMS if name not in WITHIN_FIVE_PERCENT])
def test_the_published_delta_is_reached(name):
    certificate = capssim.prove(config_of(name, delta=PUBLISHED_DELTA[name]))
    assert certificate.delta_min <= Fraction(PUBLISHED_DELTA[name])
    assert name != "schrodinger_dipole" or certificate.claims.eta <= Fraction("3.8e-8")
    assert_holds_reference(certificate, THEOREMS[name])


def test_a_delta_below_the_residual_is_refused():
    with pytest.raises(NotProved, match="this ū cannot reach it"):
        capssim.prove(config_of("heat_d2_p3", delta="1e-13"))
