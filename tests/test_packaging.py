"""capssim installed outside the checkout. Its dependencies are borrowed from here, so nothing is fetched."""

import ast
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

import pytest

ROOT = Path(__file__).parents[1]
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, cwd):
    finished = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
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


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_an_installed_capssim_proves_a_bundled_example(origin, tmp_path):
    source, environment = tmp_path / "source", tmp_path / "environment"
    copy_of_source(source)
    venv.create(environment, symlinks=True)
    # A folder named in a .pth file has its own .pth files ignored, which hides the editable checkout.
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, capssim = environment / "bin" / "python", environment / "bin" / "capssim"
    run(python, *PIP, "install", *OFFLINE, "--no-compile", "--ignore-installed", origin(source), cwd=tmp_path)
    shutil.rmtree(source)

    assert str(packages) in run(python, "-c", "import capssim; print(capssim.__file__)", cwd=tmp_path)
    assert len(run(capssim, "example", cwd=tmp_path).splitlines()) == len(list((ROOT / "configs").rglob("*.yaml")))
    (tmp_path / "mine.yaml").write_text(run(capssim, "example", "schrodinger_vortex", cwd=tmp_path), encoding="utf-8")
    assert run(capssim, "prove", "mine.yaml", cwd=tmp_path).startswith("Theorem")
    assert (tmp_path / "proofs_out" / "mine.json").is_file()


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
