"""The kernel imports only the standard library, numpy, flint and itself."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
KERNEL = sorted((ROOT / "capssim" / "kernel").rglob("*.py"))
# Each of these could load code that no import statement shows.
LOADING_MODULES = {
    "importlib",
    "runpy",
    "pkgutil",
    "zipimport",
    "pickle",
    "marshal",
    "ctypes",
    "subprocess",
    "builtins",
}
LOADING_FUNCTIONS = {"__import__", "eval", "exec", "compile"}
TRUSTED = (sys.stdlib_module_names - LOADING_MODULES) | {"numpy", "flint"}


def untrusted_imports(source, package):
    """Wherever they stand: a function's own imports count."""
    names, loaders = [], []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Name) and node.id in LOADING_FUNCTIONS:
            loaders.append(node.id)
    outside = [name for name in names if name.split(".")[:2] != ["capssim", "kernel"]]
    return loaders + [name for name in outside if name.split(".")[0] not in TRUSTED]


@pytest.mark.parametrize("path", KERNEL, ids=lambda path: path.name)
def test_a_kernel_module_imports_nothing_untrusted(path):
    assert untrusted_imports(path.read_text(encoding="utf-8"), ".".join(path.relative_to(ROOT).parent.parts)) == []


@pytest.mark.parametrize(
    "source",
    [
        "import scipy.linalg",
        "from ..search import prover",
        "from .. import api",
        "from capssim import verify",
        "import capssim.kernel_extras",
        "def lazy():\n    import mpmath",
        "from importlib import import_module",
        "__import__('scipy')",
    ],
)
def test_the_check_catches(source):
    assert untrusted_imports(source, "capssim.kernel")


def test_importing_the_kernel_runs_no_other_part_of_capssim():
    modules = [".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in KERNEL]
    script = f"import sys, {', '.join(modules)}; print(*(name for name in sys.modules if name.startswith('capssim.')))"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT)
    assert "capssim.kernel.certificate" in modules and sorted(loaded.stdout.split()) == sorted(modules)
