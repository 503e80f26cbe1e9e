"""One attempt at a proof: the current ū and inverse, and what to grow when an inequality fails. docs/search.md."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, log

from threadpoolctl import threadpool_limits

from ..inputs.request import Request
from ..kernel import limits
from ..kernel.arithmetic.exact import decimal_text, round_up
from ..kernel.bounds.estimates import Bounds, Estimates
from ..kernel.errors import NotProved
from ..kernel.stages import Progress
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.problem import Problem
from ..kernel.statement.settings import Settings
from .approximate import Approximator
from .conclude import TINIEST, last_that_holds, log_of, radii, with_slack
from .inverse_size import first_inverse, grown_inverse, inverse_for_profile

NEARLY_SINGULAR = 10**7


def default_delta(problem: Problem) -> Fraction:
    return Fraction(1, 10**12 if problem.subspace.is_single else 10**6)


def _short(value: Fraction) -> str:
    return decimal_text(round_up(value, 3))


class Attempt:
    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.problem = request, request.problem
        self.profile_is_free = request.n is None and request.profile is None
        self.inverse_is_free = request.inverse_n is None and request.method != "paper"
        self.target = request.delta or (default_delta(self.problem) if self.profile_is_free else None)
        if request.profile is not None:
            digits = min(max(log(c.denominator) for c in request.profile.coefficients.values()), 700)
            self._take(request.profile, min(-digits, -70, log_of(self.target) if self.target else 0))
            self.inverse_n = inverse_for_profile(self.problem, request.profile, self.target is not None)
            return
        with threadpool_limits(1):  # so that ū does not depend on the number of cores
            self.approximator = Approximator(request, progress)
            self.inverse_n = first_inverse(self.problem, *self.approximator.multipliers)
            if request.n is not None:
                candidate = self.approximator.of_size(request.n)
                self._take(candidate.approximation, candidate.log_error)
            elif self.target is not None:  # δ ≈ Y/(1 − Z₁), and a second round costs more as the inverse grows
                costly = self.problem.subspace.order(self.inverse_n) > (200 if self.problem.subspace.is_single else 600)
                self._approximate(log_of(self.target / (10 if costly else 3)))

    def _take(self, approximation: Approximation, log_error: float) -> None:
        self.approximation, self.log_error = approximation, log_error

    def _approximate(self, wanted_log: float) -> None:
        with threadpool_limits(1):
            candidate = self.approximator.with_residual(wanted_log)
        self._take(candidate.approximation, candidate.log_error)

    @property
    def settings(self) -> Settings:
        request, levels = self.request, self.inverse_n
        if request.inverse_n is not None:
            levels = request.inverse_n
        elif request.method == "paper":
            n = self.approximation.degree // 2 if request.n is None else request.n
            levels = min(self.approximation.power * n, limits.MAX_INVERSE_N)
        precision = min(max(ceil(-self.log_error / log(2)) + 24, 64), limits.MAX_PRECISION)
        return Settings(levels, request.precision or precision, request.method)

    def closing_radii(self, bounds: Bounds) -> tuple[Fraction, Fraction] | None:
        """The radii, if the bounds give any that meet the target."""
        found = radii(bounds, self.approximation.exponents_needing_positivity(self.problem))
        return found if found and (self.target is None or found[0] <= self.target) else None

    def _grow_inverse(self, excess: Fraction) -> bool:
        before = self.inverse_n
        if self.inverse_is_free:
            self.inverse_n = grown_inverse(self.problem, before, excess)
        return self.inverse_n > before

    def shrink_residual(self, log_factor: float) -> bool:
        if not self.profile_is_free:
            return False
        before = self.approximation, self.log_error
        self._approximate(self.log_error + log_factor)
        if self.log_error < before[1] - 0.1:
            return True
        self._take(*before)
        return False

    def advice_on_profile(self) -> str:
        if self.request.profile is not None:
            return "this ū cannot reach it with any inverse: give a more accurate profile, or use it as guess"
        fixed = [key for key in ("scale", "precision") if getattr(self.request, key) is not None]
        fixed += ["method"] * (self.request.method == "paper")
        if self.request.n is not None:
            advice = f"raise n (now {self.request.n}), or give delta in its place"
        else:
            most = self.approximator.largest_n
            advice = f"the residual falls no further within n ≤ {most}; ask for a larger delta"
        return advice + "".join(f", or leave {key} out" for key in fixed)

    def _advice_on_inverse(self, estimates: Estimates) -> str:
        if estimates.details["A"] > NEARLY_SINGULAR:
            return (
                f"the linearisation is singular or nearly so (‖A‖ ≈ {_short(estimates.details['A'])}), so the "
                "solution is not isolated in its class, or too near a bifurcation: choose a smaller symmetry class"
            )
        if self.inverse_is_free:
            return f"inverse_n = {self.inverse_n} is the largest that the limits allow"
        if self.request.inverse_n is None:
            return f"the paper's inverse has the size of ū, {self.settings.inverse_n}: raise n, or leave method out"
        return f"raise inverse_n (now {self.request.inverse_n}), or leave it out"

    def mend(self, estimates: Estimates) -> None:
        """Grow what is short, or raise NotProved with the inequality that fails and what to change."""
        bounds, singular = with_slack(estimates.bounds), estimates.details["A"] > NEARLY_SINGULAR
        if bounds.z1 >= Fraction(9, 10) and not singular and self._grow_inverse(bounds.z1 / Fraction(3, 5)):
            return
        if bounds.z1 >= 1:
            raise NotProved(f"Z₁ < 1 fails, with Z₁ = {_short(bounds.z1)}: {self._advice_on_inverse(estimates)}")

        def closes(y: Fraction, z1: Fraction) -> bool:
            return self.closing_radii(replace(bounds, y=y, z1=z1)) is not None

        if self.profile_is_free:
            enough = last_that_holds(lambda y: closes(y, bounds.z1), TINIEST, bounds.y, 0.1)
            if self.shrink_residual(log_of(enough / bounds.y) - 0.7):
                return
        goal = "" if self.target is None else f" ≤ {decimal_text(self.target)}"
        failure = f"Y + ∫𝒵 < δ fails for every δ{goal}, with Y = {_short(bounds.y)} and Z₁ = {_short(bounds.z1)}"
        if not closes(bounds.y, TINIEST):
            raise NotProved(
                f"{failure}: {self._advice_on_inverse(estimates) if singular else self.advice_on_profile()}"
            )
        enough = last_that_holds(lambda z1: closes(bounds.y, z1), TINIEST, bounds.z1, 0.01)
        if not self._grow_inverse(bounds.z1 / enough):
            raise NotProved(f"{failure}: {self._advice_on_inverse(estimates)}")
