"""The keys that state the problem, with their defaults filled in."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.interface.method import Posed
from ..kernel.statement.families import CONDENSATE, CONDENSATE_KEYS
from ..kernel.statement.problem import FAMILY_KEYS, Branch, Named, Number, Statement
from ..kernel.statement.subspaces import Symmetry
from .entries import Settings, Value, as_number, as_text, as_whole, as_word, for_each_name
from .formulas import FormulaReader
from .remarks import remarks_on
from .spelling import expected_one_of, plain_key, quoted, spelled_key
from .symmetries import default_symmetry, read_symmetries
from .traps import TRAP_KEYS, candidate_classes, check_vortices, read_trap, read_vortices
from .undefined import check_formulas

PROBLEM_KEYS = (
    *("equation", "d", "p", "epsilon", "omega", "f", "symmetry", "zeros"),
    *("parameters", "unknowns", "constraints", *CONDENSATE_KEYS, "vortices", "branch"),
)
ODE = "ode"
ODE_KEYS = ("ode", "origin", "tail")
EQUATIONS = (*FAMILY_KEYS, ODE)

_BRANCH_KEYS = ("vary", "from", "to", "until")
_EQUATION = "an equation such as integral(u) = 1"
# Whatever a code page has made of the ö or the dash, no other equation can be meant.
_SPELLINGS = {"schrodinger": r"schr(?:oe|o?[^\x00-\x7f]{1,2})dinger", CONDENSATE: r"gross[^a-z]{0,3}pitaevski[iy]?"}
_DECLARING_KEYS = ("f", "g", "parameters", "unknowns")
_T = TypeVar("_T")
_S = TypeVar("_S", bound=Statement)


def read_problem(settings: Settings) -> Posed:
    """The problem under PROBLEM_KEYS, posed in H²(μ). Other keys are left to the caller."""
    from ..kernel.spectral.problem import Problem

    return read_statement(settings, Problem)[0]


def read_equation(settings: Settings) -> str:
    if (equation := settings.read("equation", _equation)) is None:
        wanted = f"`equation: {ODE}` beside the key ode" if ODE in settings else f"one of {', '.join(EQUATIONS)}"
        raise settings.error("equation", f"the key is missing; expected {wanted}")
    return equation


def read_statement(settings: Settings, kind: type[_S]) -> tuple[_S, tuple[str, ...]]:
    """The same as a Statement, or as a method's own kind of one; and the remarks on how it was read."""
    equation = read_equation(settings)
    for key in ODE_KEYS:
        if key in settings:
            raise settings.error(key, f"the {equation} equation takes no {key}: that key belongs to `equation: {ODE}`")
    settings.read("branch", refuse_whole_parameter)
    d = settings.read("d", lambda value: as_whole(value, 1, limits.MAX_DIMENSION))
    if d is None and equation != "burgers":
        raise settings.error("d", "the key is missing; expected the dimension, such as `d: 2`")
    reader = formula_reader(settings, equation, d or 1)
    _check_omega(settings, equation, reader.remarks)
    problem = _with_zeros(settings, _without_zeros(settings, kind, equation, d or 1, reader))
    with settings.blame():
        check_formulas(problem)
        check_vortices(settings.read("vortices", read_vortices) or (), problem)
    return problem, tuple(dict.fromkeys([*reader.remarks, *remarks_on(problem)]))


def formula_reader(settings: Settings, equation: str, d: int | None) -> FormulaReader:
    """One that knows the names that the config declares."""
    named = {key: entries for key in _DECLARING_KEYS if isinstance(entries := settings.values.get(key), dict)}
    declared = {name: settings.spellings.get((key, name), name) for key, entries in named.items() for name in entries}
    constants = constant_names(settings)
    branch = settings.values.get("branch")
    if isinstance(branch, dict) and isinstance(varied := branch.get("vary"), str):
        declared.setdefault(plain_key(varied), spelled_key(varied))
    profiles = [*(named.get("g") or named.get("f") or ["psi" if equation == CONDENSATE else "u"])]
    profiles += ["phi"] * (equation == "schrodinger")
    return FormulaReader(d, profiles, constants, declared)


