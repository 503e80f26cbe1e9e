"""The kernel's verdict on a branch, with each segment as a job of its own."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..kernel.errors import InvalidCertificate
from ..kernel.stages import Progress, Spread
from ..kernel.theorems.branch import BranchCertificate, Segment, check_chain, examine_segment

Details = dict[str, Fraction]
Verdict = tuple[Segment, Details, tuple[str, ...]]
"""A segment with its folds counted, the parts of its Z₁, and what a cross-check compared."""


def largest_details(details: Iterable[Details]) -> Details:
    every = list(details)
    return {name: max(own[name] for own in every) for name in every[0]}


def _verify_alone(alone: BranchCertificate, number: int, cross_check: bool, progress: Progress) -> Verdict:
    """A job carries only its own segment, since it may travel to another machine."""
    try:
        segment, details = examine_segment(alone, 0)
        if not cross_check:
            return segment, details, ()
        from ..cross_check.compare_panels import compare_on_panels

        lines = compare_on_panels(alone.family.system, alone.curves[0], alone.segments[0].settings)
        return segment, details, tuple(f"segment {number}: {line}" for line in lines)
    except InvalidCertificate as failure:
        raise InvalidCertificate(f"segment {number}: {str(failure).removeprefix('segment 1: ')}") from None


def check_branch(
    certificate: BranchCertificate, progress: Progress, spread: Spread, cross_check: bool
) -> tuple[BranchCertificate, Details, tuple[str, ...]]:
    """Raises InvalidCertificate. Each part of Z₁ is the largest over the segments."""
    progress("bounds", "the joins and the ends")
    check_chain(certificate)
    alone, found = [replace(certificate, segments=(x,)) for x in certificate.segments], dict[int, Verdict]()

    def deliver(index: int, verdict: Verdict) -> None:
        found[index] = verdict
        progress("bounds", f"{len(found)} of {len(alone)} segments verified")

    spread([partial(_verify_alone, own, number, cross_check) for number, own in enumerate(alone, 1)], deliver)
    segments, details, routes = zip(*(found[index] for index in range(len(alone))), strict=True)
    return replace(certificate, segments=segments), largest_details(details), sum(routes, ())
