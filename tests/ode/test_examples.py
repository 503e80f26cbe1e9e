"""Each config of configs/tails/ proves as it is written, and holds the values that other solvers give."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
import yaml
from certificate_kinds import SCHEMA
from jsonschema import Draft202012Validator

import capssim

FOLDER = Path(__file__).parents[2] / "configs" / "tails"
EXPECTED = yaml.load(Path(__file__).with_name("values.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
QUICK = ("harmonic_shrinker", "absorbing_odd", "keller_segel_slow", "hardy", "choquard", "nls_3d")


def test_each_config_has_its_values():
    points = [path for path in FOLDER.glob("*.yaml") if "branch" not in yaml.safe_load(path.read_text("utf-8"))]
    assert {path.stem for path in points} == EXPECTED.keys() >= set(QUICK)


@pytest.mark.parametrize("name", [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in EXPECTED])
def test_a_config_proves_its_values(name):
    expected = EXPECTED[name]
    assert capssim.prove(FOLDER / f"{name}.yaml", "proof.json").delta_min <= Fraction(expected["delta"])
    Draft202012Validator(SCHEMA).validate(json.loads(Path("proof.json").read_text(encoding="utf-8")))
    for quantity, digits in expected["values"].items():
        lower, upper = capssim.evaluate("proof.json", of=quantity)
        unit = Fraction(1, 10 ** len(digits.partition(".")[2]))
        assert lower - unit <= Fraction(digits) <= upper + unit
        assert upper - lower <= Fraction(expected["width"])
