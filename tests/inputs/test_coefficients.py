import random
from fractions import Fraction as F

import pytest
from reference_values import PUBLISHED_PROFILES

from capssim.inputs import coefficients
from capssim.inputs.coefficients import format_coefficients, read_coefficients
from capssim.kernel.errors import BadInput
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.subspaces import Symmetry

RADIAL = Problem("heat", 2, Symmetry("radial"), 0, F(3), -1)
DIPOLE = Problem("heat", 2, Symmetry("alternating", 1), None, F(3), -1)
AXIAL = Problem("heat", 3, Symmetry("axial", None, "odd"), None, F(3), -1)
SPHERICAL = Problem("heat", 3, Symmetry("alternating", 2, "odd"), None, F(3), -1)
BURGERS = Problem("burgers", 1, Symmetry("even"), 0)


@pytest.mark.parametrize(
    "content",
    [
        "# größe\npower 3\n\n0 0 1.5  # first\n0 10 -2.5e-3",
        "l m c\n0\t0\t+3 / 2\n0 010 −0.0025\nPOWER: 3\nscale = 1/3\n",
        'power,3,\n"l","m","coefficient"\n0,0,1.5\n,,\n0,10,"-2.5E-03"\n',
        "power;3\n0; 0; 1.5;\n0; 10; -0.0025;\n",
        "power 3\n0.0e+00 0.0e+00 1.5e+00\n0.0e+00 1.0e+01 -2.5D-03\n",
        "power 3\r\n0 0 1.5\r\n0 10 −2.5e−3\r\n".encode("utf-16"),
        "# é\r\npower 3\r\n0 0 1.5\r\n0 10 –2.5e-3\r\n".encode("cp1252"),
    ],
)
def test_spellings(write, content):
    expected = Approximation({Mode(0, 0, 0): F(3, 2), Mode(0, 0, 10): F(-1, 400)}, F(1, 3), 3)
    assert read_coefficients(write(content, "u.txt"), RADIAL) == expected


def test_orders_in_three_dimensions(write):
    assert read_coefficients(write("5 2 1 0.5"), SPHERICAL).coefficients == {Mode(5, 2, 1): F(1, 2)}
    assert read_coefficients(write("3 1 2\n3 0 2 4"), AXIAL).coefficients == {Mode(3, 0, 1): 2, Mode(3, 0, 2): 4}
    with pytest.raises(BadInput, match="comma"):
        read_coefficients(write("1,0,1,5"), AXIAL)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("0 00 2", "repeated"),
        ("1 0 2", "outside"),
        ("0 -1 2", "index"),
        ("0 1.5 2", "index"),
        ("0 9999 2", "levels"),
        ("0 1", "columns"),
        ("0 0 1 2", "columns"),
        ("0 1 NaN", "expected a number"),
        ("0 1 1,5", "comma"),
        ("0;1;1,5", "comma"),
        ("0,1,1,5", "comma"),
        ("0 1 1e3001", "limit"),
        ("0 1 1e-99999999", "limit"),
        ("m l c", "index"),
        ("power 0", "from 1 to"),
        ("scale 2", "repeated"),
        pytest.param("0 1 " + "1" * 20_000, "limit", id="long line"),
    ],
)
def test_malformed_lines(write, line, cause):
    with pytest.raises(BadInput, match=f"u.txt, line 4: .*{cause}"):
        read_coefficients(write(f"# comment\nscale 2\n0 0 1\n{line}\n", "u.txt"), RADIAL)


@pytest.mark.parametrize(
    ("line", "count", "cause"),
    [("power 3\n", 1, "no coefficients"), ("\n", 400_001, "lines"), ("0 0 1\n", 100_100, "modes")],
)
def test_malformed_files(write, line, count, cause):
    with pytest.raises(BadInput, match=f"u.txt: .*{cause}"):
        read_coefficients(write(line * count, "u.txt"), RADIAL)


