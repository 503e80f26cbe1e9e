"""The keys of `equation: ode`."""

from functools import partial

from ...kernel import limits
from ...kernel.errors import BadInput
from ...kernel.shooting.equation.reading import FAST, component_of
from ...kernel.shooting.problem import OdeProblem
from ...kernel.statement.keys import Named
from ..entries import Settings, Value, as_whole, for_each_name
from ..names import NAME, shown
from ..problems import (
    ODE,
    formula_reader,
    one_or_named,
    read_branch,
    read_constraints,
    read_named,
    refuse_whole_parameter,
)
from .formulas import VARIABLES, OdeFormulaReader, in_ascii, other_variable, spellings_in, with_primes

_EQUATION = "an equation such as u'' + (r/2) u' + u^3 = 0"
_IN_THE_EQUATION = "write the whole equation under the key ode"
_FOREIGN_KEYS = {
    **dict.fromkeys(("f", "g", "potential"), _IN_THE_EQUATION),
    "symmetry": "its profile is a function of r, and `origin` says how that starts",
}
_OWN_KEYS = ("equation", "d", "ode", "origin", "tail", "parameters", "unknowns", "constraints", "zeros", "branch")
_REQUEST_KEYS = ("method", "guess", "delta")


def read_ode_problem(settings: Settings) -> tuple[OdeProblem, tuple[str, ...]]:
    """The problem, and the remarks on how it was read."""
    _check_keys(settings)
    settings.read("branch", refuse_whole_parameter)
    d = settings.read("d", lambda value: as_whole(value, 1, limits.MAX_DIMENSION))
    reader = _reader(settings, d)
    ode = settings.read("ode", partial(_equations, reader=reader))
    origin, tail = (settings.read(key, partial(_end, reader=reader, key=key)) for key in ("origin", "tail"))
    parameters, unknowns = (
        settings.read(key, partial(read_named, read=reader.real)) or () for key in ("parameters", "unknowns")
    )
    constraints = settings.read("constraints", lambda value: read_constraints(value, reader)) or ()
    zeros = settings.read("zeros", lambda value: as_whole(value, 0, limits.MAX_ZEROS))
    branch = settings.read("branch", lambda value: read_branch(value, reader))
    if branch and branch.vary in dict(parameters):
        raise settings.error("branch", f"{branch.vary} varies along the branch, so leave out its value elsewhere")
    with settings.blame():
        problem = OdeProblem(
            *(ODE, d, None, zeros),  # type: ignore[arg-type]
            parameters=parameters,
            unknowns=unknowns,
            constraints=constraints,
            branch=branch,
            ode=ode,
            origin=origin,
            tail=tail,
        )
    return problem, tuple(dict.fromkeys([*reader.remarks, *_remarks_on(problem)]))


def _check_keys(settings: Settings) -> None:
    if "ode" not in settings:
        raise settings.error("ode", f"the key is missing; expected {_EQUATION}")
    for key, value in settings.values.items():
        if key not in (*_OWN_KEYS, *_REQUEST_KEYS):
            number = value if isinstance(value, str) and value.isprintable() and len(value) <= 20 else "..."
            advice = _FOREIGN_KEYS.get(key, f"write a constant as `parameters: {{{key}: {number}}}`")
            raise settings.error(key, f"`equation: {ODE}` takes no {key}: {advice}")


def _texts(settings: Settings, key: str) -> list[str]:
    value = settings.values.get(key, [])
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    with settings.blame(key):
        return [in_ascii(item, _EQUATION if key == "ode" else "c r^k, or a constant") for item in items]


def _reader(settings: Settings, d: int | None) -> OdeFormulaReader:
    """One that knows the components, the constants, their spelling, and what is written for r."""
    shared, value = formula_reader(settings, ODE, d), settings.values["ode"]
    equations = [with_primes(text, shared.constants, ("r", *VARIABLES)) for text in _texts(settings, "ode")]
    ends = [*_texts(settings, "origin"), *_texts(settings, "tail")]
    with settings.blame("ode"):
        names = list(value) if isinstance(value, dict) else list(map(component_of, equations))
        variable = other_variable(equations, ends, [*names, *shared.constants]) or "r"
    if variable == "r":  # u_xx = u shows its variable by that alone
        subscripts = (name for name in VARIABLES if any(f"_{name * 2}" in text for text in _texts(settings, "ode")))
        variable = next(subscripts, "r") if "r" not in NAME.findall(" ".join([*equations, *ends])) else "r"
    spelled = spellings_in([*equations, *ends]) | dict(shared.declared)
    spelled |= {name: settings.spellings["ode", name] for name in names if ("ode", name) in settings.spellings}
    unnamed = [name for name in spellings_in(ends) if name not in ("d", "i", variable, *names, *shared.constants)]
    constants = [*shared.constants, *unnamed]
    remarks = [f"{shown(spelled.get(variable, variable))} is read as the variable r"] if variable != "r" else []
    declared = {name: spelled.get(name, name) for name in (*names, *constants)}
    return OdeFormulaReader(d, names, constants, declared, remarks, variable)


def _equations(value: Value, reader: OdeFormulaReader) -> str | Named[str]:
    """A list is a system, each of whose equations shows its own component."""
    if isinstance(value, list):
        if not value or len(set(reader.profiles)) < len(value):
            raise BadInput("expected one equation for each component")
        value = dict(zip(reader.profiles, value, strict=True))
    return one_or_named(value, partial(reader.formula, wanted=_EQUATION))


def _end(value: Value, reader: OdeFormulaReader, key: str) -> str | Named[str]:
    def read(item: Value) -> str:
        if (text := reader.end(item)) == FAST and key == "origin":
            raise BadInput("only a tail can be fast: expected c r^k, or a constant")
        return text

    if isinstance(value, dict) and value:
        return tuple(for_each_name(value, lambda _, item: read(item), reader.profiles).items())
    return read(value)


def _remarks_on(problem: OdeProblem) -> list[str]:
    undeclared = [name for name in problem.reading.named_unknowns if name not in problem.free]
    return [f"{shown(name)} is an unknown constant, and the variable is r" for name in undeclared if name in VARIABLES]
