"""A method is a folder with one way in.

A method has a folder of the same name in each part that needs one: `kernel/spectral`, `search/spectral`,
`reports/spectral`. Code in folders of that name may use one another freely. Other code may import from them only so:

- a table of methods imports a folder's `method.py`;
- so does the code around a nested folder, as `search/spectral` does with `kernel/spectral/panels`;
- `inputs` imports the kernel's `problem.py` of a method, whose constructor refuses what the method cannot pose.

An import counts wherever it stands, even if only an annotation uses it. `old_names.py` is exempt.
"""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in (ROOT / "capssim").rglob("*.py")}
METHODS = {path.parent.name for path in SOURCES.values() if path.name == "method.py"} - {"interface"}
ALIAS = "search.curves", "search.spectral"  # that search for curves is in H²(μ)
TABLES = {
    f"capssim.{name}"
    for name in ("kernel.theorems.methods", "cross_check.methods", "inputs.methods", "reports.methods", "search.prover")
}


def folders(module):
    """The methods' folders that hold a module or are it, from the outside in."""
    return [name for name in module.replace(*ALIAS).split(".") if name in METHODS]


def imports(module, source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (base if base in SOURCES else f"{base}.{alias.name}" for alias in node.names)


def is_allowed(module, imported):
    own, theirs = folders(module), folders(imported)
    if not imported.startswith("capssim.") or theirs == own[: len(theirs)]:
        return True
    if imported.endswith(f".{theirs[-1]}.method"):
        return module in TABLES or (len(theirs) > 1 and own[: len(theirs) - 1] == theirs[:-1])
    return module.startswith("capssim.inputs.") and imported == f"capssim.kernel.{theirs[0]}.problem"


def breaches(module, source):
    return [imported for imported in imports(module, source) if not is_allowed(module, imported)]


def test_no_code_reaches_into_the_folder_of_a_method():
    assert {"spectral", "moments", "panels"} <= METHODS and SOURCES.keys() >= TABLES
    found = {name: breaches(name, path.read_text(encoding="utf-8")) for name, path in SOURCES.items()}
    assert {name: own for name, own in found.items() if own and name != "capssim.old_names"} == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("api", "from .kernel.spectral.panels.method import METHOD"),
        ("cli.show", "def lazy():\n    from ..reports.spectral.plots import draw"),
        ("batch.proofs", "if TYPE_CHECKING:\n    from ..kernel.spectral.problem import Problem"),
        ("batch.proofs", "from ..search.curves.chain import prove_branch"),
        ("storage.checking", "import capssim.kernel.spectral.radii"),
        ("storage.checking", "from ..kernel import spectral"),
        ("inputs.config", "from ..kernel.spectral import estimates"),
        ("kernel.theorems.branch", "from ..spectral.panels.method import Family"),
        ("kernel.theorems.methods", "from ..spectral.panels.estimates import estimate_curve"),
        ("kernel.spectral.claims", "from .panels.signs import SignProver"),
        ("kernel.spectral.moments.cost", "from ..panels import cost"),
        ("search.spectral.sizing.tall", "from ....kernel.spectral.panels.mesh import Mesh"),
    ],
)
def test_the_check_catches(module, source):
    assert len(breaches(f"capssim.{module}", source)) == 1


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("kernel.theorems.methods", "from ..spectral.panels.method import METHOD"),
        ("search.curves.windows", "from ...kernel.spectral.panels.method import check_turns"),
        ("search.spectral.galerkin.newton", "from ....kernel.spectral.profile import Profile"),
        ("cross_check.spectral.panels.method", "from ....kernel.spectral.panels.mesh import Mesh"),
        ("inputs.config", "from ..kernel.spectral.problem import Problem"),
    ],
)
def test_the_check_lets_pass(module, source):
    assert breaches(f"capssim.{module}", source) == []
