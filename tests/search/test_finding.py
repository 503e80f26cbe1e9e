"""The search finds the solution that was asked for, at the sizes that it needs."""

from fractions import Fraction

import numpy as np
import pytest
from ode_oracle import disagreement

import capssim
from capssim.inputs.coefficients import format_coefficients
from capssim.inputs.config import request_from_mapping
from capssim.kernel.stages import STAGES
from capssim.kernel.statement.approximation import Mode
from capssim.search.spectral.refining.roots import least_power
from capssim.search.spectral.sizing.methods import routes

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


def custom(f, d=2, **keys):
    return {"equation": "custom", "d": d, "f": f} | keys


def value(certificate, text):
    return float(capssim.evaluate(certificate, of=text)[0])


def test_the_search_and_the_default_delta_are_free_of_the_scale_of_u():
    """u/√c solves the equation with c·u³."""
    for size in (11, 60):
        certificate = capssim.prove(custom(f"u/2 + 1e{size} u^3"))
        assert value(certificate, "u(0)") == pytest.approx(1.33664817873 * 10 ** (-size / 2), rel=1e-8)


def test_a_solution_next_to_its_bifurcation_is_proved():
    """To first order, |ω + 1| = φ(0)²/2."""
    certificate = capssim.prove(TRAP | {"omega": "-1.0000000001"})
    assert value(certificate, "u(0)") == pytest.approx(2e-10**0.5, rel=1e-6)


def test_n_may_be_0_on_the_half_line():
    certificate = capssim.prove(custom("u^3 + |x| exp(-x^2)/10", d=1, n=0))
    assert len(certificate.approximation.coefficients) == 1


def test_what_cancels_far_out_is_found_and_refined():
    certificate = capssim.prove(custom("exp(u) - 1 - u/2", delta="1e-20"))
    assert disagreement(certificate, f=lambda r, u, du: np.expm1(u) - u / 2) is None


def test_a_corner_gives_the_best_delta_of_a_short_budget_and_says_why():
    certificate = capssim.prove(HEAT | {"d": 1, "p": 4, "zeros": 1})
    assert Fraction("1e-12") < certificate.delta_min < Fraction("1e-6")
    assert "|u|^3 u is only finitely smooth" in certificate.provenance["note"]
    assert disagreement(certificate) is None
    certificate.approximation.coefficients[Mode(0, 0, 1)] += Fraction(1, 10**4)
    assert disagreement(certificate) is not None


@pytest.mark.parametrize(
    "config, constraint",
    [
        (custom("a u - u^3", unknowns={"a": "1/2"}), "integral(u^2) - 30"),  # with a = 1/2 there is only u = 0
        (custom("a u + 3 exp(-r^2) u", unknowns={"a": 0}), "u(1) - 1"),  # a linear eigenvalue problem
        (custom("u/2 + m u^3", unknowns={"m": 1}), "integral(|grad u|^2) - m"),
    ],
    ids=str,
)
def test_a_constraint_is_met_past_float64(config, constraint):
    certificate = capssim.prove(config | {"constraints": [f"{constraint} = 0"], "delta": "1e-20"})
    lower, upper = capssim.evaluate(certificate, of=constraint)
    assert -1e-16 < lower <= 0 <= upper < 1e-16


def test_a_decoupled_system_is_its_scalar_parts():
    system = capssim.prove(custom({"u": "u/2 + u^3", "v": "3v/2 - v^2"}))
    assert value(system, "u(0)") == pytest.approx(1.33664817873, abs=1e-10)
    assert value(system, "v(0)") == pytest.approx(value(capssim.prove(custom("3u/2 - u^2")), "u(0)"), abs=1e-10)


def test_components_of_opposite_signs_and_of_different_classes_are_found():
    opposite = capssim.prove(custom({"u": "u/2 - v^2", "v": "v/2 + u^2"}))
    assert value(opposite, "u(0)") == pytest.approx(-value(opposite, "v(0)")) and value(opposite, "v(0)") > 0.1
    mixed = custom({"u": "2u - u^3 - u v^2/2", "v": "2v - v^3 - u^2 v/2"}, d=1, symmetry={"u": "even", "v": "odd"})
    assert disagreement(capssim.prove(mixed), f=lambda r, u, du: 2 * u - u**3 - u * u[::-1] ** 2 / 2) is None


def test_an_attractive_condensate_is_the_state_joined_to_no_interaction_unless_guessed():
    config = {"equation": "gross_pitaevskii", "d": 3, "beta": -5}
    assert value(capssim.prove(config), "mu") == pytest.approx(1.064552142429, abs=1e-9)
    assert value(capssim.prove(config | {"guess": 3}), "mu") < 0


@pytest.mark.parametrize(
    "keys, expected",
    [
        ({"p": 3}, [("sharp", 1), ("panels", 1)]),
        ({"p": "5/3"}, [("sharp", 3), ("panels", 1)]),
        ({"p": "1.7"}, [("panels", 1)]),
        ({"p": "1.7", "n": 40}, [("sharp", 20), ("panels", 1)]),
        ({"p": "1.7", "n": 40, "method": "paper"}, [("paper", 20)]),
        ({"p": "2.7182", "n": 40}, [("panels", 1)]),
        ({"p": 4, "zeros": 1}, [("panels", 1)]),
    ],
    ids=str,
)
def test_format_1_is_tried_first_where_it_is_quick_or_asked_for(keys, expected):
    assert routes(request_from_mapping(HEAT | keys)) == expected


def test_panels_take_over_where_a_root_of_the_profile_fails():
    certificate = capssim.prove(custom("u^(5/3) - exp(-r^2)/10", delta="1e-8"))
    assert certificate.settings.method == "panels" and value(certificate, "u(0)") < 0


def test_an_exported_profile_is_certified_again_by_panels(tmp_path):
    config = HEAT | {"p": "2.718"}
    first = capssim.prove(config)
    (path := tmp_path / "heat.txt").write_text(format_coefficients(first.approximation, first.problem))
    assert capssim.prove(config | {"profile": str(path)}).delta_min < 2 * first.delta_min
