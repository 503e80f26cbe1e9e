"""Writes gallery.md and its pictures. `make gallery-page` proves the configs, and then runs: FOLDER CONFIG..."""

import sys
from pathlib import Path

import capssim

DOCS = Path(__file__).parent
HEAD = """# Gallery

Each config below is a file of `configs/`, which `capssim example NAME` prints. Its picture is from `capssim plot`.
Its theorem is what `capssim show` prints, less the table of bounds. `make gallery-page` proves them all, and writes
this page.
"""
KINDS = {"schrodinger_dipole": "contour"}  # where the default does not suit a small picture
DOTS_PER_INCH = 64


def read(config: Path) -> tuple[str, str, str]:
    """The title, the rest of the opening comment, and the keys."""
    lines = config.read_text(encoding="utf-8").splitlines()
    title, *comment = (line.removeprefix("# ") for line in lines if line.startswith("#"))
    words = "".join(f"\n\n> {line.strip()}\n\n" if line.startswith(" ") else f"{line}\n" for line in comment)
    return title.removesuffix("."), words.strip().replace("\n\n\n", "\n\n"), "\n".join(lines[1 + len(comment) :])


def statement(certificate: Path) -> str:
    return capssim.theorem(certificate).partition("\n\nbound ")[0]


def draw(certificate: Path, image: Path) -> None:
    figure = capssim.plot(certificate, kind=KINDS.get(certificate.stem))
    figure.suptitle("")
    figure.set_size_inches(figure.get_size_inches() * 0.8)
    figure.savefig(image, dpi=DOTS_PER_INCH, metadata={"Software": None})


def section(config: Path, certificate: Path) -> str:
    title, words, keys = read(config)
    draw(certificate, DOCS / (image := f"images/gallery/{config.stem}.png"))
    source = (
        f"[`{config.as_posix()}`](../{config.as_posix()}), by the method `{capssim.load(certificate).method_name}`:"
    )
    blocks = [f"## {config.stem}", f"**{title}.**", words, source, f"```yaml\n{keys}\n```", f"![{title}]({image})"]
    return "\n\n".join([*blocks, f"```text\n{statement(certificate)}\n```\n"])


def main(folder: Path, *configs: Path) -> None:
    (DOCS / "images" / "gallery").mkdir(exist_ok=True)
    contents = "".join(f"| [{path.stem}](#{path.stem}) | {read(path)[0]} |\n" for path in configs)
    sections = [section(path, folder / f"{path.stem}.json") for path in configs]
    page = "\n".join([HEAD, f"| Name | Problem |\n|---|---|\n{contents}", *sections])
    (DOCS / "gallery.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
