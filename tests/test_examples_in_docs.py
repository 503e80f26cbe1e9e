"""Runs the examples of README.md and docs/, each page in a scratch folder that holds configs/ and proofs_out/.

In a `console` block, each command after `$ ` runs in bash and must exit 0; a backslash continues it, and other lines
are its output. A `python` block must run. Other blocks, such as `sh`, are not run.
"""

import os
import re
import shutil
import subprocess
import sys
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


PAGES = [
    path
    for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if re.search("```(console|python)", path.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_the_examples_of_a_page_run(page, tmp_path):
    for folder in ("configs", "proofs_out"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command in examples(page.read_text(encoding="utf-8")):
        finished = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert finished.returncode == 0, f"{command[-1]}\n{finished.stdout}{finished.stderr}"


def test_which_lines_are_examples():
    page = "```console\n$ capssim a \\\n  b\noutput\n```\n```sh\n$ capssim c\n```\n```python\nd\n```\n"
    assert [command[-1] for command in examples(page)] == ["capssim a \\\n  b", "d\n"]
    with pytest.raises(AssertionError, match="sh block"):
        list(examples("```console\n$ make test\n```\n"))
