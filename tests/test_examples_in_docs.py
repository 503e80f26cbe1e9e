"""Runs the examples of README.md and docs/, each page in a scratch folder that holds configs/ and proofs_out/.

In a `console` block, each command after `$ ` runs in bash and must exit 0; a backslash continues it, and other lines
must be in its output. A `python` block must run. Other blocks, such as `sh`, are not run. A decimal that the page cuts
short, as 1.336…, must be the start of one that its examples print.
"""

import os
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
RUNNABLE = ("capssim", "cat", "printf", "echo", "head", "mkdir")


def examples(page):
    """Commands, in the order of the page."""
    blocks = re.findall(r"^ *```(console|python)\n(.*?)^ *```$", page, re.MULTILINE | re.DOTALL)
    for language, body in blocks:
        if language == "python":
            yield [sys.executable, "-c", body]
            continue
        for command in re.findall(r"^ *\$ ((?:.*\\\n)*.*)", body, re.MULTILINE):
            assert command.split()[0] in RUNNABLE, f"{command!r} belongs in an sh block, which is not run"
            yield ["bash", "-o", "pipefail", "-c", command]


def unprinted(page, output):
    """The lines of output and the decimals that the page shows, and that its examples do not bear out."""
    bodies = re.findall(r"^ *```console\n(.*?)^ *```$", page, re.MULTILINE | re.DOTALL)
    lines = re.sub(r"(?m)^ *\$ (?:.*\\\n)*.*", "", "\n".join(bodies)).splitlines()
    yield from (line for line in map(str.strip, lines) if line not in output)
    printed = set(map(Fraction, re.findall(r"\d+\.\d+(?:e-?\d+)?", output)))
    for shown, places in re.findall(r"(\d+\.(\d+))…", page):
        if not any(0 <= number - Fraction(shown) < Fraction(1, 10 ** len(places)) for number in printed):
            yield shown


PAGES = [
    path
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
    if re.search("```(console|python)", path.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_the_examples_of_a_page_run_and_print_its_numbers(page, tmp_path):
    for folder in ("configs", "proofs_out"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    text, output = page.read_text(encoding="utf-8"), ""
    for command in examples(text):
        finished = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert finished.returncode == 0, f"{command[-1]}\n{finished.stdout}{finished.stderr}"
        output += finished.stdout + finished.stderr
    assert list(unprinted(text, output)) == []


def test_a_wrong_digit_or_line_is_caught():
    page = "1.25…, 1.26… and 0.073….\n```console\n$ capssim a \\\n  b\nproved\nrefuted\n```\n"
    assert list(unprinted(page, "proved: 1.2599 and -7.34e-2")) == ["refuted", "1.26"]


def test_which_lines_are_examples():
    page = "```console\n$ capssim a \\\n  b\noutput\n```\n```sh\n$ capssim c\n```\n```python\nd\n```\n"
    assert [command[-1] for command in examples(page)] == ["capssim a \\\n  b", "d\n"]
    with pytest.raises(AssertionError, match="sh block"):
        list(examples("```console\n$ make test\n```\n"))
