"""What the theorem of a branch says beyond that of a point. Mathematics stands between $ signs."""

import re
from fractions import Fraction

from ...kernel.interface.segments import sign_of
from ...kernel.spectral.problem import Problem
from ...kernel.statement.expression import Expr, of
from ...kernel.statement.problem import Number
from ...kernel.statement.system import constant
from ...kernel.theorems.branch import BranchCertificate
from ..equation import notation_of, quantity
from ..in_space.setting import (
    constants_of,
    equation_sentences,
    fields_of,
    is_tuple,
    norm_sentence,
    solution_symbols,
    space_of,
    tuple_symbols,
)
from ..interface import Sentence
from ..rounding import above, below, outward

FOLD_DIGITS = 16


def varied_name(problem: Problem) -> str:
    assert problem.branch is not None
    return notation_of(problem).name(problem.branch.vary)


def parameter_name(certificate: BranchCertificate) -> str:
    """The constant that varies, or a letter that the problem does not use."""
    problem = certificate.problem
    if certificate.along is None:
        return varied_name(problem)
    return next((letter for letter in "stq" if letter not in {*problem.names, *problem.constants}), "S")


def unknowns_of(certificate: BranchCertificate) -> list[str]:
    return constants_of(certificate.problem) + [varied_name(certificate.problem)] * (certificate.along is not None)


def branch_symbols(certificate: BranchCertificate) -> tuple[str, str]:
    return solution_symbols(certificate.problem) if certificate.along is None else tuple_symbols(certificate.problem)


def end_text(problem: Problem, end: Number) -> str:
    return notation_of(problem)(problem.number(end, "branch"))


def _range(certificate: BranchCertificate) -> str:
    problem, ends = certificate.problem, [certificate.segments[0].start, certificate.segments[-1].end]
    if sign_of(problem.number(ends[1], "branch") - problem.number(ends[0], "branch")) < 0:
        ends.reverse()
    return f"{end_text(problem, ends[0])} ≤ {parameter_name(certificate)} ≤ {end_text(problem, ends[1])}"


def goal_text(problem: Problem) -> str:
    """The equation at which the problem's branch ends."""
    assert problem.branch is not None
    if problem.branch.end is not None:
        return f"{varied_name(problem)} = {end_text(problem, problem.branch.end)}"
    return " = ".join(quantity(problem, side) for side in (problem.branch.until or "").split("="))


def branch_setting(certificate: BranchCertificate) -> list[Sentence]:
    problem, count, s = certificate.problem, len(certificate.segments), parameter_name(certificate)
    approximate, weights = branch_symbols(certificate)[1], certificate.segments[0].settings.weights
    role = "The constant ${}$ is a real parameter."
    if certificate.along is not None:
        role = "The real constant ${}$ is unknown too, and the parameter is"
    along = "" if certificate.along is None else f"{s} = {quantity(problem, certificate.along)}."
    source = "the one segment of the certificate"
    if count > 1:
        source = f"the {count} segments of the certificate; where two meet, either will do"
    return [
        *equation_sentences(problem),
        Sentence(role.format(varied_name(problem)), along),
        norm_sentence(problem),
        *space_of(problem, unknowns_of(certificate), weights),
        Sentence(
            f"For ${_range(certificate)}$, let ${approximate}({s}) ∈ X$ be given by {source}. For every such ${s}$:"
        ),
    ]


def branch_existence(certificate: BranchCertificate) -> list[Sentence]:
    (whole, approximate), s = branch_symbols(certificate), parameter_name(certificate)
    members = [f"{name}*" for name in (*fields_of(certificate.problem), *unknowns_of(certificate))]
    parts = f" = ({', '.join(members)})" if is_tuple(whole) else ""
    near = f"‖{whole}*({s}) − {approximate}({s})‖ ≤ {above(certificate.delta_min)}"
    alone = f"‖{whole} − {approximate}({s})‖ ≤ {below(certificate.delta_max)}"
    return [
        Sentence(f"There is a solution ${whole}*({s}){parts} ∈ X$ with ${near}$, and it is continuous in ${s}$."),
        Sentence(f"No other solution ${whole} ∈ X$ for this ${s}$ has ${alone}$."),
    ]


def _condition(problem: Problem) -> Expr:
    assert problem.branch is not None
    if problem.branch.end is not None:
        return of(constant(problem.branch.vary)) - problem.number(problem.branch.end, "branch")
    return problem.reading.quantity(problem.branch.until or "", "branch", equation=True)


def _ends(certificate: BranchCertificate) -> list[Sentence]:
    problem, sentences = certificate.problem, []
    assert problem.branch is not None
    if certificate.along is not None:
        start = f"{varied_name(problem)} = {end_text(problem, problem.branch.start)}"
        sentences.append(Sentence(f"On its first segment, the curve passes through ${start}$."))
    parameter = problem.reading.quantity(certificate.along or problem.branch.vary)
    beyond = parameter - problem.number(certificate.segments[-1].end, "branch")
    if not certificate.complete:
        words = (
            f"This is only a part of the branch that was asked for: it is not shown to reach ${goal_text(problem)}$."
        )
    elif _condition(problem) in (beyond, -beyond):
        words = "" if problem.branch.end is not None else f"The curve ends where ${goal_text(problem)}$."
    else:
        words = f"On its last segment, the curve passes through ${goal_text(problem)}$."
    return sentences + [Sentence(words)] * bool(words)


def _fold_bounds(name: str, lower: Fraction, upper: Fraction) -> str:
    low, high = (re.sub("^-", "−", end) for end in outward(lower, upper, FOLD_DIGITS).fields().values())
    return f"{low} ≤ {name} ≤ {high}"


def branch_shape(certificate: BranchCertificate) -> list[Sentence]:
    """Its folds and its ends."""
    name, s, count = f"{varied_name(certificate.problem)}*", parameter_name(certificate), len(certificate.folds)
    if certificate.along is None:
        return _ends(certificate)
    sentences = [
        Sentence(
            f"The curve has a fold: ${name}$ turns back {'exactly' if fold.is_single else 'at least'} once "
            f"within an interval of ${s}$, on all of which",
            _fold_bounds(name, fold.lower, fold.upper) + ".",
        )
        for fold in certificate.folds
    ]
    if not certificate.has_no_other_folds:
        others = f"{'Other folds' if count else 'Folds'} are not excluded."
    elif count:
        outside = "that interval" if count == 1 else "those intervals"
        others = f"Outside {outside}, $d{name}/d{s} ≠ 0$, so the curve has no fold there."
    else:
        others = f"$d{name}/d{s} ≠ 0$, so the curve has no fold."
    return [*sentences, Sentence(others), *_ends(certificate)]
