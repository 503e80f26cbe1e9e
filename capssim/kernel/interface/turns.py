"""Where the constant of a branch turns, and where it passes a value, for any method.

docs/proofs/branches.md, "Folds".
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from flint import arb, arb_poly

from ..arithmetic.balls import ball, lower, upper, working_precision
from .claims import require
from .segments import Fold, Stretch, stretches

if TYPE_CHECKING:
    from ..theorems.branch import BranchCertificate

MAX_BISECTIONS = 2_000


def polynomial_range(polynomial: arb_poly, start: Fraction, end: Fraction) -> arb:
    centred = polynomial(arb_poly([ball((start + end) / 2), ball((end - start) / 2)]))
    return centred(arb(0, 1))


def sign_throughout(polynomial: arb_poly, error: arb, start: Fraction, end: Fraction) -> int:
    """That of every continuous function within the error of the polynomial, or 0 if it is not shown to have one."""
    pending = [(start, end)]
    for _ in range(MAX_BISECTIONS):
        left, right = pending.pop()
        if not abs(values := polynomial_range(polynomial, left, right)) > error:
            pending += [(left, (left + right) / 2), ((left + right) / 2, right)]
            if not abs(polynomial(ball(left))) > error:
                return 0
        if not pending:
            return 1 if values > 0 else -1
    return 0


class Near(NamedTuple):
    """A function of σ that is within `error` of a polynomial."""

    polynomial: arb_poly
    error: Fraction

    def range(self, start: Fraction, end: Fraction) -> tuple[Fraction, Fraction]:
        with working_precision():
            values = polynomial_range(self.polynomial, start, end)
            return lower(values) - self.error, upper(values) + self.error

    def sign(self, start: Fraction, end: Fraction) -> int:
        with working_precision():
            return sign_throughout(self.polynomial, ball(self.error), start, end)


def check_windows(varied: Near, slope: Near, folds: Sequence[Fold]) -> None:
    """That the constant turns in each window, and is strictly monotone outside them. `slope` has its slope's sign."""
    cuts = [Fraction(-1), *(end for fold in folds for end in (fold.start, fold.end)), Fraction(1)]
    require(all(left < right for left, right in pairwise(cuts)), "the windows of the folds must lie apart, in order")
    signs = [slope.sign(*piece) for piece in zip(cuts[::2], cuts[1::2], strict=True)]
    require(0 not in signs, "the parameter is not shown to be monotone outside the windows of the folds")
    require(all(left != right for left, right in pairwise(signs)), "the parameter does not turn back at a fold")
    for fold in folds:
        low, high = varied.range(fold.start, fold.end)
        require(
            fold.lower <= low and high <= fold.upper, "a fold's enclosure does not hold the parameter in its window"
        )


Side = Callable[[int, Fraction, Fraction], int | None]
"""Given a segment and a range of σ: 1 if the constant is above some value on all of it, and −1 if below.

It is 0 if the constant is exactly that value, and None if none of this is shown.
"""


def stretches_through(certificate: "BranchCertificate", side: Side) -> list[Stretch]:
    """Those that pass through the value, each exactly once. No other part of the branch does."""

    def known(index: int, start: Fraction, end: Fraction) -> int:
        found = side(index, start, end)
        require(
            found is not None,
            f"the passages through that value cannot be counted: folds are not excluded on segment {index + 1}, "
            "which may reach it"
            if (start, end) == (-1, 1)
            else "that value is too near a fold or an end of the branch to count the passages through it",
        )
        return found or 0

    for i, segment in enumerate(certificate.segments) if certificate.along is not None else ():
        for window in (
            [(fold.start, fold.end) for fold in segment.folds] if segment.monotone else [(Fraction(-1), Fraction(1))]
        ):
            known(i, *window)
    return [own for own in stretches(certificate) if known(*own.start, own.start[1]) * known(*own.end, own.end[1]) <= 0]
