"""capssim installed outside the checkout. Its dependencies are borrowed from here, so nothing is fetched."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, cwd):
    finished = subprocess.run(
        command, cwd=cwd, env=os.environ | {"PYTHONPATH": ""}, capture_output=True, encoding="utf-8"
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def copy_of_source(folder):
    for name in ("capssim", "configs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)


def wheel(source):
    run(sys.executable, *PIP, "wheel", *OFFLINE, "--wheel-dir", source.parent, ".", cwd=source)
    (built,) = source.parent.glob("*.whl")
    schemas = {f"capssim/schemas/{path.name}" for path in (ROOT / "capssim" / "schemas").glob("*.json")}
    assert schemas and schemas <= set(zipfile.ZipFile(built).namelist())
    return built


def git_url(source):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "--message", "Copy the source"]):
        run("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


def installed(origin, tmp_path):
    """The folder of the programs of a new environment."""
    source, environment = tmp_path / "source", tmp_path / "environment"
    copy_of_source(source)
    venv.create(environment, symlinks=True)
    # A folder named in a .pth file has its own .pth files ignored, which hides the editable checkout.
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python = environment / "bin" / "python"
    run(python, *PIP, "install", *OFFLINE, "--no-compile", "--ignore-installed", origin(source), cwd=tmp_path)
    shutil.rmtree(source)

    assert str(packages) in run(python, "-c", "import capssim; print(capssim.__file__)", cwd=tmp_path)
    return python.parent


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    return installed(wheel, tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def from_git(tmp_path):
    return installed(git_url, tmp_path)


@pytest.mark.parametrize("origin", ["from_wheel", "from_git"])
def test_an_installed_capssim_proves_a_bundled_example(origin, request, tmp_path):
    capssim = request.getfixturevalue(origin) / "capssim"
    assert len(run(capssim, "example", cwd=tmp_path).splitlines()) == len(list((ROOT / "configs").rglob("*.yaml")))
    (tmp_path / "mine.yaml").write_text(run(capssim, "example", "schrodinger_vortex", cwd=tmp_path), encoding="utf-8")
    assert run(capssim, "prove", "mine.yaml", cwd=tmp_path).startswith("Theorem")
    assert (tmp_path / "proofs_out" / "mine.json").is_file()


def test_the_notebook_runs_in_a_kernel_on_the_wheel(from_wheel, tmp_path, monkeypatch):
    command = [str(from_wheel / "python"), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (spec := tmp_path / "kernels" / "wheel").mkdir(parents=True)
    (spec / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "wheel", "language": "python"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    notebook = nbformat.read(ROOT / "docs" / "shrinker.ipynb", as_version=4)
    last = "print(capssim.__file__)", "capssim.load('shrinker.json')"
    notebook.cells += map(nbformat.v4.new_code_cell, last)
    NotebookClient(notebook, kernel_name="wheel", timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = (cell.outputs[-1] for cell in notebook.cells if cell.cell_type == "code")
    proved, limit, in_four, figure, latex, place, loaded = outputs
    assert place.text.startswith(str(from_wheel.parent))
    assert proved.data["text/markdown"].startswith("**Theorem**") and len(proved.data["text/plain"]) < 90
    assert re.fullmatch(r"Enclosure\(2\.143937\d+…\)", limit.data["text/plain"]) and in_four.text.startswith("1.")
    assert "image/png" in figure.data and (tmp_path / "shrinker.pdf").stat().st_size
    assert r"\begin{theorem}" in latex.text and latex.text == (tmp_path / "shrinker.tex").read_text() + "\n"
    assert "NOT VERIFIED" in loaded.data["text/markdown"]


def test_the_declared_dependencies_are_the_imported_ones():
    imported = set()
    for path in (ROOT / "capssim").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    owners = packages_distributions()
    needed = {owners[name][0].lower() for name in imported - sys.stdlib_module_names - {"capssim", "distributed"}}
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert needed == {re.match(r"[\w-]+", requirement)[0].lower() for requirement in declared}
