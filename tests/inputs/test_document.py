"""Configs as people save and type them."""

import os
import random
from fractions import Fraction as F

import pytest

from capssim.inputs.config import load_config
from capssim.inputs.request import Request
from capssim.inputs.sweep import load_sweep
from capssim.kernel.errors import BadInput
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.subspaces import Symmetry

CLEAN = "equation: schrodinger\nd: 2\nepsilon: 1\nomega: -5/2\nn: 500\nsymmetry: {vortex: 1}\n"
EXPECTED = Request("case", Problem("schrodinger", 2, Symmetry("vortex", 1), 0, F(3), 1, F(-5, 2)), n=500)
ACCENTED = "# Größe\n" + CLEAN.replace("schrodinger", "Schrödinger")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250", "cp850", "mac-roman"],
)
def test_encodings(write, encoding, line_end):
    assert load_config(write(ACCENTED.replace("\n", line_end).encode(encoding))) == EXPECTED


def test_a_code_page_is_accepted_only_where_the_meaning_is_certain(write):
    assert load_config(write(CLEAN.replace("-", "–").encode("cp1252"))) == EXPECTED
    with pytest.raises(BadInput, match="line 4: .*code page; save the file as UTF-8"):
        load_config(write(CLEAN.replace("omega", "ω").encode("cp1253")))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (CLEAN, CLEAN.upper()),
        (CLEAN, "---\n" + CLEAN + "---\n"),
        (CLEAN, CLEAN + "\x1a"),
        (": ", ":\t"),
        (": ", ":\xa0"),
        (": ", ":"),
        (": ", " : "),
        ("schrodinger", "Schroedinger"),
        ("schrodinger", "schro\u0308dinger"),
        ("schrodinger", "“schrodinger”"),
        ("epsilon: 1", "ε: +1"),
        ("epsilon", "ϵ"),
        ("omega: -5/2", "ω: −5 / 2"),
        ("-5/2", "- 2.5  # frequency"),
        ("-5/2", "'-25e-1'"),
        ("500", "0500"),
        ("500", "500.0"),
        (" {vortex: 1}", "\n\tvortex: 1"),
    ],
)
def test_spellings(write, old, new):
    assert load_config(write(CLEAN.replace(old, new))) == EXPECTED


def test_decimals_are_exact_however_long(write):
    assert load_config(write(CLEAN.replace("-5/2", "0." + "3" * 60))).problem.omega == F(10**60 // 3, 10**60)


@pytest.mark.parametrize("f", ["|u|^2 u + u*u'", "- u^3", "u/2\n  + u^3", "-u^3"])
def test_formulas_need_no_quotes(write, f):
    assert load_config(write(f"equation: custom\nd: 1\nf: {f} # comment\n")).problem.f == " ".join(f.split())


@pytest.mark.parametrize("f", ["{u: - v^3, v: - u}", "\n  u: - v^3\n  v:  - u"])
def test_nor_does_a_component_that_starts_with_a_minus_and_a_space(write, f):
    assert load_config(write(f"equation: custom\nd: 1\nf: {f}\n")).problem.f == (("u", "- v^3"), ("v", "- u"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("500", "1:30", "line 5: n: expected a number"),
        ("500", "true", "line 5: n: expected a number"),
        ("500", "null", "line 5: n: expected a number"),
        ("500", "", "line 5: n: .* empty"),
        ("-5/2", ".nan", "line 4: omega: expected a number"),
        ("-5/2", "-2,5", "line 4: omega: .*comma"),
        ("-5/2", "[1,5, 2,5]", "line 4: omega: .*comma"),
        ("-5/2", "{from: 0,5, to: 2, count: 4}", "line 4: omega: .*comma"),
        ("-5/2", "[1, 2]", "line 4: omega: .*capssim sweep"),
        ("-5/2", "1e999999999", "line 4: omega: .*limit"),
        ("n: 500", "Omega: 1", "line 5: omega: .*repeated, first on line 4"),
        ("vortex: 1", "vortex: 1, vortex: 2", "line 6: symmetry: .*repeated"),
        ("omega", "omgea", "line 4: unknown key 'omgea'; did you mean omega"),
        ("d: 2", "d = 2", "line 2: 'd = 2' is not valid YAML"),
        ("d: 2", "  d: 2", "line 2: .*equally indented"),
        ("500", "[500", "line 5: .*not valid YAML"),
        ("500", "5\x0700", "line 5: .*control character"),
        ("500", r'"\UFFFFFFFF"', "not valid YAML"),
        ("500", "!!python/object/apply:int [500]", "line 5: n: .*tags"),
        ("500", "&a [*a, *a]", "line 5: n: .*anchors"),
        ("n: 500", "---\nn: 500", "line 6: a second YAML document"),
        pytest.param(CLEAN, "# nothing\n", "empty", id="empty"),
        pytest.param(CLEAN, "- heat\n", "key: value", id="list"),
        pytest.param(CLEAN, "PK\x03\x04\x00" + CLEAN, "binary", id="binary"),
        pytest.param("500", "[" * 40 + "]" * 40, "line 5: n: .*nesting", id="nesting"),
        pytest.param("500", "[" + "1, " * 10_001 + "]", "limit of 10000 values", id="values"),
        pytest.param("500", "500 #" + "x" * 200_000, "limit of 200,000 bytes", id="bytes"),
    ],
)
def test_refusals_name_the_place_and_the_cause(write, old, new, message):
    with pytest.raises(BadInput, match=f"case.yaml.*{message}"):
        load_config(write(CLEAN.replace(old, new)))


def test_cut_utf16_is_refused(write):
    with pytest.raises(BadInput, match="cut short"):
        load_config(write(CLEAN.encode("utf-16")[:-1]))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_only_regular_files_are_opened(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path, tmp_path / "pipe"):
        with pytest.raises(BadInput, match="regular file"):
            load_config(path)


def test_damaged_configs_load_or_are_refused_by_name(write):
    rng = random.Random(4)
    seeds = [
        CLEAN,
        "equation: custom\nd: 1\nf: u/4 - u^2*u'\nguess: [[0, 0, 1.5]]\n",
        "equation: heat\nd: 2\nepsilon: -1\np: {from: 2, to: 3, count: 2}\nguess: 1.5\n",
    ]
    pieces = [bytes([byte]) for byte in b"[]{}:,-#&*!|>?%'\"\\\n\t 019e./\x00\x96\xff"] + ["²".encode(), b"---\n", b""]
    loaded = 0
    for _ in range(1500):
        seed = rng.choice(seeds)
        data = bytearray(seed.encode())
        for _ in range(rng.randrange(1, 4)):
            start = rng.randrange(len(data))
            data[start : start + rng.randrange(3)] = rng.choice(pieces)
        try:
            loaded += (load_sweep if "from" in seed else load_config)(write(bytes(data))).name == "case"
        except BadInput as error:
            assert "case.yaml" in str(error)
    assert loaded > 20
