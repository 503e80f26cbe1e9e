"""From a rough solution to ū: of a given size, or with a given residual."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, exp, log

from ....inputs.request import Request
from ....kernel.errors import NotProved, Unsupported
from ....kernel.limits import MAX_MODES, MAX_PRECISION, MIN_PRECISION
from ....kernel.stages import Progress
from ...waiting import remark
from ..galerkin.form_of_f import needs_odd_powers
from ..galerkin.iterate import State
from ..galerkin.newton import newton
from ..galerkin.resolution import (
    FLOAT_FLOOR,
    MAX_DENSE_ORDER,
    MAX_HALF_LINE_N,
    highest_degree,
    largest_n,
    order,
    resolve,
    scale_for,
    short_scale,
    size_for,
    tune_scale,
)
from ..rough.failures import refuse_if_it_turns
from .duration import search_seconds
from .refine import Candidate, refine
from .roots import fit_root, largest_root_n
from .smoothness import rough_term

# The scale is tuned by these factors: finer ones cost solves, and gain a little of the residual.
FINE_STEPS, FINEST_STEPS = (1.25, 1.08), (1.08, 1.03)
MEASURABLE = 300 * FLOAT_FLOOR  # the least ‖R‖/‖Lu‖ at which float64 can still compare two scales
COARSEST_LOG = -4.0  # of ‖R‖/‖Lu‖, however large a δ is asked for
TUNED_N, TUNED_HARMONICS_N = 400, {2: 36, 3: 20}  # up to here the scale is tuned; beyond, a solve costs too much
CORNER_N = 1_600  # the budget where f(u) has a corner: each doubling then gains one digit at best
CORNER_HALF_LINE_N = 100  # its short budget on the half line, where ū's coefficients then have about n digits
TOLERANCE = 1e-12  # of Newton's method, for the ū that is kept
ROOT_SCALE_RATIO = Fraction(3, 5)  # at first: the best scale for Ū, over that for φ̄ itself
ROOT_STEPS = (1.25,)
FITTED_SHARE, FITTED_LEVELS = 3, 8  # Ū is fitted to a solution with 1 in 3 more levels and 8, for a better target
ROOT_SHARE = 6  # Ū converges more slowly, and gets 1 in this many more levels to save a second fit
FARTHEST_NORM = 2  # a size that the user gives may move ‖Lu‖ by this factor, and still be the same solution
LEAST_GAIN = 0.1  # in the logarithm of the residual: a larger n that gains less is not worth keeping
EXACT_N = 4  # a solution that float64 finds whole in so few levels is first taken to be exact there
MOST_GROWTH = 3  # of n in one step


class Approximator:
    """Gives one solution at any resolution, as ū = Ū^power. The kernel cannot tell residuals below 2^−most_bits."""

    def __init__(
        self, request: Request, state: State, power: int, progress: Progress, most_bits: int = MAX_PRECISION
    ) -> None:
        self.request, self.problem, self.progress = request, request.problem, progress
        self.state, self.power, self.log_norm = state, power, log(state.norm)
        self.precision = request.precision or min(
            max(most_bits + ceil(self.log_norm / log(2)), MIN_PRECISION), MAX_PRECISION
        )
        self.rough_term = rough_term(state)
        self.is_smooth = self.rough_term is None
        self.largest_n = largest_root_n(self.problem, power) if power > 1 else largest_n(self.problem)
        if not self.is_smooth:
            self.largest_n = min(self.largest_n, CORNER_N)
        is_ordinary = self.problem.system.is_ordinary
        self.tuned_n = min(TUNED_N if is_ordinary else TUNED_HARMONICS_N[self.problem.d], self.largest_n)
        if not self.is_smooth and needs_odd_powers(self.problem):
            self.tuned_n = min(self.tuned_n, CORNER_HALF_LINE_N)
        self.fixed_scale = request.scale
        self.root_scale_ratio = ROOT_SCALE_RATIO
        # The seconds that the kernel will take, for n, the highest degree and the bits of the residual.
        self.proving: Callable[[int, int, int], float] = lambda *_: 0.0
        self.latest: tuple[int, Candidate] | None = None  # the best so far, and its n

    def _calibrate(self, most: int, relative: float = 0.0) -> None:
        """Find the best scale where float64 can still measure it. Other sizes extrapolate from there."""
        is_ordinary = self.problem.system.is_ordinary
        steps, most = FINE_STEPS if is_ordinary else FINE_STEPS[:1], min(most, self.tuned_n)
        self.state = resolve(self.state, max(relative, MEASURABLE), most, steps, is_smooth=self.is_smooth)
        if is_ordinary and self.is_smooth and relative < MEASURABLE:
            self.state = tune_scale(self.state, FINEST_STEPS)
        refuse_if_it_turns(self.state)

    def _expected_log(self, n: int) -> float:
        known = log(max(self.state.error / self.state.norm, 1e-16))
        return self.log_norm + 1 - (1 - known) * (n / self.state.space.n) ** (2 / 3)

    def _solved(self, n: int, scale: Fraction | None) -> State:
        known = self.state.space
        if scale is None and n == known.n:
            return newton(self.state, TOLERANCE) or self.state
        chosen = scale or scale_for(n, known.n, known.scale, self.is_smooth)
        if n > 2 * max(TUNED_N, MAX_HALF_LINE_N) and self.is_smooth and self.problem.system.is_ordinary:
            shorter = newton(self.state.moved_to(TUNED_N, chosen), TOLERANCE)
            if shorter and shorter.error < FLOAT_FLOOR * shorter.norm and self._is_same_solution(shorter):
                return shorter.padded(n)  # more levels hold nothing that float64 can find
        state = newton(self.state.moved_to(n, chosen, self._highest(n)), TOLERANCE)
        if state is None or not self._is_same_solution(state):
            raise NotProved(f"Newton's method does not converge at n = {n}: raise n, or leave n and scale out")
        return tune_scale(state, FINE_STEPS) if scale is None and n < known.n else state

    def _is_same_solution(self, state: State) -> bool:
        return 1 / FARTHEST_NORM < state.norm / self.state.norm < FARTHEST_NORM

    def _outlook(self, n: int) -> str:
        """The sizes and the time of the rest of the proof, if that is long."""
        problem, highest = self.problem, self._highest(n)
        degree = min(highest or 2 * n, 2 * n)
        bits = ceil(-self._expected_log(n) / log(2))
        wait = remark(search_seconds(problem, n, degree) + self.proving(n, degree, bits))
        return wait and f", {sum(own.order(n, highest) for own in problem.classes.values())} modes{wait}"

    def _highest(self, n: int) -> int | None:
        return highest_degree(self.state, n) if self.request.n is None and n > self.state.space.n else None

    def _plain(self, n: int, scale: Fraction | None) -> Candidate:
        self.progress("solve", f"n = {n}{self._outlook(n)}")
        state = self._solved(n, scale)
        self.progress("refine", f"n = {n}, scale {float(state.space.scale):g}")
        return refine(state, self.precision, self._expected_log(n) if self.is_smooth else None)

    def _sized(self, n: int) -> Candidate:
        if self.power == 1:
            return self._plain(n, self.fixed_scale)
        solution = self._plain(n + n // FITTED_SHARE + FITTED_LEVELS, None)
        self.progress("refine", f"fitting ū = Ū^{self.power}, n = {n}")
        base_scale = scale_for(n, self.state.space.n, self.state.space.scale)
        scale = self.fixed_scale or short_scale(base_scale * self.root_scale_ratio)
        expected = max(self._expected_log(n), solution.log_error + 2)
        fitted = fit_root(self.problem, solution, n, scale, () if self.fixed_scale else ROOT_STEPS, expected)
        self.root_scale_ratio = fitted.approximation.scale / base_scale
        return fitted

    def _looks_exact(self) -> bool:
        """Whether a few levels at the user's scale hold the solution. The law for n knows only the tuned scale."""
        if self.fixed_scale is None or self.power > 1:
            return False
        state = newton(self.state.moved_to(EXACT_N, self.fixed_scale), TOLERANCE)
        return state is not None and state.error < FLOAT_FLOOR * state.norm and self._is_same_solution(state)

    def of_size(self, n: int) -> Candidate:
        problem = self.problem
        kink = needs_odd_powers(problem)
        most = 2 * MAX_DENSE_ORDER if problem.system.is_ordinary else MAX_MODES // 2
        if order(problem, n) * (1 + kink) > most or (kink and n > 2 * MAX_HALF_LINE_N):
            raise Unsupported(f"n = {n} is past the limit on size for this symmetry class: lower n, or give delta")
        self._calibrate(n)
        return self._sized(n)

    def with_residual(self, wanted_log: float, briefly: bool = False) -> Candidate:
        """The best within the budget, or `briefly` within `tuned_n`, if that residual is out of reach."""
        wanted_log = max(wanted_log, self.log_norm - self.precision * log(2))  # no n gets below the rounding
        most, wanted = self.tuned_n if briefly else self.largest_n, wanted_log - self.log_norm
        if self.latest is None:
            self._calibrate(most, exp(min(wanted, COARSEST_LOG)))
            n, known = self.state.space.n, self._expected_log(self.state.space.n) - self.log_norm
            if known > wanted:
                n = size_for(wanted, known, n) if self.is_smooth else min(size_for(wanted, known, n, False), 2 * n)
            n = min(n, EXACT_N) if self._looks_exact() else n
            n = min(n if self.power == 1 else n + n // ROOT_SHARE, most)
            self.latest = n, self._sized(n)
        n, candidate = self.latest
        while candidate.log_error > wanted_log and n < most:
            n = min(size_for(wanted, candidate.log_error - self.log_norm, n, self.is_smooth), MOST_GROWTH * n, most)
            larger = self._sized(n)
            if larger.log_error < candidate.log_error - LEAST_GAIN:
                self.latest = n, (candidate := larger)
            elif n > 2 * self.latest[0]:
                break
        return candidate
