"""`guess` as a formula or a certificate."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
import yaml

import capssim
from capssim.batch.sweeps import _wishes
from capssim.inputs.config import request_from_mapping

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests" / "released"
HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1, "delta": "1e-4"}
CELLS = {"equation": "custom", "d": 2, "f": "s exp(u - r^2/4)", "parameters": {"s": "1/2"}, "delta": "1e-4"}
"""Unguided, the search finds the lower of its two solutions."""
AS_ODE = {"equation": "ode", "d": 2, "ode": "laplace(u) + (r/2) u' + u/2 + u^3 = 0", "delta": "1e-4"}
SHOT = {"method": "ode"}
SHRINKER = {"equation": "ode", "d": 3, "ode": "laplace(u) - (r/2) u' - sin(2u)/r^2 = 0", "origin": "a r", "tail": "b"}
MASSIVE = {"equation": "gross_pitaevskii", "d": 1, "beta": 3, "mass": 2, "delta": "1e-4"}


def prove(config, guess):
    """The guess itself must lead to the solution, with no search after it."""
    said = []
    certificate = capssim.prove(config | {"guess": guess}, progress=lambda stage, detail: said.append(detail))
    assert not any(word in line for line in said for word in ("varying", "given start", "u = 0,", "rough shape")), said
    return certificate


def at_origin(certificate, **options):
    return float(capssim.evaluate(certificate, 0, **options))


@cache
def upper(method):
    return prove(CELLS | {"method": method}, "4.5 s exp(-r^2/3)")


def test_a_formula_picks_the_solution_of_its_shape():
    assert at_origin(upper("sharp")) == pytest.approx(at_origin(upper("ode")), abs=1e-3)
    assert at_origin(upper("sharp")) > 2 > at_origin(capssim.prove(CELLS))


@pytest.mark.parametrize("config", [HEAT, HEAT | SHOT, AS_ODE], ids=["spectral", "reduced", "ode"])
def test_a_formula_may_decay_too_slowly(config):
    assert at_origin(prove(config, "1.4/(1 + r^4/8)")) == pytest.approx(1.33665, abs=1e-3)


def test_a_formula_may_have_an_algebraic_tail():
    assert float(capssim.evaluate(prove(SHRINKER, "1.4 atan(2r)"), of="a")) == pytest.approx(2.73875, abs=1e-4)


def test_a_formula_may_hold_coordinates():
    dipole = {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": "-9/4", "symmetry": "dipole", "delta": "1e-2"}
    found = prove(dipole, "x1 e^(-r^2/8)/2")
    assert capssim.evaluate(found, (1, 0)).lower > 0


@pytest.mark.parametrize(("source", "target"), [("sharp", "sharp"), ("sharp", "ode"), ("ode", "sharp"), ("ode", "ode")])
def test_a_certificate_starts_a_nearby_problem_by_any_method(source, target):
    assert at_origin(prove(CELLS | {"parameters": {"s": "0.49"}, "method": target}, upper(source))) > 2


@pytest.mark.slow
def test_a_certificate_passes_between_an_equation_and_its_ode():
    as_ode = prove(AS_ODE, str(RELEASED / "theorems/heat_d2_p3.json"))
    assert at_origin(prove(HEAT, as_ode)) == pytest.approx(at_origin(as_ode), abs=1e-3)


@pytest.mark.slow
def test_a_certificate_brings_its_unknowns():
    shot = capssim.prove(MASSIVE | SHOT)
    mu = [float(capssim.evaluate(own, of="mu")) for own in (shot, prove(MASSIVE, shot))]
    assert mu[0] == pytest.approx(mu[1], abs=1e-3)


@pytest.mark.slow
def test_a_system_takes_a_certificate_or_one_guess_for_each_component():
    config = {"equation": "custom", "d": 2, "f": {"u": "u/2 + v^3", "v": "v/2 + u^3"}, "delta": "1e-4"}
    first = prove(config, {"u": str(RELEASED / "theorems/heat_d2_p3.json"), "v": "1.3 exp(-r^2/3)"})
    assert at_origin(prove(config | SHOT, first), component="v") == pytest.approx(1.33665, abs=1e-3)


def test_a_file_is_relative_to_its_config_and_is_not_replaced(tmp_path):
    capssim.save(upper("ode"), tmp_path / "r.json")
    (tmp_path / "a.yaml").write_text("".join(f"{k}: {v}\n" for k, v in CELLS.items()) + "guess: r.json\n")
    with pytest.raises(capssim.BadInput, match="input file"):
        capssim.prove(tmp_path / "a.yaml", tmp_path / "r.json")
    assert at_origin(capssim.prove(tmp_path / "a.yaml")) > 2


@pytest.mark.slow
def test_a_branch_starts_from_a_certificate():
    branch = {"parameters": None, "branch": {"vary": "s", "from": "1/2", "to": "0.49"}}
    (value,) = capssim.evaluate(prove(CELLS | branch, upper("ode")), 0, where="s=0.495")
    assert value.lower > 2


@pytest.mark.slow
def test_a_complex_profile_starts_from_its_certificate_alone():
    config = yaml.safe_load((ROOT / "configs/tails/nls_1d.yaml").read_text(encoding="utf-8")) | {"delta": "1e-6"}
    found = prove(config | {"parameters": {"sigma": "2.35"}, "unknowns": {"kappa": 5}}, capssim.prove(config))
    assert 0.85 < float(capssim.evaluate(found, of="kappa")) < 1


def test_a_sweep_tells_guesses_apart():
    guesses = ["exp(-r^2)", "2 exp(-r^2)", upper("ode"), replace(upper("ode"), delta_min=Fraction(1, 7000))]
    first, again = ([_wishes(request_from_mapping(HEAT | {"guess": g}))["guess"] for g in guesses] for _ in range(2))
    assert first == again and len(set(first)) == 4


@pytest.mark.parametrize("config", [HEAT, AS_ODE], ids=["spectral", "ode"])
@pytest.mark.parametrize(
    ("guess", "message"),
    [
        ("u exp(-r)", "position alone"),
        ("exp(-k r)", "no file of this name, and as a formula"),
        ("r - r", "is 0"),
        ("absent-r.json", "absent-r.json|expected a number"),
        (str(RELEASED / "programs/branch.json"), "holds a branch"),
        (str(RELEASED / "format-1/dipole.json"), "depends on the direction"),
        (str(ROOT / "capssim/schemas/config.schema.json"), "not valid"),
    ],
)
def test_a_guess_that_means_nothing_here_is_refused(config, guess, message):
    with pytest.raises(capssim.BadInput, match=f"guess: .*({message})"):
        request_from_mapping(config | {"guess": guess})


def test_only_a_guess_may_be_a_certificate():
    with pytest.raises(capssim.BadInput, match="not Certificate"):
        request_from_mapping(HEAT | {"profile": upper("sharp")})
