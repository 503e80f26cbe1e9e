import csv

import pytest
from cli.harness import CONFIGS, proved

from capssim.reports.characters import encodable
from capssim.reports.spreadsheet import csv_text
from capssim.reports.text import table, theorem_lines


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-u", "'-u"),
        ("-1+cmd", "'-1+cmd"),
        ("a;=1", "a;'=1"),
        ("\t=1\r", r"\t=1\r"),
        ('a,"b"', 'a,"b"'),
        ("-2.5e-30", "-2.5e-30"),
        ("-7/3", "-7/3"),
    ],
)
def test_a_cell_is_never_a_formula_and_a_number_stays_one(cell, written):
    assert list(csv.reader(csv_text([[cell]]).splitlines())) == [[written]]


@pytest.mark.parametrize("name", CONFIGS)
def test_every_symbol_of_a_theorem_has_an_ascii_spelling(name):
    text = encodable("\n".join(theorem_lines(proved(name), {})), "ascii")
    assert text.isascii() and "\\" not in text


def test_columns_line_up_around_wide_and_combining_characters():
    assert table([("a", "b"), ("日本", "1"), ("φ̄", "2")]) == ["a     b", "────  ─", "日本  1", "φ̄     2"]
