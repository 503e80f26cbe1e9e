"""The bundled configs."""

from difflib import get_close_matches
from pathlib import Path

from ..kernel.errors import BadInput


def bundled_configs() -> dict[str, Path]:
    """By name, the paper's theorems first."""
    package = Path(__file__).parents[1]
    # A wheel holds a copy of configs/ inside the package; a checkout has the original beside it.
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for pattern in ("*.yaml", "*/*.yaml") for path in sorted(folder.glob(pattern))}


def example_text(name: str) -> str:
    """`name` may also be written as a path, such as gallery/NAME.yaml."""
    configs, stem = bundled_configs(), Path(name).name.lower().removesuffix(".yaml")
    if stem not in configs:
        hint = "".join(f" Did you mean {match}?" for match in get_close_matches(stem, configs, n=1))
        raise BadInput(f"there is no example {name!r}.{hint} `capssim example` lists them")
    return configs[stem].read_text(encoding="utf-8")


def example_title(path: Path) -> str:
    """The first line of the opening comment."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