def _check_omega(settings: Settings, equation: str, remarks: list[str]) -> None:
    """Keys ignore letter case, and Ω is the usual name of a rotation."""
    if "omega" not in settings:
        return
    if equation != "schrodinger":
        trap = ": its frequencies go under `trap`, and Ω under `rotation`" * (equation == CONDENSATE)
        advice = "A constant of your own goes under `parameters`"
        raise settings.error("omega", f"the {equation} equation takes no omega{trap}. {advice}")
    if settings.spellings.get(("", "omega")) == "Omega":
        remarks.append("the key Ω is read as ω, the frequency in the equation, and is no rotation")


def _with_zeros(settings: Settings, problem: _S) -> _S:
    zeros = settings.read("zeros", lambda value: as_whole(value, 0, limits.MAX_ZEROS))
    with settings.blame():
        if problem.has_countable_zeros:
            return replace(problem, zeros=zeros or 0)
        # Where every member of the class changes sign with the angle, `zeros: 0` can only restate the default.
        if zeros == 0 and not problem.subspace.is_single and problem.subspace.lowest_degree > 0:
            return problem
        return problem if zeros is None else replace(problem, zeros=zeros)


def _without_zeros(settings: Settings, kind: type[_S], equation: str, d: int, reader: FormulaReader) -> _S:
    number = reader.real
    branch = settings.read("branch", lambda value: read_branch(value, reader))
    parameters, unknowns = (
        settings.read(key, partial(read_named, read=number)) or () for key in ("parameters", "unknowns")
    )
    free = [name for name, _ in unknowns] + ([branch.vary] if branch else [])
    p, omega, beta = (settings.read(key, number) for key in ("p", "omega", "beta"))
    if p is None and equation == "schrodinger" and "p" not in free:
        p = 1 + Fraction(4, d)
    f, g = (settings.read(key, partial(one_or_named, read=reader.formula)) for key in ("f", "g"))
    mass, mu = (settings.read(key, partial(one_or_named, read=number)) for key in ("mass", "mu"))
    if equation == CONDENSATE:
        mass = _with_default_masses(mass, mu, g, free)
    formulas = g or f
    names = list(dict(formulas)) if isinstance(formulas, tuple) else ["psi" if equation == CONDENSATE else "u"]
    first, *further = settings.read("symmetry", lambda value: read_symmetries(value, names, d)) or [default_symmetry(d)]
    epsilon = settings.read("epsilon", _sign)
    constraints = settings.read("constraints", lambda value: read_constraints(value, reader)) or ()
    potential = settings.read("potential", partial(reader.formula, wanted="a formula such as 5 sin(x)^2"))
    if branch and (branch.vary in dict(parameters) or (branch.vary in ("p", "omega") and branch.vary in settings)):
        raise settings.error("branch", f"{branch.vary} varies along the branch, so leave out its value elsewhere")
    trap, rotation = settings.read("trap", partial(read_trap, read=number)), settings.read("rotation", number)
    vortices = settings.read("vortices", read_vortices) or ()
    if "vortices" in settings and (equation, d, len(names), branch) != (CONDENSATE, 2, 1, None):
        raise settings.error("vortices", "expected one state of a condensate with d = 2 and one component")

    def posed(first: Symmetry) -> _S:
        return kind(
            *(equation, d, first, None, p, epsilon, omega, f, parameters, unknowns, constraints),
            *(beta, g, mass, mu, potential, branch),
            further_symmetries=tuple(further) if set(further) - {first} else (),
            trap=trap,
            rotation=rotation,
        )

    is_open = "symmetry" not in settings and any(key in settings for key in TRAP_KEYS)
    *smaller, last = candidate_classes(d, bool(rotation), vortices) if is_open else [first]
    further = [] if is_open else further
    with settings.blame():
        for symmetry in smaller:
            try:
                return posed(symmetry)
            except BadInput as error:
                if error.key != "symmetry":
                    raise
        return posed(last)


