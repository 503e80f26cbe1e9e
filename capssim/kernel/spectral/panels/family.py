"""Curves of solutions on panels. docs/proofs/branches.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ...arithmetic.balls import ball, upper, working_precision
from ...errors import BadInput
from ...interface import family
from ...interface.claims import require
from ...interface.method import Announce
from ...interface.segments import Fold, Segment
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ...statement.evaluation import Balls
from ...statement.expression import Expr, Symbol, of
from ...statement.problem import Number
from ...statement.system import System, constant
from ..claims import check_claims
from ..problem import Problem
from ..radii import check_existence, check_norm
from ..settings import PANELS, Settings
from .admissible import check_curve
from .discretisation import weights_of
from .estimates import PanelEstimates, estimate_curve
from .folds import check_turns, counted
from .quantities import Solution
from .tangent import distance, speed

if TYPE_CHECKING:
    from ...theorems.branch import BranchCertificate


@dataclass(frozen=True)
class Family(family.Family):
    problem: Problem
    along: str | None

    @cached_property
    def system(self) -> System:
        return self.problem.reading.system_along(self.along)

    def curve(self, start: Number, end: Number, terms: Sequence[Approximation]) -> Curve:
        return Curve(terms, (self.problem.number(start, "branch"), self.problem.number(end, "branch")))

    def weights(self, settings: Settings) -> dict[Symbol, Fraction]:
        return weights_of(self.system, settings)

    def admit(self, certificate: "BranchCertificate") -> None:
        for segment, curve in zip(certificate.segments, certificate.curves, strict=True):
            check_curve(self.problem, self.system, curve, segment.settings)
        weights = {segment.settings.weights for segment in certificate.segments}
        require(len(weights) == 1, "the segments have different weights")

    def estimate(self, curve: Curve, settings: Settings, announce: Announce = lambda _: None) -> PanelEstimates:
        if settings.method != PANELS or curve.is_point:
            raise BadInput(f"a segment needs the method {PANELS}, and two ends that differ")
        check_curve(self.problem, self.system, curve, settings)
        return estimate_curve(self.system, curve, settings, announce)

    def check_segment(self, certificate: "BranchCertificate", index: int, estimates: PanelEstimates) -> None:
        segment, delta = certificate.segments[index], certificate.segments[index].delta_min
        check_existence(segment.bounds, delta, segment.delta_max, estimates, set())
        check_norm(certificate.norm_lower, certificate.norm_upper, estimates, delta)
        check_claims(self.problem, segment.terms[0], estimates, delta, certificate.claims)
        if segment.monotone:
            check_turns(estimates, segment.bounds, delta, segment.folds)

    def counted_folds(self, segment: Segment, estimates: PanelEstimates) -> tuple[Fold, ...]:
        return counted(estimates, segment.bounds, segment.delta_min, segment.folds)

    def distance_at_join(self, certificate: "BranchCertificate", index: int) -> Fraction:
        before, after = certificate.curves[index : index + 2]
        ends = [(before.at(Fraction(1)).terms[0], 1), (after.at(Fraction(-1)).terms[0], -1)]
        with working_precision():
            return upper(distance(self.system, certificate.weights, ends))

    def solution(self, certificate: "BranchCertificate", index: int, sigma: Fraction) -> Solution:
        delta = certificate.segments[index].delta_min
        return Solution(self.system, certificate.curves[index].at(sigma), delta, certificate.weights)

    def solutions(self, certificate: "BranchCertificate", index: int, start: Fraction, end: Fraction) -> Solution:
        """One ball that holds the true solutions for all σ from start to end. The parameter s varies in it too."""
        system, curve = self.system, certificate.curves[index]
        assert curve.span is not None and system.parameter is not None
        with working_precision():
            half = ball((end - start) / 2)
            radius = certificate.segments[index].delta_min + upper(speed(system, certificate.weights, curve) * half)
            reach = upper(abs(Balls({}).scalar((curve.span[1] - curve.span[0]) / 2)) * half)
        weights = certificate.weights | {constant(system.parameter): radius / reach}
        return Solution(system, curve.at((start + end) / 2), radius, weights)

    def condition_at(self, value: Number) -> Expr:
        assert self.problem.branch is not None
        return of(constant(self.problem.branch.vary)) - self.problem.number(value, "branch")

    def condition_until(self, equation: str) -> Expr:
        return self.problem.reading.quantity(equation, "branch", equation=True)

    def vanishes_by_form(self, certificate: "BranchCertificate", index: int, condition: Expr) -> bool:
        assert self.system.parameter is not None
        s = of(constant(self.system.parameter))
        own = s if self.along is None else self.system.constraints[-1] + s
        return any(condition in (own - end, end - own) for end in certificate.curves[index].span)

    def is_continuous(
        self, certificate: "BranchCertificate", index: int, start: Fraction, end: Fraction, quantity: Expr
    ) -> bool:
        return self.solutions(certificate, index, start, end).is_continuous(quantity)
