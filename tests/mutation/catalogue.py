"""The named mutants: slips that this field has seen or fears. docs/mutation.md says how to add one to named/."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILES = sorted((Path(__file__).parent / "named").glob("*.toml"))


class Stale(Exception):
    """An entry that no longer fits the kernel or its tests."""


@cache
def _tests() -> list[tuple[Path, str]]:
    paths = sorted((ROOT / "tests").rglob("test_*.py"))
    return [(path, name) for path in paths for name in re.findall(r"^def (test_\w+)", path.read_text("utf-8"), re.M)]


@dataclass(frozen=True)
class NamedMutant:
    """`killer` is a test function, with `file.py::` before it if its name is not unique, and perhaps `[case]` after."""

    name: str
    module: str
    text: str
    replacement: str
    killer: str

    def file(self) -> Path:
        stem = ROOT.joinpath("capssim", "kernel", *self.module.split("."))
        path = stem / "__init__.py" if (stem / "__init__.py").exists() else stem.with_suffix(".py")
        if not path.exists():
            raise Stale(f"{self.name!r}: the kernel has no module {self.module}")
        return path

    def source(self) -> str:
        """Of the whole module, mutated."""
        original = self.file().read_text("utf-8")
        if (count := original.count(self.text)) != 1:
            raise Stale(f"{self.name!r}: {self.module} must hold {self.text!r} once, and holds it {count} times")
        return original.replace(self.text, self.replacement)

    def test(self) -> str:
        """The killer, as pytest names it."""
        place, bracket, case = self.killer.partition("[")
        file, _, function = place.rpartition("::")
        paths = [path for path, name in _tests() if name == function and path.match(file or "*")]
        if len(paths) != 1:
            raise Stale(f"{self.name!r}: {place} must name one test, and names {len(paths)}")
        return f"{paths[0]}::{function}{bracket}{case}"


def read(path: Path) -> list[NamedMutant]:
    tables = tomllib.loads(path.read_text("utf-8"))
    return [NamedMutant(name, module, *entry) for module, table in tables.items() for name, entry in table.items()]