def constant_names(settings: Settings) -> list[str]:
    """The names that one number may use for another. Whether each is defined in time is for the kernel to say."""
    named = (settings.values.get(key) for key in ("parameters", "unknowns"))
    branch = settings.values.get("branch")
    varied = branch.get("vary") if isinstance(branch, dict) else None
    own = [key for key in ("p", "epsilon", "omega", "beta") if key in settings]
    with settings.blame("branch"):
        own += [plain_key(varied)] if isinstance(varied, str) else []
    return own + [name for entries in named if isinstance(entries, dict) for name in entries]


def read_named(value: Value, read: Callable[[Value], _T]) -> Named[_T]:
    if not isinstance(value, dict):
        raise BadInput("expected a mapping of names to numbers, such as {sigma: 1/2}")
    return tuple(for_each_name(value, lambda _, item: read(item)).items())


def one_or_named(value: Value, read: Callable[[Value], _T]) -> _T | Named[_T]:
    if value == {}:
        raise BadInput("expected at least one component in the mapping")
    return read_named(value, read) if isinstance(value, dict) else read(value)


def _with_default_masses(
    mass: Number | Named[Number] | None, mu: object, g: str | Named[str] | None, free: Collection[str]
) -> Number | Named[Number] | None:
    """1 for each component that has neither a mass nor a μ."""
    if not isinstance(g, tuple):
        return Fraction(1) if mass is None and mu is None and not {"mass", "mu"} & set(free) else mass
    if not isinstance(mass, tuple | None) or not isinstance(mu, tuple | None):
        return mass
    fixed = {name for name, _ in (*(mass or ()), *(mu or ()))}
    left = [name for name, _ in g if name not in fixed and not {f"mass_{name}", f"mu_{name}"} & set(free)]
    return (*(mass or ()), *((name, Fraction(1)) for name in left)) or None


def read_constraints(value: Value, reader: FormulaReader) -> tuple[str, ...]:
    return tuple(reader.formula(item, _EQUATION) for item in (value if isinstance(value, list) else [value]))


def refuse_whole_parameter(branch: Value) -> None:
    """Before all else, since a config that varies d has no key d."""
    varied = branch.get("vary") if isinstance(branch, dict) else None
    if isinstance(varied, str) and (name := plain_key(varied)) in ("d", "epsilon", "zeros"):
        raise BadInput(f"{name} takes whole values only, so no curve runs through them: `capssim sweep` takes a list")


def read_branch(value: Value, reader: FormulaReader) -> Branch:
    shape = "expected {vary: NAME, from: A, to: B}, or `until: EQUATION` in the place of `to`"
    if not isinstance(value, dict):
        raise BadInput(shape)
    for key in value:
        if key not in _BRANCH_KEYS:
            raise BadInput(f"unknown key {quoted(key)}; {expected_one_of(key, _BRANCH_KEYS)}")
    if len(value) != 3 or not {"vary", "from"} <= value.keys():
        raise BadInput(shape)
    vary = plain_key(as_text(value["vary"], "the name of a parameter"))
    ends = for_each_name({key: value[key] for key in ("from", "to") if key in value}, lambda _, item: reader.real(item))
    if ends["from"] == ends.get("to"):
        raise BadInput("expected `from` and `to` to differ")
    until = reader.formula(value["until"], "an equation such as u(0) = 4") if "until" in value else None
    return Branch(vary, ends["from"], ends.get("to"), until)


def _equation(value: Value) -> str:
    for equation, spellings in _SPELLINGS.items():
        if isinstance(value, str) and re.fullmatch(spellings, value.strip().casefold()):
            return equation
    return as_word(value, EQUATIONS)


def _sign(value: Value) -> int:
    sign = as_number(value)
    if abs(sign) != 1:
        raise BadInput("expected 1 or -1")
    return int(sign)
