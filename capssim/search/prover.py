"""The loop that grows whichever size is short until the proof closes. docs/search.md."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, log

import numpy as np
from threadpoolctl import threadpool_limits

from ..inputs.request import Request
from ..kernel import limits
from ..kernel.approximation import Approximation
from ..kernel.bounds import Bounds, Estimates, estimate
from ..kernel.certificate import Certificate
from ..kernel.errors import ErrorTooLarge, NotProved, Unsupported
from ..kernel.exact import decimal_text, round_up
from ..kernel.problem import Problem
from ..kernel.settings import Settings
from .approximate import Approximator
from .conclude import TINIEST, conclude, last_that_holds, log_of, radii, with_slack
from .obstructions import refuse_impossible
from .progress import Progress, silent
from .resolution import largest_n

MAX_ROUNDS = 8
NEARLY_SINGULAR = 10**7


@dataclass(frozen=True)
class Proof:
    """A checked certificate, and the kernel's estimates behind it."""

    certificate: Certificate
    estimates: Estimates


def default_delta(problem: Problem) -> Fraction:
    return Fraction(1, 10**12 if problem.subspace.is_single else 10**6)


def largest_inverse(problem: Problem, order: int = limits.MAX_INVERSE_ORDER) -> int:
    if problem.subspace.is_single:
        return min(order, limits.MAX_INVERSE_N)
    return next(n for n in range(order) if problem.subspace.order(n + 1) > order)


def _short(value: Fraction) -> str:
    return decimal_text(round_up(value, 3))


