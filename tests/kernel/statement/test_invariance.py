"""The kernel's verdict on a formula, against its values at rotated and reflected points."""

import random

import numpy as np
import pytest
from formulas import U, X, read, value_of

from capssim.kernel.statement.expression import R, Symbol, Value, expr, of
from capssim.kernel.statement.invariance import (
    common_group,
    in_radius,
    is_invariant,
    is_polynomial_in_vectors,
    is_position,
    keeps_class,
    on_ray,
    without_fields,
)
from capssim.kernel.statement.subspaces import Group, Symmetry, subspace_of

CLASSES = {
    1: [("even",), ("odd",), ("none",)],
    2: [("radial",), ("none",), *((kind, k) for kind in ("dihedral", "alternating") for k in (1, 2, 3))],
    3: [("radial",), ("none",), *(("axial", None, x3) for x3 in ("odd", "even", "none"))],
}
CLASSES[3] += [("alternating", 1, "odd"), ("alternating", 1, "even"), ("alternating", 2, "even")]


def turn(angle, other=1):
    matrix = np.eye(3)
    matrix[np.ix_([0, other], [0, other])] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    return matrix


def mirror(axis):
    return np.diag([-1.0 if i == axis else 1.0 for i in range(3)])


def sign_under(matrix, d, name):
    """The sign that every function of the class takes under the map, or 0; from a typical one."""
    kind, k, x3 = (*name, None, None)[:3]

    def typical(x):
        wave = x[0] + 1j * x[1]
        parity = {"odd": x[2], "even": 2 + x[2] ** 2, "none": 2 + x[2], None: 1}[x3]
        if kind in ("dihedral", "alternating"):
            return ((wave**k).real + (kind == "dihedral")) * parity
        return {"odd": x[0], "none": 2 + x[0] + 0.3 * x[1] + 0.7 * x[2]}.get(kind, parity)

    x = np.array([0.3, 0.8, -0.6]) * (np.arange(3) < d)
    ratio = typical(matrix @ x) / typical(x)
    return round(ratio) if abs(abs(ratio) - 1) < 1e-9 else 0


def maps(d):
    if d == 1:
        return [mirror(0)]
    planar = [mirror(1), *(turn(2 * np.pi / n) for n in (2, 3, 4, 6, 5.77))]
    return planar if d == 2 else [*planar, mirror(2), turn(0.9, 2)]


def obeys(formula, d, matrix, signs, wanted):
    rng = np.random.default_rng(0)
    for _ in range(3):
        vectors = dict(zip(("", "u", "v"), rng.normal(size=(3, 3)) * (np.arange(3) < d), strict=True))
        scalars = dict(zip("uv", rng.normal(size=2), strict=True))

        def value(matrix, signs, vectors=vectors, scalars=scalars):
            at = {R: np.linalg.norm(vectors[""])} | {Symbol("field", n): signs[n] * x for n, x in scalars.items()}
            for name, vector in vectors.items():
                for axis, x in enumerate(matrix @ vector * signs.get(name, 1), 1):
                    at[Symbol("field" if name else "x", name, axis)] = x
            return float(value_of(formula, at))

        if value(matrix, signs) != pytest.approx(wanted * value(np.eye(3), {"u": 1, "v": 1}), rel=1e-8, abs=1e-9):
            return False
    return True


def random_term(rng, d):
    factors = ["u", "u", "v", "x1", "u_x1", "v_x1", "r", "|u|", "sin(v)", "cos(u)", "|grad u|^2", "|grad v|", "v'"]
    if d > 1:
        factors += ["x2", "u_x2", "(x1^2 - x2^2)", "(x1 u_x2 - x2 u_x1)", "(x1^3 - 3 x1 x2^2)", "(x1 u_x1 - x2 u_x2)"]
    if d > 2:
        factors += ["x3", "u_x3", "(x1^2 + x2^2)", "cos(x3)"]
    return "*".join(rng.choices(factors, k=rng.randint(1, 3)))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("d", [1, 2, 3])
def test_verdicts_agree_with_numerical_rotations(d, seed):
    rng = random.Random(seed)
    for _ in range(10):
        first = rng.choice(CLASSES[d])
        names = {"u": first, "v": rng.choice([first, *CLASSES[d]])}
        classes = {name: subspace_of(Symmetry(*own), d) for name, own in names.items()}
        text = " + ".join(random_term(rng, d) for _ in range(rng.choice([1, 1, 2])))
        formula, keeps, is_fixed = read(text, d), True, True
        for matrix in maps(d):
            signs = {name: sign_under(matrix, d, own) for name, own in names.items()}
            if signs["u"]:
                has_signs = all(signs[symbol.name] for symbol in formula.symbols("field"))
                keeps = keeps and has_signs and obeys(formula, d, matrix, signs, signs["u"])
            if signs["u"] and signs["v"]:
                is_fixed = is_fixed and obeys(formula, d, matrix, signs, 1)
        assert keeps_class(formula, "u", classes) == keeps, (text, names)
        assert is_invariant(formula, classes) == is_fixed, (text, names)


