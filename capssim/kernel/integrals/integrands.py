"""A formula in ū as an analytic function on each panel, and what that leaves over. docs/general.md, "Panels"."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import add

import numpy as np

from ..arithmetic.intervals import Intervals
from ..statement.evaluation import Balls, Ranges
from ..statement.expression import GAUSS, Expr, Real, Symbol, expr, of
from ..statement.expression import add as sum_of
from ..statement.invariance import without_fields
from .taylor import Panel


def _is_entire(term: Expr) -> bool:
    (monomial,) = term
    return all(base == GAUSS or (isinstance(base, Symbol) and (p.plain(base) or 0) > 0) for base, p in monomial.items())


def constant_factor(term: Expr) -> Expr:
    (monomial,) = term
    return Expr({monomial.only(lambda base: of(base, monomial[base]).is_constant): Fraction(1)})


def _may_grow(rate: Real) -> bool:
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
        """Each is kept or replaced on a panel as a whole. Terms with one growing Gaussian stay together, to cancel."""
        groups: dict[object, list[Expr]] = {}
        for term in self.expression.terms:
            rate = next(iter(term)).exponent(GAUSS)
            groups.setdefault(rate if _may_grow(rate) else None if _is_entire(term) else term, []).append(term)
        return list(map(sum_of, groups.values())) or [expr(0)]

    @cached_property
    def cancelling_rate(self) -> Fraction:
        """The fastest growth, as a rate in z, of terms that may cancel."""
        rates = (monomial.exponent(GAUSS) for part in self.parts if len(part) > 1 for monomial in part)
        return max((rate for rate in rates if isinstance(rate, Fraction) and rate > 0), default=Fraction(0))

    def steady_part(self, is_point: bool) -> Expr:
        """What a multiplier keeps beyond the last panel: its value at u = 0, but for weights that vary with σ."""
        at_zero = without_fields(self.expression)
        return (
            at_zero if is_point else at_zero.only(lambda term: not (term / constant_factor(term)).symbols("constant"))
        )


@dataclass(frozen=True)
class Enclosure:
    """On some panels, g̃ is the sum of the parts, with a part replaced by its `stand_ins` wherever those are not NaN.

    |g̃| ≤ peak on the ellipses in t and σ, where g̃ is analytic, and |g − g̃| ≤ slack for real t and σ.
    """

    stand_ins: np.ndarray  # panels × parts × directions
    peak: np.ndarray
    slack: np.ndarray

    def __getitem__(self, index: np.ndarray) -> "Enclosure":
        return Enclosure(self.stand_ins[index], self.peak[index], self.slack[index])

    @staticmethod
    def join(parts: list["Enclosure"]) -> "Enclosure":
        return Enclosure(
            *(np.concatenate([getattr(part, name) for part in parts]) for name in ("stand_ins", "peak", "slack"))
        )


def enclose(demand: Demand, panels: list[Panel], rays: int, discs: Balls, ranges: Callable[[], Ranges]) -> Enclosure:
    shape, stand_ins, peaks, slacks = (len(panels), rays), [], [], []
    for part in demand.parts:
        sizes = np.frompyfunc(lambda x: x.abs_upper(), 1, 1)(discs(part))
        peak = np.broadcast_to(Intervals.enclose(sizes).magnitude(), shape)
        stand_in, slack, is_rough = np.full(shape, np.nan), np.zeros(shape), ~np.isfinite(peak)
        if is_rough.any():
            values = ranges()(part)
            centre = np.nan_to_num(values.low / 2 + values.high / 2, posinf=0, neginf=0)
            stand_in, peak = np.where(is_rough, centre, np.nan), np.where(is_rough, np.abs(centre), peak)
            slack = np.where(is_rough, (values - Intervals.exact(centre)).magnitude(), 0)
        stand_ins.append(stand_in)
        peaks.append(Intervals.exact(peak))
        slacks.append(Intervals.exact(slack))
    return Enclosure(np.stack(stand_ins, 1), *(reduce(add, sizes).magnitude().max(axis=1) for sizes in (peaks, slacks)))
