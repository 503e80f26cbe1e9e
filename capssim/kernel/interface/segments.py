"""The parts of a branch, which are alike for every method. docs/proofs/branches.md."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..arithmetic.balls import working_precision
from ..statement.evaluation import Balls
from ..statement.expression import Expr
from ..statement.problem import Number
from .claims import require

if TYPE_CHECKING:
    from ..theorems.branch import BranchCertificate

Place = tuple[int, Fraction]
"""A segment's index, and a σ in it."""


@dataclass(frozen=True)
class Fold:
    """For σ from `start` to `end`, the constant stays within `lower` and `upper`, and turns back at least once.

    `is_single` says that it does so exactly once. No file holds that: each verification finds it out anew.
    """

    start: Fraction
    end: Fraction
    lower: Fraction
    upper: Fraction
    is_single: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Segment:
    """From s = `start` to `end`, a solution lies within delta_min of ū(σ), and no other in delta_max.

    With `monotone`, the constant that varies is strictly monotone in s, but within the windows of `folds`.
    `settings`, `bounds`, and the `terms` of the polynomial ū(σ) are of the method's own types.
    """

    start: Number
    end: Number
    terms: tuple[Any, ...]
    settings: Any
    bounds: Any
    delta_min: Fraction
    delta_max: Fraction
    monotone: bool = False
    folds: tuple[Fold, ...] = ()


@dataclass(frozen=True)
class Stretch:
    """A part of a branch on which its constant is strictly monotone, and the equations at a fixed value are regular."""

    start: Place
    end: Place


def stretches(certificate: "BranchCertificate") -> list[Stretch]:
    """In order. Between them lie the windows of the folds, and any segments that are not shown to be monotone."""
    found: list[Stretch] = []
    for i, segment in enumerate(certificate.segments):
        cuts = [Fraction(-1), *(end for fold in segment.folds for end in (fold.start, fold.end)), Fraction(1)]
        for start, end in (
            zip(cuts[::2], cuts[1::2], strict=True) if segment.monotone or certificate.along is None else ()
        ):
            continues = found and found[-1].end == (i - 1, 1) and start == -1
            found.append(Stretch(found.pop().start if continues else (i, start), (i, end)))
    return found


def sign_of(number: Expr) -> int:
    """Of a constant, exactly."""
    with working_precision(1024):
        value = Balls({}).scalar(number)
    require(not number or value != 0, "two values of the parameter cannot be told apart")
    return 0 if not number else 1 if value > 0 else -1
