"""The problem of a certificate, under the config's keys. docs/certificate.md, "Fields"."""

from fractions import Fraction
from typing import Any

from ..arithmetic.exact import parse_exact, ratio_text
from ..errors import BadInput
from ..interface.claims import Claims
from ..interface.json_values import Reader, integer, list_of, number, read_fields, text, typed
from ..interface.method import Method, Posed
from ..limits import MAX_CONSTANTS, MAX_DIMENSION
from ..statement.problem import Branch, Number, Statement
from ..statement.subspaces import Symmetry

_NAMED_NUMBERS = ("parameters", "unknowns")


def _symmetry(value: Any, where: str) -> Symmetry:
    if isinstance(value, str):
        return Symmetry(value)
    fields = read_fields(
        value,
        where,
        (),
        alternating=integer,
        dihedral=integer,
        vortex=integer,
        axial=text,
        x3=text,
        lattice=integer,
        winding=integer,
    )
    if fields.keys() == {"axial"}:
        return Symmetry("axial", x3=fields["axial"])
    parity, winding = fields.pop("x3", None), fields.pop("winding", None)
    if len(fields) != 1 or "axial" in fields:
        raise BadInput(f"{where} must name one class")
    return Symmetry(*fields.popitem(), parity, winding)


def real_number(value: Any, where: str) -> Number:
    """A number, or else the text of a constant."""
    try:
        return parse_exact(text(value, where))
    except BadInput:
        return text(value, where)


def _named(reader: Reader[Any], alone: bool = True) -> Reader[Any]:
    """A list of pairs [name, value], since their order matters and that of an object's fields does not."""

    def pair(value: Any, where: str) -> tuple[str, Any]:
        if len(typed(value, list, where)) != 2:
            raise BadInput(f"{where} must be [name, value]")
        return text(value[0], where), reader(value[1], where)

    def read(value: Any, where: str) -> Any:
        if alone and not isinstance(value, list):
            return reader(value, where)
        return list_of(pair, MAX_CONSTANTS)(value, where)

    return read


def _branch(value: Any, where: str) -> Branch:
    ends = dict.fromkeys(("from", "to"), real_number)
    fields = read_fields(value, where, ("vary", "from"), vary=text, until=text, **ends)
    return Branch(fields["vary"], fields["from"], fields.get("to"), fields.get("until"))


def read_problem(value: Any, version: int, method: Method) -> Posed:
    """With the keys that the format of this number has."""
    readers: dict[str, Reader[Any]] = {"equation": text, "d": integer, "epsilon": integer, "zeros": integer}
    readers |= {"p": number, "omega": number, "f": text, "symmetry": _symmetry}
    if version > 1:
        readers |= dict.fromkeys(("p", "omega", "beta"), real_number) | dict.fromkeys(("f", "g"), _named(text))
        readers |= dict.fromkeys(("mass", "mu"), _named(real_number))
        readers |= dict.fromkeys(_NAMED_NUMBERS, _named(real_number, alone=False))
        readers |= {"constraints": list_of(text, MAX_CONSTANTS), "potential": text, "branch": _branch}
        readers |= {"further_symmetries": list_of(_symmetry, MAX_CONSTANTS)}
    if version > 2:
        readers |= {"trap": list_of(real_number, MAX_DIMENSION), "rotation": real_number}
    kind = method.class_for(typed(value, dict, "problem").get("equation"))
    readers |= dict.fromkeys(kind.own_keys, _named(text))
    absent: dict[str, Any] = {"d": None, "symmetry": None}
    problem = kind(**absent | read_fields(value, "problem", kind.required_keys, **readers))
    if version < 3 and problem.is_past_format_2:
        raise BadInput(f"its problem is none that format {version} can hold")
    return problem


def oldest_format(method: Method, problem: Statement, claims: Claims) -> int:
    return 3 if method.oldest_format < 3 and (claims.vortices or problem.is_past_format_2) else method.oldest_format


def written(value: Any) -> Any:
    """Any part of a problem, as JSON has it."""
    match value:
        case Fraction():
            return ratio_text(value)
        case tuple():
            return list(map(written, value))
        case Symmetry("lattice", k, _, winding):
            return {"lattice": k, "winding": winding}
        case Symmetry(kind, None, x3):
            return {kind: x3} if x3 else kind
        case Symmetry(kind, k, x3):
            return {kind: k, "x3": x3} if x3 else {kind: k}
        case Branch(vary, start, end, None):
            return {"vary": vary, "from": written(start), "to": written(end)}
        case Branch(vary, start, _, until):
            return {"vary": vary, "from": written(start), "until": until}
    return value


def problem_fields(problem: Statement) -> dict[str, Any]:
    shared = "p epsilon omega f beta g trap rotation potential mass mu parameters unknowns constraints symmetry"
    keys = ["equation", "d", *problem.own_keys, *shared.split()]
    fields = {key: getattr(problem, key) for key in (*keys, "further_symmetries", "zeros", "branch")}
    return {key: written(value) for key, value in fields.items() if value not in (None, ())}
