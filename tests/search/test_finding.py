"""The search finds the solution that was asked for, at the sizes that it needs."""

from fractions import Fraction

import pytest
from shooting import disagreement

import capssim
from capssim.inputs.coefficients import format_coefficients
from capssim.inputs.config import request_from_mapping
from capssim.kernel.stages import STAGES
from capssim.kernel.statement.approximation import Mode
from capssim.search.roots import least_power

HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
TRAP = {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": "-5/2"}


@pytest.mark.parametrize(
    "config",
    [
        HEAT | {"d": 1, "p": 2, "epsilon": 1},
        HEAT | {"p": "1.2", "epsilon": 1},
        HEAT | {"d": 3, "p": "1.7"},
        HEAT | {"d": 5, "p": "4/3", "epsilon": 1},
        HEAT | {"symmetry": {"vortex": 1}},
        TRAP | {"omega": "-1.001"},
        TRAP | {"omega": -8},
        TRAP | {"d": 3, "p": 3, "omega": -9, "zeros": 3},
        TRAP | {"d": 1, "p": 3, "omega": 0, "epsilon": 1, "symmetry": "odd", "zeros": 1},
        TRAP | {"d": 4, "omega": -4},
        {"equation": "custom", "d": 1, "f": "u/4 - u*u'"},
        {"equation": "custom", "d": 3, "f": "u + exp(-r^2)*u + exp(r^2/8)*u^3"},
    ],
    ids=str,
)
def test_no_tuning_is_needed_and_an_ode_solver_agrees(config):
    certificate = capssim.prove(config)
    assert certificate.delta_min <= Fraction("1e-12")
    assert certificate.claims.zeros == config.get("zeros", 0)
    assert disagreement(certificate) is None


def test_the_ode_solver_can_disagree():
    certificate = capssim.prove(HEAT)
    certificate.approximation.coefficients[Mode(0, 0, 1)] += Fraction(1, 10**4)
    assert disagreement(certificate) is not None


@pytest.mark.parametrize("delta", ["1e-3", "1e-30", "1e-60"])
def test_the_error_asked_for_is_reached_without_much_waste(delta):
    assert Fraction(delta) / 10**8 < capssim.prove(TRAP | {"delta": delta}).delta_min <= Fraction(delta)


def test_an_exponent_near_one_is_refined_past_float64():
    """There the float64 Jacobian is poor in the tail, and Newton's method gains few digits a step."""
    config = TRAP | {"p": "1.2", "epsilon": 1, "omega": 0, "n": 70}
    assert capssim.prove(config).delta_min < Fraction("1e-30")


def test_the_papers_scale_works_for_a_fractional_power():
    assert capssim.prove(HEAT | {"p": "5/3", "epsilon": 1, "n": 60, "method": "paper"}).delta_min < Fraction("1e-9")


def test_many_harmonics_are_refined_past_float64():
    config = TRAP | {"omega": "-2.1", "symmetry": "dipole", "delta": "1e-17"}
    assert capssim.prove(config).delta_min <= Fraction("1e-17")


def test_the_users_sizes_are_kept():
    certificate = capssim.prove(HEAT | {"n": 40, "scale": "7/2", "inverse_n": 25, "precision": 90})
    assert (certificate.approximation.degree, certificate.approximation.scale) == (80, Fraction(7, 2))
    assert (certificate.settings.inverse_n, certificate.settings.precision) == (25, 90)


def test_the_inverse_grows_for_a_profile_until_delta_is_reached(tmp_path):
    first = capssim.prove(TRAP | {"symmetry": "dipole", "delta": "1e-4"})
    (path := tmp_path / "dipole.txt").write_text(format_coefficients(first.approximation, first.problem))
    config = TRAP | {"symmetry": "dipole", "profile": str(path)}
    second = capssim.prove(config | {"delta": first.bounds.y * Fraction("1.08")})
    assert second.approximation == first.approximation
    assert second.settings.inverse_n > first.settings.inverse_n


def test_the_smallest_solution_is_the_default_and_a_guess_picks_another():
    config = {"equation": "custom", "d": 2, "f": "u/2 + u^3 - u^5/5", "delta": "1e-6"}
    small, tall = capssim.prove(config), capssim.prove(config | {"guess": 3})
    assert small.norm_upper < tall.norm_lower
    assert disagreement(small, 1e-3) is None


@pytest.mark.parametrize("amplitude", ["0.001", "1", "30"])
def test_a_rough_guess_still_leads_to_its_branch(amplitude):
    certificate = capssim.prove(HEAT | {"symmetry": {"dihedral": 1}, "guess": [[0, 0, amplitude]], "delta": "1e-3"})
    assert certificate.norm_lower < Fraction("1.0596231") < certificate.norm_upper


def test_the_sign_convention():
    assert capssim.evaluate(capssim.prove(HEAT | {"n": 20, "guess": [[0, 0, -1]]}), 0)[0] > 1
    dipole = capssim.prove(TRAP | {"symmetry": "dipole", "delta": "1e-3", "guess": [[1, 0, "-1.2"]]})
    assert capssim.evaluate(dipole, (1, 0))[0] > 0


def test_a_negative_solution_of_an_uneven_equation_is_not_called_positive():
    certificate = capssim.prove({"equation": "custom", "d": 2, "f": "u/2 - u^2"})
    assert (certificate.claims.positive, certificate.claims.zeros) == (False, 0)
    assert capssim.evaluate(certificate, 0)[1] < 0


@pytest.mark.parametrize("p, k", [("3", 1), ("2", 1), ("5/3", 3), ("3/2", 4), ("4/3", 6), ("1.7", 20)])
def test_the_least_power(p, k):
    assert least_power(request_from_mapping(HEAT | {"p": p}).problem) == k


def test_every_stage_is_announced_in_order(tmp_path):
    heard = []
    capssim.prove(HEAT | {"n": 20}, tmp_path / "heat.json", progress=lambda stage, detail: heard.append(stage))
    assert list(dict.fromkeys(heard)) == list(STAGES)
