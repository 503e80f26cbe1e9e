"""From a request to ū: of a given size, or with a given residual."""

from fractions import Fraction
from functools import cached_property
from math import exp, log

import numpy as np

from ..inputs.request import Request
from ..kernel.errors import NotProved, Unsupported
from ..kernel.limits import MAX_MODES
from ..kernel.stages import Progress
from .newton import State, newton
from .refine import Candidate, refine
from .resolution import FLOAT_FLOOR, MAX_HALF_LINE_N, largest_n, resolve, scale_for, short_scale, size_for, tune_scale
from .roots import fit_root, least_power
from .starts import rough_solution

FINE_STEPS = (1.25, 1.08)
MAX_ROOT_N = 400  # the fit of Ū is cubic in its degree
MAX_EXPANDED_DEGREE = 18_000  # of Ū^{kp}


class Approximator:
    """Finds the solution once, then gives it at any resolution."""

    def __init__(self, request: Request, progress: Progress) -> None:
        self.request, self.problem, self.progress = request, request.problem, progress
        self.power = least_power(self.problem)
        self.largest_n = largest_n(self.problem)
        if self.power > 1:
            degree = int(MAX_EXPANDED_DEGREE / (self.power * self.problem.right_side.degree))
            self.largest_n = min(MAX_ROOT_N, degree)
        self.fixed_scale = Fraction(1, self.power) if request.method == "paper" else request.scale
        progress("solve", "following the branch from u = 0" if request.guess is None else "from the guess")
        self.state = rough_solution(self.problem, None if isinstance(request.guess, dict) else request.guess)
        self.log_norm = log(self.state.norm)
        self.root_scale_ratio = Fraction(3, 5)  # the best scale for Ū, over that for φ̄ itself
        self.latest: tuple[int, Candidate] | None = None  # the best so far, and its n

    @cached_property
    def multipliers(self) -> tuple[float, float]:
        """About sup|a + W₀| and sup|W₁|."""
        potential, drift = self.state.multipliers
        return float(np.abs(potential).max()), float(np.abs(drift).max())

    def _calibrate(self, most: int, relative: float = 0.0) -> None:
        """Find the best scale where float64 can still measure it. Other sizes extrapolate from there."""
        single = self.problem.subspace.is_single
        most = min(most, 400 if single else 36 if self.problem.d == 2 else 20, self.largest_n)
        steps = FINE_STEPS if single else FINE_STEPS[:1]
        self.state = resolve(self.state, max(relative, 300 * FLOAT_FLOOR), most, steps)
        if single and relative < 300 * FLOAT_FLOOR:
            self.state = tune_scale(self.state, (1.08, 1.03))

    def _expected_log(self, n: int) -> float:
        known = log(max(self.state.error / self.state.norm, 1e-16))
        return self.log_norm + 1 - (1 - known) * (n / self.state.space.n) ** (2 / 3)

    def _solved(self, n: int, scale: Fraction | None) -> State:
        known = self.state.space
        if scale is None and n == known.n:
            return newton(self.state, 1e-12) or self.state
        state = newton(self.state.moved_to(n, scale or scale_for(n, known.n, known.scale)), 1e-12)
        if state is None or not 0.5 < state.norm / self.state.norm < 2:
            raise NotProved(f"Newton's method does not converge at n = {n}: raise n, or leave n and scale out")
        return tune_scale(state, FINE_STEPS) if scale is None and n < known.n else state

    def _plain(self, n: int, scale: Fraction | None) -> Candidate:
        self.progress("solve", f"n = {n}")
        state = self._solved(n, scale)
        self.progress("refine", f"n = {n}, scale {float(state.space.scale):g}")
        return refine(state, self.request.precision)

    def _sized(self, n: int) -> Candidate:
        if self.power == 1:
            return self._plain(n, self.fixed_scale)
        solution = self._plain(n + n // 3 + 8, None)
        self.progress("refine", f"fitting ū = Ū^{self.power}, n = {n}")
        base_scale = scale_for(n, self.state.space.n, self.state.space.scale)
        scale = self.fixed_scale or short_scale(base_scale * self.root_scale_ratio)
        expected = max(self._expected_log(n), solution.log_error + 2)
        fitted = fit_root(self.problem, solution, n, scale, () if self.fixed_scale else (1.25,), expected)
        self.root_scale_ratio = fitted.approximation.scale / base_scale
        return fitted

    def of_size(self, n: int) -> Candidate:
        if self.problem.subspace.order(n) > MAX_MODES // 2 or (self.problem.has_kink and n > 2 * MAX_HALF_LINE_N):
            raise Unsupported(f"n = {n} is past the limit on size for this symmetry class: lower n, or give delta")
        self._calibrate(n)
        return self._sized(n)

    def with_residual(self, wanted_log: float) -> Candidate:
        """The best within the budget, if that residual is out of reach."""
        if self.request.precision is not None:  # no n gets below the rounding of the coefficients
            wanted_log = max(wanted_log, self.log_norm - self.request.precision * log(2))
        most, wanted = self.largest_n, wanted_log - self.log_norm
        if self.latest is None:
            self._calibrate(most, exp(min(wanted, -4.0)))
            n, known = self.state.space.n, self._expected_log(self.state.space.n) - self.log_norm
            n = size_for(wanted, known, n) if known > wanted else n
            n = min(n if self.power == 1 else n + n // 6, most)  # Ū converges a little more slowly
            self.latest = n, self._sized(n)
        n, candidate = self.latest
        while candidate.log_error > wanted_log and n < most:
            n = min(size_for(wanted, candidate.log_error - self.log_norm, n), 3 * n, most)
            larger = self._sized(n)
            if larger.log_error > candidate.log_error - 0.1 and n > 2 * self.latest[0]:
                break
            if larger.log_error < candidate.log_error - 0.1:
                self.latest = n, (candidate := larger)
        return candidate
