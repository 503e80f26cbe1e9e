"""The kernel's verdict on a branch, with each segment as a job of its own."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..kernel.errors import InvalidCertificate
from ..kernel.stages import Progress, Spread
from ..kernel.theorems.branch import BranchCertificate, check_chain, verify_segment

Details = dict[str, Fraction]


def largest_details(details: Iterable[Details]) -> Details:
    every = list(details)
    return {name: max(own[name] for own in every) for name in every[0]}


def _verify_alone(alone: BranchCertificate, number: int, progress: Progress) -> Details:
    """A job carries only its own segment, since it may travel to another machine."""
    try:
        return verify_segment(alone, 0)
    except InvalidCertificate as failure:
        raise InvalidCertificate(f"segment {number}: {str(failure).removeprefix('segment 1: ')}") from None


def check_branch(certificate: BranchCertificate, progress: Progress, spread: Spread) -> Details:
    """Raises InvalidCertificate. Returns the parts of Z₁, each the largest over the segments."""
    progress("bounds", "the joins and the ends")
    check_chain(certificate)
    segments, found = certificate.segments, dict[int, Details]()

    def deliver(index: int, details: Details) -> None:
        found[index] = details
        progress("bounds", f"{len(found)} of {len(segments)} segments verified")

    spread([partial(_verify_alone, replace(certificate, segments=(x,)), i) for i, x in enumerate(segments, 1)], deliver)
    return largest_details(found[index] for index in range(len(segments)))
