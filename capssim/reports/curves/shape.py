"""What the theorem of any branch says of its parameter, its folds and its ends. Mathematics stands between $ signs."""

import re
from fractions import Fraction

from ...kernel.interface.method import Posed
from ...kernel.interface.segments import sign_of
from ...kernel.statement.problem import Number
from ...kernel.theorems.branch import BranchCertificate
from ..interface import Reporter, Sentence
from ..methods import reporter_for
from ..rounding import outward

FOLD_DIGITS = 16


def reporter_of(certificate: BranchCertificate) -> Reporter:
    return reporter_for(certificate.method_name, certificate.problem)


def varied_symbol(certificate: BranchCertificate) -> str:
    return reporter_of(certificate).constant_name(certificate.problem, certificate.problem.branch.vary)


def parameter_name(certificate: BranchCertificate) -> str:
    """The constant that varies, or a letter that the problem does not use."""
    problem = certificate.problem
    if certificate.along is None:
        return varied_symbol(certificate)
    return next((letter for letter in "stq" if letter not in {*problem.names, *problem.constants}), "S")


def value_text(certificate: BranchCertificate, value: Number) -> str:
    return reporter_of(certificate).number_text(certificate.problem, value)


def parameter_range(certificate: BranchCertificate) -> str:
    problem, ends = certificate.problem, [certificate.segments[0].start, certificate.segments[-1].end]
    if sign_of(problem.number(ends[1], "branch") - problem.number(ends[0], "branch")) < 0:
        ends.reverse()
    return f"{value_text(certificate, ends[0])} ≤ {parameter_name(certificate)} ≤ {value_text(certificate, ends[1])}"


def segments_text(certificate: BranchCertificate) -> str:
    if (count := len(certificate.segments)) == 1:
        return "the one segment of the certificate"
    return f"the {count} segments of the certificate; where two meet, either will do"


def heading(certificate: BranchCertificate, title: str) -> str:
    return f"{title}, {'' if certificate.complete else 'part of '}a branch in ${varied_symbol(certificate)}$"


def goal(reporter: Reporter, problem: Posed) -> str:
    """The equation at which the problem's branch ends."""
    if (branch := problem.branch).end is not None:
        return f"{reporter.constant_name(problem, branch.vary)} = {reporter.number_text(problem, branch.end)}"
    return " = ".join(reporter.quantity_name(problem, side) for side in branch.until.split("="))


def end_sentences(certificate: BranchCertificate, stops_at_goal: bool = False) -> list[Sentence]:
    """`stops_at_goal` says that the condition at the end is, by its form, that the parameter has its last value."""
    problem, end, sentences = certificate.problem, goal(reporter_of(certificate), certificate.problem), []
    if certificate.along is not None:
        start = f"{varied_symbol(certificate)} = {value_text(certificate, problem.branch.start)}"
        sentences.append(Sentence(f"On its first segment, the curve passes through ${start}$."))
    if not certificate.complete:
        words = f"This is only a part of the branch that was asked for: it is not shown to reach ${end}$."
    elif stops_at_goal:
        words = "" if problem.branch.end is not None else f"The curve ends where ${end}$."
    else:
        words = f"On its last segment, the curve passes through ${end}$."
    return sentences + [Sentence(words)] * bool(words)


def varied_bounds(certificate: BranchCertificate, lower: Fraction, upper: Fraction) -> str:
    low, high = (re.sub("^-", "−", end) for end in outward(lower, upper, FOLD_DIGITS).fields().values())
    return f"{low} ≤ {varied_symbol(certificate)}* ≤ {high}"


def fold_sentences(certificate: BranchCertificate, monotony: str) -> list[Sentence]:
    """`monotony` is what the method shows outside the windows."""
    name, s, count = f"{varied_symbol(certificate)}*", parameter_name(certificate), len(certificate.folds)
    sentences = [
        Sentence(
            f"The curve has a fold: ${name}$ turns back {'exactly' if fold.is_single else 'at least'} once "
            f"within an interval of ${s}$, on all of which",
            varied_bounds(certificate, fold.lower, fold.upper) + ".",
        )
        for fold in certificate.folds
    ]
    if not certificate.has_no_other_folds:
        others = f"{'Other folds' if count else 'Folds'} are not excluded."
    elif count:
        outside = "that interval" if count == 1 else "those intervals"
        others = f"Outside {outside}, {monotony}, so the curve has no fold there."
    else:
        others = f"{monotony}, so the curve has no fold."
    return [*sentences, Sentence(others)]
