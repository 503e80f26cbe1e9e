"""Computer-assisted proofs of self-similar profiles. docs/commands.md describes the functions exported here."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from .kernel.errors import BadInput, CapssimError, InvalidCertificate, NotProved, NoVerdict

if TYPE_CHECKING:
    from .api import BranchCertificate, Certificate, evaluate, load, plot, prove, save, spectrum, sweep, verify

__version__ = "0.1.0"

__all__ = [
    "BadInput",
    "BranchCertificate",
    "CapssimError",
    "Certificate",
    "InvalidCertificate",
    "NoVerdict",
    "NotProved",
    "evaluate",
    "load",
    "plot",
    "prove",
    "save",
    "spectrum",
    "sweep",
    "verify",
]


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that `capssim --help` loads neither numpy nor FLINT."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


# For each package, the modules that have moved into it, as `old path` or `old path:new name`.
_MOVED = {
    "kernel.arithmetic": "kernel.balls kernel.exact kernel.float_balls kernel.norms",
    "kernel.statement": "kernel.approximation kernel.formula kernel.problem kernel.settings kernel.subspaces "
    "kernel.terms",
    "kernel.statement.subspaces": "kernel.subspaces.base kernel.subspaces.polar kernel.subspaces.single "
    "kernel.subspaces.spherical",
    "kernel.integrals": "kernel.cost kernel.gauss kernel.gram_gauss kernel.gram_moments kernel.laguerre "
    "kernel.profile kernel.rays kernel.residual",
    "kernel.bounds": "kernel.constants kernel.envelope kernel.linearisation kernel.radii kernel.variation",
    "kernel.theorems": "kernel.certificate kernel.certificate_json kernel.pointwise kernel.spectrum kernel.zeros",
    "kernel": "search.progress:stages",
    "inputs": "examples inputs.files:encodings inputs.limits:input_limits inputs.settings:entries",
    "search": "search.branch:bifurcation",
    "storage": "checking files:atomic",
    "reports": "reports.grid:grid_table reports.numbers:rounding reports.spectrum:eigenvalues",
    "batch": "destinations reports.sweep:sweep_table",
    "cli": "cli.progress:displays",
}
_NEW_PATHS = {
    f"{__name__}.{old}": f"{__name__}.{package}.{name or old.rpartition('.')[2]}"
    for package, entries in _MOVED.items()
    for old, _, name in (entry.partition(":") for entry in entries.split())
}


class _OldPaths:
    """Makes an old path a second name of the very same module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _NEW_PATHS else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default will do, since `exec_module` replaces it."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_NEW_PATHS[module.__name__])


sys.meta_path.insert(0, _OldPaths())