@pytest.mark.parametrize(
    ("d", "own", "other", "kept", "broken"),
    [
        (1, ("odd",), ("even",), "v' + x + u v", "u u' + v"),
        (1, ("even",), ("none",), "u", "v^2"),
        (2, ("none",), ("radial",), "x2 + v", None),
        (2, ("dihedral", 1), ("none",), "x1", "v"),
        (2, ("dihedral", 2), ("dihedral", 3), "1 + x1^2 + x1^4", "v"),
        (2, ("dihedral", 2), ("dihedral", 1), "u", "u + x1"),
        (2, ("dihedral", 2), ("alternating", 2), "v + x1^2 v", "x1 v"),
        (2, ("dihedral", 3), ("radial",), "x1^3 - 3 x1 x2^2 + v", "x1^3"),
        (2, ("alternating", 2), ("radial",), "(x1^2 - x2^2) v + u^3", "u^2"),
        (2, ("alternating", 3), ("radial",), "x1^3 - 3 x1 x2^2", "x1 u"),
        (2, ("radial",), ("radial",), "cos(x1 u_x1 + x2 u_x2)", "cos(x1^2 - x2^2)"),
        (3, ("radial",), ("axial", None, "even"), "|grad u|^3", "v"),
        (3, ("radial",), ("radial",), "x1^2 + x2^2 + x3^2", "x3^2"),
        (3, ("axial", None, "even"), ("axial", None, "none"), "x3^2", "v"),
        (3, ("axial", None, "odd"), ("radial",), "x3 v + v_x3", "u u_x3 + v"),
    ],
)
def test_formulas_on_each_side_of_a_class(d, own, other, kept, broken):
    classes = {"u": subspace_of(Symmetry(*own), d), "v": subspace_of(Symmetry(*other), d)}
    assert keeps_class(read(kept, d), "u", classes)
    assert broken is None or not keeps_class(read(f"{kept} + {broken}", d), "u", classes)


def test_classes_share_only_what_each_has():
    classes = {"u": subspace_of(Symmetry("radial"), 3), "v": subspace_of(Symmetry("none"), 3)}
    assert common_group(classes) == Group(3, 1, False, False, False)


@pytest.mark.parametrize("d", [2, 3])
def test_only_a_radial_polynomial_in_position_becomes_a_function_of_r(d):
    square = "+".join(f"x{axis}^2" for axis in range(1, d + 1))
    assert in_radius(d, read(f"2 + r ({square})^2", d)) == read("2 + r^5", d)
    for text in (f"x{d}^2", f"{square} + x{d}^2", "x1 u_x1 + x2 u_x2" + " + x3 u_x3" * (d == 3)):
        assert in_radius(d, read(text, d)) == read(text, d)


@pytest.mark.parametrize(
    "text", ["x1/|x1|", "u_x1/|u_x1|", "tanh(x1/|x1|)", "atan(x1/|x2|) + atan(|x2|/x1)", "|x1 - r/2|/(x1 - r/2)"]
)
@pytest.mark.parametrize("d", [2, 3])
def test_a_jump_has_no_derivative_and_is_not_radial(text, d):
    assert not keeps_class(read(text, d), "u", {"u": subspace_of(Symmetry("radial"), d)})


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize(
    ("text", "name", "keeps"),
    [
        ("u^3 + |u| u + u |grad u|^2 + v u + u'", "u", True),
        ("u^2", "u", False),
        ("v", "u", False),
        ("x1 u_x2 - x2 u_x1", "u", False),
        ("x1 u", "u", False),
        ("u^2 + |grad u|^2 + v^2", "v", True),
        ("u v", "v", False),
    ],
)
def test_a_vortex_keeps_its_phase(text, name, keeps, d):
    partner = Symmetry("radial") if d == 2 else Symmetry("axial", x3="even")
    classes = {"u": subspace_of(Symmetry("vortex", 2), d), "v": subspace_of(partner, d)}
    assert keeps_class(read(text, d), name, classes) == keeps


def test_on_a_ray_only_a_vortex_has_a_gradient_across_it():
    classes = {"u": subspace_of(Symmetry("vortex", 1), 2), "v": subspace_of(Symmetry("radial"), 2)}
    formula = read("|grad u|^2 + |grad v|^2 + v' + x1^2 + x2^2", 2)
    assert on_ray(formula, classes) == read("u_x1^2 + u_x2^2 + v_x1^2 + v_x1 + r^2", 2)
    assert on_ray(read("|x1 v_x2 - x2 v_x1|^(3/2)", 2), classes) == expr(0)
    with pytest.raises(ZeroDivisionError):
        on_ray(read("|x1 v_x2 - x2 v_x1|^(-pi)", 2), classes)


def test_with_many_harmonics_a_ray_keeps_its_direction():
    classes = {"u": subspace_of(Symmetry("none"), 2)}
    direction = of(Symbol("direction", axis=2))
    assert on_ray(read("x2 u_x2 + |u|^pi", 2), classes) == read("r u_x2", 2) * direction + read("|u|^pi", 2)
    assert on_ray(read("u"), {"u": subspace_of(Symmetry("radial"), 2)}) == read("u")


def test_on_the_line_x_is_r_with_a_sign():
    assert read("x^2") == read("r^2") and value_of(read("x"), {R: 2, X: -2}) == -2


def test_what_a_formula_depends_on():
    assert [is_position(atom) for atom in (R, X, U, Value("u", (0,)))] == [True, True, False, False]
    assert without_fields(read("r + u + cos(v')")) == read("r + 1")
    assert is_polynomial_in_vectors(read("x1 x2 u_x3 sin(u) |v|/r", 3))
    assert not any(is_polynomial_in_vectors(read(f"|u_x{axis}|", 3)) for axis in (1, 2, 3))


def test_an_integrand_of_one_class_with_a_fold():
    classes = {"u": subspace_of(Symmetry("dihedral", 2), 2)}
    assert is_invariant(read("u", 2), classes) and not is_invariant(read("x1 u", 2), classes)
