"""What a method's search must supply for a branch: a plan, and the proof of one piece of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from ..inputs.request import Request
from ..kernel.interface.segments import Segment
from ..kernel.stages import Progress
from ..kernel.statement.problem import Number
from ..kernel.theorems.branch import BranchCertificate

ROOM = 3  # the least radius of uniqueness over δ. Two ū at a join are at most 2δ apart


@dataclass(frozen=True)
class Piece:
    """A range of s. `failures` counts the longer ones around it that the kernel did not prove."""

    start: Number
    end: Number
    failures: int = 0
    delta: Fraction | None = None  # what a join with its neighbours needs, if that is less than the request's
    is_cut_at_turns: bool = False  # which is done only once


@dataclass(frozen=True)
class Proved:
    """A certificate of one segment, which the kernel has checked but for its ends, and its details."""

    certificate: BranchCertificate
    details: dict[str, Fraction]

    @property
    def segment(self) -> Segment:
        return self.certificate.segments[0]


@dataclass(frozen=True)
class Unproved:
    """Shorter pieces may succeed if `parts` is more than 1. `is_failure` is false if the kernel was not even tried.

    `cuts` are the lengths of the curve at which to split it, unless the parts are equal. With `is_at_turns`, the piece
    has a proof, and is split only so that most of it can be shown to have no fold.
    """

    reason: str
    parts: int = 2
    is_failure: bool = True
    cuts: tuple[float, ...] = ()
    is_at_turns: bool = False


class Plan(Protocol):
    """A traced curve, along which lengths are measured. `obstacle` says why `whole` stops short of its end."""

    @property
    def request(self) -> Request: ...

    @property
    def whole(self) -> Piece: ...

    @property
    def obstacle(self) -> str | None: ...

    def length_at(self, s: Number) -> float: ...

    def lengths(self, piece: Piece) -> tuple[float, float]: ...

    def place(self, s: Number) -> str:
        """Such as `sigma ≈ 0.5`."""

    def is_needed(self, piece: Piece) -> bool: ...

    def first_cut(self, piece: Piece) -> list[Piece]: ...

    def cut(self, piece: Piece, parts: int, near: Sequence[float] = ()) -> list[Piece]: ...

    def could_hold(self, saved: BranchCertificate) -> bool:
        """Whether a saved segment of this problem is measured as this plan's are."""

    def lies_on_trace(self, saved: BranchCertificate) -> bool:
        """Another guess may have led an earlier run to another curve."""

    def cover(self, piece: Piece, saved: BranchCertificate | None, progress: Progress) -> Proved | Unproved:
        """The job for one piece. `saved` is a segment for it from an earlier run, which must be checked again."""
