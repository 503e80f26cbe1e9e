"""What the theorem of a branch in H²(μ) says beyond that of a point. Mathematics stands between $ signs."""

from ...kernel.spectral.problem import Problem
from ...kernel.statement.expression import Expr, of
from ...kernel.statement.problem import Number
from ...kernel.statement.system import constant
from ...kernel.theorems.branch import BranchCertificate
from ..curves.shape import end_sentences, fold_sentences, goal, parameter_name, parameter_range, segments_text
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
from ..methods import reporter_for
from ..rounding import above, below


def varied_name(problem: Problem) -> str:
    assert problem.branch is not None
    return notation_of(problem).name(problem.branch.vary)


def unknowns_of(certificate: BranchCertificate) -> list[str]:
    return constants_of(certificate.problem) + [varied_name(certificate.problem)] * (certificate.along is not None)


def branch_symbols(certificate: BranchCertificate) -> tuple[str, str]:
    return solution_symbols(certificate.problem) if certificate.along is None else tuple_symbols(certificate.problem)


def end_text(problem: Problem, end: Number) -> str:
    return notation_of(problem)(problem.number(end, "branch"))


def goal_text(problem: Problem) -> str:
    return goal(reporter_for("panels", problem), problem)


def branch_setting(certificate: BranchCertificate) -> list[Sentence]:
    problem, s, source = certificate.problem, parameter_name(certificate), segments_text(certificate)
    approximate, weights = branch_symbols(certificate)[1], certificate.segments[0].settings.weights
    role = "The constant ${}$ is a real parameter."
    if certificate.along is not None:
        role = "The real constant ${}$ is unknown too, and the parameter is"
    along = "" if certificate.along is None else f"{s} = {quantity(problem, certificate.along)}."
    return [
        *equation_sentences(problem),
        Sentence(role.format(varied_name(problem)), along),
        norm_sentence(problem),
        *space_of(problem, unknowns_of(certificate), weights),
        Sentence(
            f"For ${parameter_range(certificate)}$, let ${approximate}({s}) ∈ X$ be given by {source}. "
            f"For every such ${s}$:"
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


def branch_shape(certificate: BranchCertificate) -> list[Sentence]:
    """Its folds and its ends."""
    problem = certificate.problem
    parameter = problem.reading.quantity(certificate.along or problem.branch.vary)
    beyond = parameter - problem.number(certificate.segments[-1].end, "branch")
    ends = end_sentences(certificate, _condition(problem) in (beyond, -beyond))
    if certificate.along is None:
        return ends
    return [*fold_sentences(certificate, f"$d{varied_name(problem)}*/d{parameter_name(certificate)} ≠ 0$"), *ends]
