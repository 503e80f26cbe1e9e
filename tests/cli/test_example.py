import json

import pytest
from cli.harness import ROOT, run

from capssim.inputs.config import load_config
from capssim.inputs.examples import bundled_configs
from capssim.inputs.sweep import load_sweep

PATHS = sorted((ROOT / "configs").rglob("*.yaml"))


def test_every_config_is_listed_under_a_name_of_its_own():
    assert sorted(bundled_configs().values()) == PATHS
    assert [entry["name"] for entry in json.loads(run("example", "--json").stdout)] == list(bundled_configs())
    assert len(run("example").stdout.splitlines()) == len(PATHS)


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_config_prints_as_it_is_and_opens_with_its_equation_and_theorem(path):
    text = run("example", path.stem).stdout
    assert text == path.read_text(encoding="utf-8")
    _, equation, theorem, *_ = text.splitlines()
    assert equation.startswith("#") and " = " in equation and theorem.startswith("# Proves")
    assert (load_sweep if path.parent.name == "sweeps" else load_config)(path).name == path.stem


def test_a_misspelt_name_gets_a_suggestion():
    result = run("example", "burger")
    assert result.exit_code == 2 and "Did you mean burgers?" in result.stderr