def test_short_text_cannot_fill_the_memory(write, monkeypatch):
    monkeypatch.setattr(coefficients, "MAX_COEFFICIENT_BITS", 100_000)
    with pytest.raises(BadInput, match="line 4: .*bits"):
        read_coefficients(write("".join(f"0 {m} 1e-9999\n" for m in range(9))), RADIAL)


@pytest.mark.parametrize(
    ("problem", "harmonics", "scale", "power"),
    [
        (RADIAL, [(0, 0)], F(1), 3),
        (RADIAL, [(0, 0)], F(1, 3), 3),
        (DIPOLE, [(1, 0), (7, 0)], F(22, 7), 1),
        (SPHERICAL, [(3, 2), (7, 6)], F(1), 1),
        (BURGERS, [(0, 0), (3, 0)], F(3), 1),
    ],
)
def test_round_trip(write, problem, harmonics, scale, power):
    rng = random.Random(5)
    denominators = [1, 3, 10**40, 2**300, 2**15_000]
    values = {
        Mode(l, k, m): F(rng.randrange(-(10**30), 10**30) * (m > 0), denominators[m % 5])
        for l, k in harmonics
        for m in range(10)
    }
    approximation = Approximation(values, scale, power)
    assert read_coefficients(write(format_coefficients(approximation, problem)), problem) == approximation


def test_damaged_files_load_or_are_refused_by_name(write):
    rng = random.Random(6)
    loaded = 0
    for _ in range(1000):
        data = bytearray(b"scale 5/2\n1 0 1.5\n3 2 -2.5e-3\n")
        for _ in range(rng.randrange(1, 4)):
            data[rng.randrange(len(data))] = rng.choice(b'0139 ,;.-+/e#"\n\t\x00\x96\xff')
        try:
            approximation = read_coefficients(write(bytes(data), "u.txt"), DIPOLE)
        except BadInput as error:
            assert "u.txt" in str(error)
        else:
            loaded += 1
            assert all(mode.l % 2 == 1 and mode.k == 0 for mode in approximation.coefficients)
    assert loaded > 20


@pytest.mark.skipif(not PUBLISHED_PROFILES.is_dir(), reason="the published profiles are absent")
@pytest.mark.parametrize(
    ("name", "problem", "count", "power"),
    [("burgers", BURGERS, 1501, 1), ("heat_d2_p3_dipole", DIPOLE, 1885, 1), ("heat_d2_p5_3", RADIAL, 401, 3)],
)
def test_published_profiles(name, problem, count, power):
    path = PUBLISHED_PROFILES / f"{name}.txt"
    profile = read_coefficients(path, problem)
    assert (len(profile.coefficients), profile.power, profile.scale) == (count, power, F(1, power))
    l, m, c = path.read_text().split()[-3:]
    assert profile.coefficients[Mode(int(l), 0, int(m))] == F(c)


@pytest.mark.parametrize(
    "row",
    [
        "#DIV/0!,0,0.74",
        "#N/A 0 1",
        '"#REF!","0","1"',
        "#WERT!;0;0,7",
        "#ЗНАЧ!\t0\t1",
        "####,0,1",
        "1,0,1,#NUM!",
        "1;0;1;#NV",
    ],
)
def test_a_spreadsheets_error_value_is_no_comment(write, row):
    with pytest.raises(BadInput, match="u.txt, line 2: .*error value"):
        read_coefficients(write(f"l,m,c\n{row}\n1,2,0.5\n", "u.txt"), AXIAL)


@pytest.mark.parametrize("comment", ["#0,1,0.5", "#l,m,c", "#L,M,C", "########", "#TODO!", "# #N/A,0,1", "## 0 1 2"])
def test_a_comment_that_resembles_an_error_value_stays_a_comment(write, comment):
    assert read_coefficients(write(f"{comment}\n0\t0\t1\t#NB\n", "u.txt"), RADIAL).coefficients == {Mode(0, 0, 0): 1}
