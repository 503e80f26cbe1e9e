import subprocess
import sys

import pytest
from cli.harness import run

from capssim.cli import main


@pytest.mark.parametrize("command", main.commands)
def test_every_command_shows_an_example(command):
    result = run(command, "--help")
    assert result.exit_code == 0
    assert f"capssim {command}" in result.stdout.partition("Example:")[2]
    assert result.stdout.isascii()


def test_help_and_examples_import_nothing_heavy():
    script = """
import sys
from capssim.cli import main
for arguments in [["--help"], ["example"], *([name, "--help"] for name in main.commands)]:
    main(arguments, standalone_mode=False)
heavy = {"numpy", "scipy", "flint", "matplotlib", "rich", "distributed"} & sys.modules.keys()
sys.exit(", ".join(heavy) or 0)
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")


@pytest.mark.parametrize(
    "arguments",
    [["prove"], ["verify"], ["eval", "a.json"], ["prove", "a.yaml", "--jobs", "0"], ["nonsense"]],
)
def test_a_wrong_command_line_is_bad_input(arguments):
    assert run(*arguments).exit_code == 2
