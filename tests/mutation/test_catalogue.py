"""The named mutants still fit the kernel, and only a true kill counts. `make mutants` runs them."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from mutation.catalogue import FILES, NamedMutant, Stale, read

MUTANTS = [mutant for path in FILES for mutant in read(path)]


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: mutant.name)
def test_a_named_mutant_has_its_text_and_its_killer(mutant):
    assert mutant.source() != mutant.file().read_text("utf-8")
    assert compile(mutant.source(), mutant.module, "exec") and mutant.test()


@pytest.mark.parametrize(
    "change",
    [{"module": "gone"}, {"text": "no such text"}, {"text": "import"}, {"killer": "test_gone"}],
    ids=str,
)
def test_a_stale_entry_is_noticed(change):
    sound = NamedMutant("a slip", "arithmetic.balls", "def total(", "def _total(", "test_exact_results_lie_inside")
    assert sound.source() and sound.test()
    with pytest.raises(Stale):
        replace(sound, **change).source(), replace(sound, **change).test()


def test_only_a_true_kill_counts(tmp_path):
    killer = "test_exact_results_lie_inside[1.0-matmul]"
    entries = {
        "killed": ("row_errors", killer),
        "harmless": ("row_errors + rounding", killer),
        "misspelt": ("row_erors", killer),
        "no such case": ("row_errors", "test_exact_results_lie_inside[none]"),
    }
    lines = (f'"{name}" = ["rounding + row_errors", "{new}", "{test}"]' for name, (new, test) in entries.items())
    (path := tmp_path / "some.toml").write_text("\n".join(['["arithmetic.float_balls"]', *lines]))
    script = Path(__file__).with_name("run_named.py")
    done = subprocess.run([sys.executable, script, path, "-j", "1"], capture_output=True, text=True)
    harmless, misspelt, missing, summary = done.stdout.splitlines()
    assert done.returncode == 1 and summary.startswith("1 of 4 ")
    assert harmless == f"harmless: with the mutant, {killer} passes"
    assert misspelt.startswith(f"misspelt: with the mutant, {killer} raises NameError")
    assert missing.startswith("no such case: without the mutant") and missing.endswith("does not run")