class _Attempt:
    """The current ū and inverse, and what may still grow."""

    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.problem, self.progress = request, request.problem, progress
        self.profile_is_free = request.n is None and request.profile is None
        self.inverse_is_free = request.inverse_n is None and request.method != "paper"
        self.target = request.delta or (default_delta(self.problem) if self.profile_is_free else None)
        if request.profile is not None:
            self._take(request.profile, self._resolution_of(request.profile))
            # The given ū fixes Y, so Z₁ is all that is left to sharpen δ with.
            self.inverse_n = largest_inverse(self.problem, 500 if self.problem.subspace.is_single else 1500)
        else:
            with threadpool_limits(1):  # so that ū does not depend on the number of cores
                self.approximator = Approximator(request, progress)
                self.inverse_n = self._first_inverse()
                if request.n is not None:
                    candidate = self.approximator.of_size(request.n)
                    self._take(candidate.approximation, candidate.log_error)
            if self.target is not None:
                self.approximate(log_of(self.target / 3))
        if request.inverse_n is not None:
            self.inverse_n = request.inverse_n

    def _resolution_of(self, profile: Approximation) -> float:
        digits = min(max(log(c.denominator) for c in profile.coefficients.values()), 700)
        return min(-digits, -70, log_of(self.target) if self.target else 0)

    def _take(self, approximation: Approximation, log_error: float) -> None:
        self.approximation, self.log_error = approximation, log_error
        self.precision = self.request.precision or min(max(ceil(-log_error / log(2)) + 24, 64), limits.MAX_PRECISION)
        if self.request.method == "paper" and self.request.inverse_n is None:
            self.paper_n = min(approximation.power * (approximation.degree // 2), limits.MAX_INVERSE_N)

    def _first_inverse(self) -> int:
        """Z²² is sup|V|/λ₊ + sup|W₁|/√λ₊, and it is most of Z₁."""
        potential, drift = self.approximator.multipliers
        most = largest_inverse(self.problem)
        if potential > float(self.problem.subspace.next_eigenvalue(most)):
            raise Unsupported(
                f"Z₁ < 1 cannot hold: it needs λ₊ above sup|f′(u)| ≈ {potential:.0f}, and the largest inverse, "
                f"inverse_n = {most}, falls short. The profile is too tall for the method"
            )
        needed = potential / 0.5 + (drift / 0.2) ** 2
        if self.problem.subspace.is_single:  # a small matrix is cheap, so buy a sharper δ
            return min(ceil(max(needed, min(3 * needed, 120), 30) + 2 * (self.problem.zeros or 0)), most)
        return min(ceil(max(needed, 8)), most)

    def approximate(self, wanted_log: float) -> None:
        with threadpool_limits(1):
            candidate = self.approximator.with_residual(wanted_log)
        self._take(candidate.approximation, candidate.log_error)

    @property
    def settings(self) -> Settings:
        paper = self.request.method == "paper" and self.request.inverse_n is None
        return Settings(self.paper_n if paper else self.inverse_n, self.precision, self.request.method)

    def closing_radii(self, bounds: Bounds) -> tuple[Fraction, Fraction] | None:
        found = radii(bounds, self.approximation.exponents_needing_positivity(self.problem))
        return found if found and (self.target is None or found[0] <= self.target) else None

    def grow_inverse(self, z1: Fraction, wanted: Fraction) -> bool:
        """Z₁ falls like 1/λ₊, or like 1/√λ₊ with a first-order term."""
        most = largest_inverse(self.problem)
        if not self.inverse_is_free or self.inverse_n >= most:
            return False
        ratio = float(min(z1 / wanted, 100)) ** (2 if self.problem.right_side.drift else 1)
        added = float(self.problem.subspace.next_eigenvalue(self.inverse_n)) * (min(1.05 * ratio, 3) - 1)
        self.inverse_n = min(self.inverse_n + max(ceil(added), 2), most)
        return True

    def shrink_residual(self, log_factor: float) -> bool:
        if not self.profile_is_free:
            return False
        before = self.log_error
        self.approximate(before + log_factor)
        return self.log_error < before - 0.1

    def advice_on_profile(self) -> str:
        if self.request.profile is not None:
            return "this ū cannot reach it with any inverse: give a more accurate profile, or use it as guess"
        if self.request.n is not None:
            return f"raise n (now {self.request.n}), or give delta in its place"
        fixed = [key for key in ("scale", "precision") if getattr(self.request, key) is not None]
        fixed += ["method"] * (self.request.method == "paper")
        return (
            f"the residual falls no further within the budget of n ≤ {largest_n(self.problem)}: ask for a larger delta"
            + "".join(f", or leave {key} out" for key in fixed)
        )

    def advice_on_inverse(self, estimates: Estimates) -> str:
        if estimates.details["A"] > NEARLY_SINGULAR:
            return (
                f"the linearisation is singular or nearly so (‖A‖ ≈ {_short(estimates.details['A'])}), so the "
                "solution is not isolated in its class, or too near a bifurcation: choose a smaller symmetry class"
            )
        if self.inverse_is_free:
            return f"inverse_n = {self.inverse_n} is the largest that the limits allow"
        key = "n" if self.request.inverse_n is None else "inverse_n"
        return f"raise {key} (the inverse now has {self.settings.inverse_n} levels)" + ", or leave it out" * (
            key != "n"
        )

    def mend(self, estimates: Estimates) -> None:
        """Grow what is short, or raise NotProved with the inequality that fails and what to change."""
        bounds, goal = with_slack(estimates.bounds), Fraction(3, 5)
        if bounds.z1 >= Fraction(9, 10):
            if estimates.details["A"] <= NEARLY_SINGULAR and self.grow_inverse(bounds.z1, goal):
                return
            if bounds.z1 >= 1:
                raise NotProved(f"Z₁ < 1 fails, with Z₁ = {_short(bounds.z1)}: {self.advice_on_inverse(estimates)}")

        def closes(**change: Fraction) -> bool:
            return self.closing_radii(replace(bounds, **change)) is not None  # type: ignore[arg-type]

        goal_text = "" if self.target is None else f" ≤ {decimal_text(self.target)}"
        failure = f"Y + ∫𝒵 < δ fails for every δ{goal_text}, with Y = {_short(bounds.y)} and Z₁ = {_short(bounds.z1)}"
        if self.profile_is_free:
            enough = last_that_holds(lambda y: closes(y=y), TINIEST, bounds.y)
            if self.shrink_residual(log_of(enough / bounds.y) - 0.7):
                return
        if not closes(z1=TINIEST):
            raise NotProved(f"{failure}: {self.advice_on_profile()}")
        if not self.grow_inverse(bounds.z1, last_that_holds(lambda z1: closes(z1=z1), TINIEST, bounds.z1)):
            raise NotProved(f"{failure}: {self.advice_on_inverse(estimates)}")


def prove_request(request: Request, progress: Progress = silent) -> Proof:
    """Raises NotProved with the reason, or BadInput."""
    problem = request.problem
    refuse_impossible(problem)
    problem.require_supported()
    with np.errstate(all="ignore"):  # a Newton iteration that overflows is simply abandoned
        attempt = _Attempt(request, progress)
        for _ in range(MAX_ROUNDS):
            approximation, settings = attempt.approximation, attempt.settings
            detail = f"{len(approximation.coefficients)} modes, inverse of order {problem.subspace.order(settings.inverse_n)}"
            estimates = estimate(problem, approximation, settings, lambda stage, detail=detail: progress(stage, detail))  # type: ignore[misc]
            deltas = attempt.closing_radii(with_slack(estimates.bounds))
            if deltas is None:
                attempt.mend(estimates)
                continue
            try:
                return Proof(conclude(problem, approximation, settings, estimates, deltas), estimates)
            except ErrorTooLarge as failure:
                if not attempt.shrink_residual(-14):
                    raise NotProved(f"{failure}: {attempt.advice_on_profile()}") from None
    raise NotProved(f"the proof did not close in {MAX_ROUNDS} rounds of growing its sizes: try a larger delta")
