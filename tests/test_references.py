"""What the docs link to or name exists, and so does every section of them that the code cites."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DOCS = sorted((ROOT / "docs").glob("*.md"))
PROOFS = sorted((ROOT / "docs" / "proofs").glob("*.md"))
PAGES = [ROOT / "README.md", *DOCS, *PROOFS, *sorted((ROOT / "tests").rglob("*.md"))]
CODE = [path for folder in ("capssim", "checker", "benchmarks", "tests") for path in (ROOT / folder).rglob("*.py")]


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```$", "", page.read_text(encoding="utf-8"))


def headings(page):
    return re.findall(r"(?m)^#+ (.*)", prose(page))


def anchor(heading):
    """As GitHub forms it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def broken_links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub("`[^`]*`", "", prose(page))):
        name, _, section = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (section and section not in map(anchor, headings(target))):
            yield link


def broken_citations(source):
    for name, sections in re.findall(r'(docs/[\w/-]+\.md)((?:(?:,| and)\s+"[^"]+")*)', source):
        if not (ROOT / name).exists():
            yield name
        else:
            yield from sorted(set(re.findall('"([^"]+)"', sections)) - set(headings(ROOT / name)))


def undefined_names(text, source):
    """Of the functions and classes in the heads of lemmas and theorems. Each part of a dotted name must be defined."""
    defined = set(re.findall(r"(?m)^ *(?:def |class |(?=\w+(?::| =)))(\w+)", source))
    heads = re.findall(r"(?m)^\*\*(?:Lemma|Theorem) [^*]*\*\*([^*]*)\*\*\)?\.\*\*", text)
    names = [name for head in heads for name in re.findall(r"`([\w.]+)`", head) if not name.endswith(".py")]
    return [name for name in names if not set(name.split(".")) <= defined]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_the_links_and_modules_of_a_page_exist(page):
    assert list(broken_links(page)) == []
    modules = re.findall(r"`([\w/]+\.py)`", prose(page))
    assert [name for name in modules if not any(path.match(name) for path in CODE)] == []


def test_the_sections_that_the_code_cites_exist():
    others = set(CODE) - {Path(__file__)}
    assert [(path.name, name) for path in others for name in broken_citations(path.read_text(encoding="utf-8"))] == []


def test_the_readme_lists_every_page():
    table = prose(ROOT / "README.md").partition("## Documentation")[2]
    assert [page.name for page in DOCS if f"(docs/{page.name})" not in table] == []


def test_the_reading_order_lists_every_proof():
    order = ROOT / "docs" / "proofs" / "README.md"
    assert "(docs/proofs/README.md)" in prose(ROOT / "README.md")
    assert [page.name for page in PROOFS if page != order and f"]({page.name}) |" not in prose(order)] == []


def test_the_functions_that_lemmas_name_exist():
    kernel = [path for path in CODE if path.is_relative_to(ROOT / "capssim" / "kernel")]
    source = "\n".join(f"{path.stem} = module\n{path.read_text(encoding='utf-8')}" for path in kernel)
    assert [(page.name, name) for page in PROOFS for name in undefined_names(prose(page), source)] == []


def test_the_checks_catch(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# The bound Z₁\n[a](#the-bound-z₁) [b](a.md#other) [c](b.md) [d](https://e.org)", encoding="utf-8")
    assert list(broken_links(page)) == ["a.md#other", "b.md"]
    source = 'docs/absent.md, and docs/config.md, "Formulas" and "Other".'
    assert list(broken_citations(source)) == ["docs/absent.md", "Other"]
    lemmas = "**Lemma 1 (a;** `A.f`,\n`A.g`**).** `x`\n\n**Lemma 2 (b).** `y`\n\n**Theorem 1** (`h`)**.** `z`"
    assert undefined_names(lemmas, "class A:\n    def f(self): ...") == ["A.g", "h"]
