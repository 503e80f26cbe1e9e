"""Imports run one way, and the kernel imports only the standard library, numpy, flint and itself."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

import capssim
from capssim.old_paths import MOVED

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
    assert "capssim.kernel.theorems.certificate" in modules
    assert sorted(loaded.stdout.split()) == sorted([*modules, "capssim.old_paths"])


SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "capssim").rglob("*.py")
}
# Each part may import those before it, but that reports must not depend on how ū was found.
ORDER = [
    "old_paths",
    "kernel.errors",
    "kernel.limits",
    "kernel.stages",
    "kernel.arithmetic",
    "kernel.statement",
    "kernel.interface",
    "kernel.spectral",
    "kernel.shooting",
    "kernel.theorems",
    "cross_check",
    "storage",
    "inputs",
    "reports",
    "search.float_range",
    "search.waiting",
    "search.interface",
    "search.rounds",
    "search.provenance",
    "search.segments",
    "search.chaining",
    "search.stretches",
    "search.spectral.galerkin",
    "search.spectral.rough",
    "search.spectral.refining",
    "search.spectral.sizing",
    "search.curves",
    "search",
    "questions",
    "batch",
    "api",
    "cli",
    "old_names",
    "__main__",
]


def running(node):
    """All that is below a node, less the imports that only annotations use."""
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from running(child)


def imported_modules(name):
    path = SOURCES[name]
    for node in running(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), ".".join(path.relative_to(ROOT).parent.parts))
            assert module in SOURCES, f"{name} imports {module} by an old path"
            yield from (full if (full := f"{module}.{alias.name}") in SOURCES else module for alias in node.names)


def rank(name):
    return next(i for i, part in enumerate(ORDER) if f"{name}.".startswith(f"capssim.{part}."))


def test_imports_run_one_way():
    names = SOURCES.keys() - {"capssim", "capssim.kernel"}
    graph = {name: set(imported_modules(name)) & names for name in names}
    assert [(name, other) for name in names for other in graph[name] if rank(other) > rank(name)] == []
    assert len(list(TopologicalSorter(graph).static_order())) == len(names)  # it raises on a cycle


@pytest.mark.parametrize(
    ("name", "own", "other"), [("heat_odd", "moments", "panels"), ("burgers_mass", "panels", "moments")]
)
def test_a_verification_loads_no_other_method(name, own, other):
    script = "import sys, capssim; capssim.verify(sys.argv[1]); print(*sys.modules)"
    (path,) = (ROOT / "tests" / "released").glob(f"format-*/{name}.json")
    loaded = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True, cwd=ROOT)
    assert f"capssim.kernel.spectral.{own}." in loaded.stdout and f"spectral.{other}" not in loaded.stdout


def test_no_module_is_loose():
    loose = {path.stem for path in (ROOT / "capssim").glob("*.py")}
    assert loose == {"__init__", "__main__", "api", "old_names", "old_paths"}


def found_at(place):
    path, _, name = place.partition(":")
    module = import_module(f"capssim.{path}")
    return getattr(module, name) if name else module


@pytest.mark.parametrize("old", MOVED)
def test_what_moved_is_the_same_by_its_old_path(old):
    assert f"capssim.{old}" not in SOURCES and f"capssim.{MOVED[old].partition(':')[0]}" in SOURCES
    assert found_at(old) is found_at(MOVED[old])


def test_a_dissolved_folder_gives_its_modules_and_nothing_else():
    assert found_at("kernel.bounds:blocks") is found_at("kernel.spectral.blocks")
    assert not hasattr(found_at("kernel.bounds"), "no_such_name")


def test_a_module_that_became_a_package_keeps_its_names():
    assert found_at("storage:load") is capssim.load.__wrapped__
