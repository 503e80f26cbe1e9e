"""A branch in a few words, or as JSON."""

from typing import Any

from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.problem_json import written
from ..rounding import Enclosure
from ..text import plain
from .shape import reporter_of, value_text, varied_symbol


def range_text(certificate: BranchCertificate) -> str:
    """Such as `for u(0) from 0.1 to 4`."""
    problem, first, last = certificate.problem, certificate.segments[0], certificate.segments[-1]
    along = certificate.along
    name = varied_symbol(certificate) if along is None else reporter_of(certificate).quantity_name(problem, along)
    return plain(f"for {name} from {value_text(certificate, first.start)} to {value_text(certificate, last.end)}")


def branch_label(certificate: BranchCertificate) -> str:
    kind = "branch" if certificate.complete else "PART of a branch"
    return f"{kind} in {plain(varied_symbol(certificate))}"


def folds_label(certificate: BranchCertificate) -> str:
    count = len(certificate.folds)
    if certificate.has_exact_fold_count:
        return f"{count or 'no'} fold{'s' * (count > 1)}"
    return f"at least {count} fold{'s' * (count > 1)}" if count else ""


def branch_fields(certificate: BranchCertificate) -> dict[str, Any]:
    assert certificate.problem.branch is not None
    return {
        "complete": certificate.complete,
        "along": certificate.along or certificate.problem.branch.vary,
        "from": written(certificate.segments[0].start),
        "to": written(certificate.segments[-1].end),
        "segments": len(certificate.segments),
        "folds": [Enclosure(fold.lower, fold.upper).fields() for fold in certificate.folds],
        "single_folds": [fold.is_single for fold in certificate.folds],
        "no_other_folds": certificate.has_exact_fold_count,
    }
