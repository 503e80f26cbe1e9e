"""A formula in ū as an analytic function on each panel, and what that leaves over. docs/proofs/general.md, "Panels"."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import add
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from ...arithmetic.intervals import Intervals
from ...statement.evaluation import Balls, Evaluator, Ranges
from ...statement.expression import GAUSS, Base, Expr, Monomial, Power, Real, Symbol, expr, gaussian, of
from ...statement.expression import add as sum_of
from ...statement.invariance import without_fields


def _is_entire(base: Base, power: Power) -> bool:
    return base == GAUSS or (isinstance(base, Symbol) and (power.plain(base) or 0) > 0)


def _rough_factors(monomial: Monomial) -> Monomial:
    """Those that may fail to be analytic."""
    return monomial.only(lambda base: not _is_entire(base, monomial[base]))


def constant_factor(term: Expr) -> Expr:
    (monomial,) = term
    return Expr({monomial.only(lambda base: of(base, monomial[base]).is_constant): Fraction(1)})


def _may_grow(rate: Real) -> TypeGuard[Fraction]:
    return isinstance(rate, Fraction) and rate > 0


@dataclass(frozen=True)
class Demand:
    """That the mesh give a formula to about `tolerance`, on which only the cost and the sharpness depend.

    The role is "function", for one in L²; "multiplier", for an operator; or "density", for an integral against dt.
    """

    expression: Expr
    role: str
    tolerance: float

    @property
    def q(self) -> int:
        return 1 if self.role == "density" else 2

    @cached_property
    def parts(self) -> list[Expr]:
        """Each is kept or replaced on a panel as a whole, and has every symmetry of the formula that turns x.

        Terms stay together if they have one growing Gaussian, to cancel, or else the same rough factors.
        """
        groups: dict[object, list[Expr]] = {}
        for monomial, term in zip(self.expression, self.expression.terms, strict=True):
            rate = monomial.exponent(GAUSS)
            groups.setdefault(rate if _may_grow(rate) else _rough_factors(monomial), []).append(term)
        return list(map(sum_of, groups.values())) or [expr(0)]

    @cached_property
    def cancelling_rate(self) -> Fraction:
        """The fastest growth, as a rate in z, of terms that may cancel."""
        rates = (monomial.exponent(GAUSS) for part in self.parts if len(part) > 1 for monomial in part)
        return max(filter(_may_grow, rates), default=Fraction(0))

    def steady_part(self, is_point: bool) -> Expr:
        """What a multiplier keeps beyond the last panel: its value at u = 0, but for weights that vary with σ."""
        at_zero = without_fields(self.expression)
        if is_point:
            return at_zero
        return at_zero.only(lambda term: not (term / constant_factor(term)).symbols("constant"))


class Truncation(NamedTuple):
    """Of a part whose stand-in has fewer harmonics: its peak, and its distance from the part. Both are panels × 1."""

    peak: np.ndarray
    blur: np.ndarray


@dataclass(frozen=True)
class Enclosure:
    """On some panels, g̃ is the sum of the parts, with a part replaced by its `stand_ins` wherever those are not NaN.

    |g̃| ≤ peak on the ellipses in t and σ, where g̃ is analytic, and |g − g̃| ≤ slack for real t and σ. With a
    Truncation, g̃ is only within `blur` of that sum.
    """

    stand_ins: np.ndarray  # panels × parts × directions
    peak: np.ndarray
    slack: np.ndarray
    blur: np.ndarray = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.blur is None:
            object.__setattr__(self, "blur", np.zeros_like(self.slack))

    def __getitem__(self, index: np.ndarray) -> "Enclosure":
        return Enclosure(self.stand_ins[index], self.peak[index], self.slack[index], self.blur[index])

    @staticmethod
    def join(parts: list["Enclosure"]) -> "Enclosure":
        columns = zip(*((part.stand_ins, part.peak, part.slack, part.blur) for part in parts), strict=True)
        return Enclosure(*map(np.concatenate, columns))


def _approx_centre(values: Intervals) -> np.ndarray:
    return np.nan_to_num(values.low / 2 + values.high / 2, posinf=0, neginf=0)


def _cancelling_first(evaluator: Evaluator, part: Expr) -> Any:
    """The terms of a part may share a growing Gaussian, which would magnify their widths if it came in first."""
    rates = {monomial.exponent(GAUSS) for monomial in part}
    if len(rates) != 1 or not _may_grow(rate := rates.pop()):
        return evaluator(part)
    return evaluator(gaussian(rate)) * evaluator(part * gaussian(-rate))


def enclose(
    demand: Demand,
    shape: tuple[int, int],
    discs: Balls,
    ranges: Callable[[], Ranges],
    is_ordinary: bool,
    truncations: Mapping[int, Truncation] | None = None,
) -> Enclosure:
    """The shape is panels × rays. `discs` hold the symbols on each panel's ellipse, and `ranges` on the panel."""
    stand_ins, peaks, slacks, blur = [], [], [], np.zeros(shape)
    for i, part in enumerate(demand.parts):
        if truncations and i in truncations:
            peak, slack = (np.broadcast_to(x, shape) for x in truncations[i])
            blur = (Intervals.exact(blur) + Intervals.exact(np.where(np.isfinite(peak), slack, 0))).magnitude()
        else:
            sizes = np.frompyfunc(lambda x: x.abs_upper(), 1, 1)(_cancelling_first(discs, part))
            peak, slack = np.broadcast_to(Intervals.enclose(sizes).magnitude(), shape), np.zeros(shape)
        stand_in, is_rough = np.full(shape, np.nan), ~np.isfinite(peak)
        if is_rough.any():
            values = _cancelling_first(ranges(), part)
            # The angular rule needs g̃ to have the symmetry of g. A constant may lack that, and 0 has it.
            turns = not is_ordinary and part.symbols("field", "image", "direction")
            centre = np.zeros(shape) if turns else _approx_centre(values)
            stand_in, peak = np.where(is_rough, centre, np.nan), np.where(is_rough, np.abs(centre), peak)
            slack = np.where(is_rough, (values - Intervals.exact(centre)).magnitude(), slack)
        stand_ins.append(stand_in)
        peaks.append(Intervals.exact(peak))
        slacks.append(Intervals.exact(slack))
    peak, slack = (reduce(add, sizes).magnitude().max(axis=1) for sizes in (peaks, slacks))
    return Enclosure(np.stack(stand_ins, axis=1), peak, slack, blur.max(axis=1))
