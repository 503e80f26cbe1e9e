"""docs/gallery.md and the head of the README show the configs as they are. `make gallery-page` writes the first."""

import re
import runpy
from pathlib import Path

import capssim

ROOT = Path(__file__).parents[1]
MAKER = runpy.run_path(str(ROOT / "docs" / "make_gallery.py"))
SHOWN = re.search(r"SHOWN := ((?:.*\\\n)*.*)", (ROOT / "Makefile").read_text())[1].replace("\\", "").split()
CONFIGS = {Path(name).name: ROOT / "configs" / f"{name}.yaml" for name in SHOWN}


def sections():
    _, *found = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8").split("\n## ")
    return dict(section.split("\n", 1) for section in found)


def test_the_page_has_each_config_as_it_is():
    assert list(sections()) == list(CONFIGS)
    for name, section in sections().items():
        title, words, keys = MAKER["read"](CONFIGS[name])
        assert title in section and words in section and f"```yaml\n{keys}\n```" in section
        assert "```text\nTheorem (" in section


def test_a_section_has_the_theorem_without_its_bounds(tmp_path):
    path = ROOT / "tests" / "released" / "format-1" / "heat_odd.json"
    statement = MAKER["statement"](path)
    assert capssim.theorem(path).startswith(f"{statement}\n\nbound ") and "There is a solution" in statement
    MAKER["draw"](path, tmp_path / "a.png")
    assert (tmp_path / "a.png").stat().st_size < 30_000


def test_the_readme_leads_with_three_of_them():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    names = re.findall(r"docs/gallery\.md#(\w+)", readme)
    assert len(names) == 3
    for name in names:
        assert "<br>".join(f"`{line}`" for line in MAKER["read"](CONFIGS[name])[2].splitlines()) in readme
