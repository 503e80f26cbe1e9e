"""Reads what a certificate of format 1 or 2 states, less its bounds, with no code of the methods that write them."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from .. import limits
from ..errors import BadInput
from ..interface.confirmation import CONFIRMING_METHOD, Stated
from ..interface.json_values import integer, list_of, load_json, number, object_with, read_fields, read_pair, typed
from ..statement.approximation import Approximation, Mode
from .certificate_json import read_claims, read_version
from .methods import method_named
from .problem_json import read_problem

_SHAPE = ("scale", "power", "coefficients")
_numbers = list_of(number, 2 * limits.MAX_CONSTANTS)


def _row(value: Any, where: str) -> tuple[Mode, Fraction]:
    if len(typed(value, list, where)) != 4:
        raise BadInput(f"{where} must be [l, k, m, coefficient]")
    return Mode(*(integer(index, f"an index in {where}") for index in value[:3])), number(value[3], where)


def _coefficients(value: Any, where: str) -> dict[Mode, Fraction]:
    rows = list_of(_row, 2 * limits.MAX_N + 2)(value, where)  # one harmonic, and the odd powers of the half line
    if len(dict(rows)) < len(rows):
        raise BadInput(f"{where} repeats a mode")
    return dict(rows)


def _component(value: Any, where: str, **readers: Any) -> Approximation:
    readers |= {"scale": number, "power": integer, "coefficients": _coefficients}
    return Approximation(**read_fields(value, where, _SHAPE, **readers))


def parse_stated(source: str) -> Stated:
    """Raises BadInput for any other text, and for a certificate with more than one harmonic."""
    document = load_json(source)
    if (version := read_version(document)) > 2:
        raise BadInput(f"it has format {version}, and only the formats 1 and 2 are read")
    if "segments" in document:
        raise BadInput("it is a branch, and only single solutions are read: prove a point of it, and confirm that")
    sections = ("format", "problem", "delta", "norm", "claims", "approximation", "settings")
    object_with(document, "the certificate", sections, ("bounds", "provenance"))
    problem = read_problem(document["problem"], version, method_named(CONFIRMING_METHOD))
    if problem.branch is not None or problem.own_keys:
        raise BadInput("its problem is none that a single solution in H²(μ) has")
    readers = {"further": list_of(_component, limits.MAX_COMPONENTS), "constants": _numbers} if version > 1 else {}
    approximation, unknowns = _component(document["approximation"], "approximation", **readers), problem.system.unknowns
    approximation.check_lies_in(problem, len(unknowns))
    weights = (Fraction(1),) * len(problem.system.constants)
    if "weights" in typed(document["settings"], dict, "settings"):
        weights = _numbers(document["settings"]["weights"], "settings.weights")
    if len(weights) != len(problem.system.constants) or not all(weight > 0 for weight in weights):
        raise BadInput(f"expected {len(problem.system.constants)} positive weights")
    return Stated(
        replace(problem, zeros=None),
        problem.zeros,
        approximation,
        weights[: len(unknowns)],  # the others belong to constants that are 0 in ū and in every solution
        *read_pair(document["delta"], "delta", "min", "max"),
        read_pair(document["norm"], "norm", "lower", "upper"),
        read_claims(document["claims"], version > 1),
    )
