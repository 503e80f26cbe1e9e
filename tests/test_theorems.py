"""The paper's eight theorems and the gallery, from their configs alone."""

from fractions import Fraction

import pytest
import yaml
from ode_oracle import disagreement
from reference_values import GALLERY, GENERAL, PAPER_METHOD, ROOT, THEOREMS, assert_holds_reference, encloses

import capssim
from capssim.kernel.spectral.estimates import named
from capssim.kernel.theorems.values import enclose_quantities


def config_of(name):
    return yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text())


@pytest.mark.parametrize("name", THEOREMS)
def test_a_theorem_reaches_its_goal_and_holds_the_reference_values(name):
    certificate = capssim.prove(ROOT / "configs" / f"{name}.yaml")
    assert certificate.delta_min <= Fraction(THEOREMS[name]["goal"])
    assert certificate.delta_max > Fraction(1, 1000)
    assert certificate.claims.positive == ("dipole" not in name)
    assert (certificate.claims.eta is not None) == ("schrodinger" in name)
    assert_holds_reference(certificate, THEOREMS[name])


@pytest.mark.parametrize("name", THEOREMS)
def test_a_committed_certificate_is_small_sharp_and_about_its_config(name):
    path = ROOT / "proofs_out" / f"{name}.json"
    certificate = capssim.load(path)
    assert path.stat().st_size < 2_000_000
    assert certificate.delta_min <= Fraction(THEOREMS[name]["goal"])
    assert_holds_reference(certificate, THEOREMS[name])


@pytest.mark.parametrize("n", [20, 60])
@pytest.mark.parametrize("name", PAPER_METHOD)
def test_a_small_n_still_proves_and_still_holds_the_true_values(name, n):
    certificate = capssim.prove(config_of(name) | {"n": n})
    assert certificate.approximation.degree <= 2 * n
    assert certificate.claims.positive
    assert_holds_reference(certificate, THEOREMS[name])


@pytest.mark.parametrize("name", PAPER_METHOD)
def test_the_papers_method_gives_the_published_y_and_the_corrected_z(name):
    certificate = capssim.prove(config_of(name) | {"method": "paper"})
    assert (certificate.approximation.scale, certificate.settings.inverse_n) == (1, 500)
    bounds = named(certificate.bounds)
    assert bounds.keys() == PAPER_METHOD[name].keys()
    for key, expected in PAPER_METHOD[name].items():
        assert 1 <= bounds[key] / Fraction(expected) <= Fraction("1.005"), key


@pytest.mark.parametrize("name", GALLERY)
def test_a_gallery_problem_proves_as_written(name):
    path = ROOT / "configs" / "gallery" / f"{name}.yaml"
    certificate, config = capssim.prove(path), yaml.safe_load(path.read_text())
    single = certificate.problem.subspace.is_single
    assert certificate.delta_min <= Fraction(config.get("delta", "1e-12" if single else "1e-6"))
    assert certificate.claims.zeros == (config.get("zeros", 0) if single else None)
    assert_holds_reference(certificate, GALLERY[name])
    assert not single or disagreement(certificate) is None


ONE_OF_EACH_KIND = {
    *("heat_three_decimals", "heat_p4_one_zero", "keller_segel_upper", "gradient_squared", "heat_d5"),
    *("heat_integrals", "condensate_2d", "two_components", "keller_segel_mass", "escobedo_herrero"),
    *("burgers_mass", "convection_2d", "no_symmetry", "vortex_line", "pancake"),
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[] if name in ONE_OF_EACH_KIND else pytest.mark.slow) for name in GENERAL]
)
def test_a_general_problem_proves_as_written_and_holds_its_values(name):
    reference, certificate = GENERAL[name], capssim.prove(ROOT / "configs" / "gallery" / f"{name}.yaml")
    assert certificate.delta_min <= Fraction(reference.get("delta", "1e-12"))
    values = reference["values"]
    for (text, value), (lower, upper) in zip(
        values.items(), enclose_quantities(certificate, list(values)), strict=True
    ):
        assert encloses(lower, upper, value), text
        assert upper - lower <= Fraction(reference.get("width", "1e-8")), text


def test_the_dipole_is_proved_in_the_space_of_all_cosines():
    config = config_of("schrodinger_dipole") | {"symmetry": {"dihedral": 1}, "guess": "dipole", "delta": "1e-8"}
    assert_holds_reference(capssim.prove(config), THEOREMS["schrodinger_dipole"])
