"""The keys that state the problem, with their defaults filled in."""

import re
from dataclasses import replace
from fractions import Fraction

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.statement.problem import FAMILY_KEYS, Problem
from ..kernel.statement.subspaces import Symmetry
from .entries import Settings, Value, as_number, as_text, as_whole, as_word
from .spelling import expected_one_of, plain, plain_formula, quoted

PROBLEM_KEYS = ("equation", "d", "p", "epsilon", "omega", "f", "symmetry", "zeros")
SYMMETRY_WORDS = ("radial", "even", "odd", "dipole")

_FREQUENCY_KINDS = ("alternating", "dihedral", "vortex")
_SYMMETRY_KEYS = (*_FREQUENCY_KINDS, "axial", "x3")
_PARITIES = ("odd", "even")
# Whatever a code page has made of the ö, no other equation can be meant.
_SCHRODINGER = re.compile(r"schr(?:oe|o?[^\x00-\x7f]{1,2})dinger")


def read_problem(settings: Settings) -> Problem:
    """The problem under PROBLEM_KEYS. Other keys are left to the caller."""
    equation = settings.read("equation", _equation)
    if equation is None:
        raise settings.error("equation", f"the key is missing; expected one of {', '.join(FAMILY_KEYS)}")
    d = settings.read("d", lambda value: as_whole(value, 1, limits.MAX_DIMENSION))
    if d is None and equation != "burgers":
        raise settings.error("d", "the key is missing; expected the dimension, such as `d: 2`")
    dimension = d or 1
    p = settings.read("p", as_number)
    if p is None and equation == "schrodinger":
        p = 1 + Fraction(4, dimension)
    epsilon = settings.read("epsilon", _sign)
    omega = settings.read("omega", as_number)
    f = settings.read("f", read_formula)
    symmetry = settings.read("symmetry", lambda value: read_symmetry(value, dimension))
    zeros = settings.read("zeros", lambda value: as_whole(value, 0, limits.MAX_ZEROS))
    with settings.blame():
        problem = Problem(equation, dimension, symmetry or _radial(dimension), None, p, epsilon, omega, f)
        if problem.has_countable_zeros:
            return replace(problem, zeros=zeros or 0)
        # Where every member of the class changes sign with the angle, `zeros: 0` can only restate the default.
        if zeros == 0 and not problem.subspace.is_single and problem.subspace.lowest_degree > 0:
            return problem
        return problem if zeros is None else replace(problem, zeros=zeros)


def read_formula(value: Value) -> str:
    text = as_text(value, "a formula such as u/2 + u^3")
    if len(text) > limits.MAX_FORMULA_LENGTH:
        raise BadInput(f"the formula has {len(text)} characters; the limit is {limits.MAX_FORMULA_LENGTH}")
    return plain_formula(text)


def read_symmetry(value: Value, d: int) -> Symmetry:
    """The class as named. Whether it exists in this dimension is for the kernel to say."""
    if isinstance(value, dict):
        return _symmetry_with_parameters(value)
    word = plain(as_text(value, "a class such as radial, dipole or {alternating: 2}")).casefold()
    if word in ("none", "full"):
        raise BadInput(
            "without a symmetry class a non-radial solution is not isolated, because its rotations are solutions "
            "too; name a class, such as radial, dipole or {dihedral: 1}"
        )
    if word.startswith((*_FREQUENCY_KINDS, "axial")):
        raise BadInput(f"expected braces and a colon, as in {{vortex: 1}} or {{axial: odd}}, not {quoted(word)}")
    word = as_word(value, (*SYMMETRY_WORDS, *_FREQUENCY_KINDS, "axial"))
    return {"radial": _radial(d), "dipole": Symmetry("alternating", 1)}.get(word, Symmetry(word))


def _symmetry_with_parameters(entries: dict[str, Value]) -> Symmetry:
    for key in entries:
        if key not in _SYMMETRY_KEYS:
            raise BadInput(f"unknown key {quoted(key)}; {expected_one_of(key, _SYMMETRY_KEYS)}")
    kinds = [key for key in entries if key != "x3"]
    if len(kinds) != 1 or ("x3" in entries and kinds != ["alternating"]):
        raise BadInput("expected exactly one of alternating, dihedral, vortex and axial; x3 goes with alternating only")
    if kinds == ["axial"]:
        return Symmetry("axial", None, as_word(entries["axial"], _PARITIES))
    x3 = as_word(entries["x3"], _PARITIES) if "x3" in entries else None
    return Symmetry(kinds[0], as_whole(entries[kinds[0]], 1, limits.MAX_FREQUENCY), x3)


def _radial(d: int) -> Symmetry:
    return Symmetry("even" if d == 1 else "radial")


def _equation(value: Value) -> str:
    if isinstance(value, str) and _SCHRODINGER.fullmatch(value.strip().casefold()):
        return "schrodinger"
    return as_word(value, FAMILY_KEYS)


def _sign(value: Value) -> int:
    sign = as_number(value)
    if abs(sign) != 1:
        raise BadInput("expected 1 or -1")
    return int(sign)
