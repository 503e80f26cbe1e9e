"""ū(σ) on one piece: Galerkin solutions at Chebyshev nodes, all in one space, and the polynomial through them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, exp, log

import numpy as np
from flint import arb, arb_mat
from numpy.polynomial import chebyshev

from ...kernel import limits
from ...kernel.arithmetic.balls import ball, total, working_precision
from ...kernel.errors import NotProved
from ...kernel.spectral.profile import cancellation_bits
from ...kernel.statement.approximation import Approximation, Mode
from ...kernel.statement.curve import chebyshev_values
from ...kernel.statement.evaluation import Balls
from ..spectral.galerkin.form_of_f import needs_odd_powers
from ..spectral.galerkin.iterate import State
from ..spectral.galerkin.newton import newton
from ..spectral.galerkin.resolution import climb, largest_n, scale_for, size_for
from ..spectral.galerkin.trial_space import Space
from ..spectral.refining.approximate import CORNER_HALF_LINE_N, FINE_STEPS, MEASURABLE, TOLERANCE, TUNED_N
from ..spectral.refining.refine import refine, rounded, short_decimals
from ..spectral.refining.smoothness import rough_term
from .outline import DEGREE, NOISE, Outline, nodes
from .planning import Piece, Plan

FLOAT_ENOUGH = 3e-11  # of ‖Lu‖: a smaller error needs Newton's method in Arb at each node
ASTRAY = 0.15  # a solution that is relatively farther from the traced curve may lie on another
CORNER_N = TUNED_N // 2  # the budget where f(u) has a corner, unless a delta is asked for or the proof does not close


class Lost(NotProved):
    """Newton's method has left the curve."""


@dataclass(frozen=True)
class Fit:
    """`error` is about the distance from ū(σ) to the true curve, of which `residual` is the part that n sets.

    `outline` is the same polynomial in float64.
    """

    terms: tuple[Approximation, ...]
    error: float
    residual: float
    outline: Outline | None = None


def guides_for(plan: Plan, piece: Piece) -> list[State]:
    """The traced solutions about a piece, in one space and in the order of s."""
    (start, end), lengths = plan.lengths(piece), [knot.length for knot in plan.knots]
    first = min(max(int(np.searchsorted(lengths, start)) - 1, 0), len(lengths) - 2)
    knots = plan.knots[first : max(int(np.searchsorted(lengths, end)) + 1, first + 2)]
    states = (knot.state(plan.request.problem, plan.family.system) for knot in knots)
    guides = sorted(states, key=lambda state: state.parameter)
    finest = max(guides, key=lambda state: state.space.n)
    return [state.moved_into(finest.space) for state in guides]


def guess_between(guides: list[State], s: float) -> State:
    i = int(np.clip(np.searchsorted([state.parameter for state in guides], s), 1, len(guides) - 1))
    low, high = guides[i - 1 : i + 1]
    share = (s - low.parameter) / (high.parameter - low.parameter)
    return replace(low.at(low.vector + share * (high.vector - low.vector)), parameter=s)


class Fitter:
    """`probes` are the solutions through which a first, coarse fit passes."""

    def __init__(self, plan: Plan, piece: Piece) -> None:
        self.plan, self.piece, self.problem, self.system = plan, piece, plan.request.problem, plan.family.system
        self.ends = plan.approx(piece.start), plan.approx(piece.end)
        self.guides = guides_for(plan, piece)
        self.probes = [self._solved(self.guess(self.s_at(sigma))) for sigma in nodes(DEGREE)]
        self.outline = Outline.through(self.probes, plan.weights)
        self.norm = self.outline.norm
        self.rough_term = next(filter(None, map(rough_term, self.probes[:: DEGREE // 2])), None)
        self.edges = [self.probes[0], self.probes[-1]]
        self.is_brief = self.rough_term is not None and plan.request.delta is None and piece.delta is None

    def s_at(self, sigma: float) -> float:
        return (self.ends[0] * (1 - sigma) + self.ends[1] * (1 + sigma)) / 2

    def guess(self, s: float) -> State:
        return guess_between(self.guides, s)

    def _solved(self, guess: State) -> State:
        state = newton(guess, TOLERANCE)
        if state is None or not np.linalg.norm(state.c - guess.c) < ASTRAY * np.linalg.norm(guess.c):
            raise Lost("Newton's method does not stay on the curve")
        return state

    def _edges_in(self, n: int, scale: Fraction) -> list[State]:
        space = Space(self.problem, n, scale)
        return [self._solved(state.moved_into(space)) for state in self.edges]

    def _tune(self, n: int, scale: Fraction) -> float:
        """Take the scale that suits both ends best. Returns the larger residual."""
        found = {}

        def error_at(trial: Fraction) -> float:
            try:
                found[trial] = self._edges_in(n, trial)
            except Lost:
                return np.inf
            return max(state.error for state in found[trial])

        fixed = self.plan.request.scale
        steps = () if fixed else FINE_STEPS if self.system.is_ordinary else FINE_STEPS[:1]
        if (best := climb(error_at, fixed or scale, steps)) not in found:
            raise Lost(f"Newton's method does not converge at n = {n}")
        self.edges = found[best]
        return max(state.error for state in self.edges)

    def _largest_n(self) -> int:
        most, brief = largest_n(self.problem), CORNER_HALF_LINE_N if needs_odd_powers(self.problem) else CORNER_N
        return most if self.rough_term is None else min(most, brief if self.is_brief else 4 * brief)

    def _space_for(self, residual: float) -> Space:
        request, is_smooth, most = self.plan.request, self.rough_term is None, self._largest_n()
        known, measurable = self.edges[0].space, max(residual, MEASURABLE * self.norm)
        if request.n is not None:
            self._tune(request.n, scale_for(request.n, known.n, known.scale, is_smooth))
            return self.edges[0].space
        error = max(state.error for state in self.edges) if request.scale is None else self._tune(known.n, known.scale)

        def grown(wanted: float) -> tuple[int, Fraction]:
            known = self.edges[0].space
            n = min(size_for(log(wanted / self.norm), log(error / self.norm), known.n, is_smooth), most)
            n = min(n, 2 * known.n + 1) if wanted == measurable else n
            return n, request.scale or scale_for(n, known.n, known.scale, is_smooth)

        while error > measurable and self.edges[0].space.n < most:
            error = self._tune(*grown(measurable))
        if error > residual and self.edges[0].space.n < most:  # past what float64 can measure
            return Space(self.problem, *grown(residual))
        return self.edges[0].space

    def _at_nodes(self, space: Space, degree: int) -> list[State]:
        guesses = (replace(self.outline.at(sigma), parameter=self.s_at(sigma)) for sigma in nodes(degree))
        return [self._solved(guess.moved_into(space)) for guess in guesses]

    def _enough_nodes(self, space: Space, error: float) -> list[State]:
        """So many that the last term of the polynomial through them is below the error, where float64 can tell."""
        degree = min(self.outline.degree_for(error), limits.MAX_CURVE_DEGREE) + 1
        states = self._at_nodes(space, degree)
        last = chebyshev.chebfit(nodes(degree), [state.vector for state in states], degree)[-1]
        excess = self.outline.size(states[0].at(last)) / max(error, NOISE * self.norm)
        more = min(degree + ceil(log(max(excess, 1), max(self.outline.decay, 2))), limits.MAX_CURVE_DEGREE + 1)
        return states if more == degree else self._at_nodes(space, more)

    def fit(self, error: float) -> Fit:
        """To about this error, as far as the budget allows."""
        space = self._space_for(error / 2)
        residual = max(state.error for state in self.edges) if space is self.edges[0].space else error / 2
        error = max(error, residual)
        states = self._enough_nodes(space, error / 2)
        if error < FLOAT_ENOUGH * max(state.norm for state in states):
            refined = [refine(state, ceil(log(state.norm / error, 2)) + 10) for state in states]
            residual = exp(max(candidate.log_error for candidate in refined))
            rows = [_row_of(candidate.approximation) for candidate in refined]
        else:
            residual, rows = max(state.error for state in states), list(map(_row_at, states))
        error = max(error, residual)
        series = chebyshev.chebfit(nodes(len(states) - 1), [state.vector for state in states], len(states) - 1)
        outline = replace(self.outline, model=states[0], series=series[:-1])
        return Fit(self._terms(space, states, rows, error), error, residual, outline)

    def _terms(self, space: Space, states: list[State], rows: list["Row"], error: float) -> tuple[Approximation, ...]:
        """The last term is dropped, which is nearer the best fit than interpolating at one node less."""
        keys, s = sorted({key for row in rows for key in row}), float(space.scale)
        # A change of one coefficient changes R by up to about (n + 2)(s + 1/s); they add up like a random walk.
        log_quantum = log(
            error * s ** (self.problem.d / 4) / (space.n + 2) / (s + 1 / s) / (space.size * len(rows)) ** 0.5
        )
        # On the half line the coefficients are huge, and cancel. Noise in a late term swells on the ellipse.
        cancelling = float(total([arb(1), *(x.abs_upper() for row in rows for x in row.values())]).log()) / log(2)
        with working_precision(ceil(log(max(self.norm / error, 1), 2) + cancelling) + 128):
            start, end = (
                Balls({}).scalar(self.problem.number(x, "branch")) for x in (self.piece.start, self.piece.end)
            )
            table = [chebyshev_values((2 * arb(x.parameter) - start - end) / (end - start), len(rows)) for x in states]
            values = arb_mat([[row.get(key, arb(0)) for key in keys] for row in rows])
            series = arb_mat(table).solve(values, algorithm="approx").tolist()[:-1]

        def term(coefficients: list[arb]) -> Approximation:
            own = dict(zip(keys, coefficients, strict=True))
            first, *further = (
                rounded({mode: x for (j, mode), x in own.items() if j == i}, log_quantum, space.scale)
                for i in range(len(self.problem.names))
            )
            unknowns = (x for (j, _), x in own.items() if j == _CONSTANTS)
            constants = (
                short_decimals([x], log(error / 300 / w))[0] for x, w in zip(unknowns, self.plan.weights, strict=False)
            )
            return replace(first, further=tuple(further), constants=tuple(constants))

        return tuple(map(term, series))


Row = dict[tuple[int, Mode], arb]
"""The coefficients of ū by component and mode. The unknowns count as one more component."""
_CONSTANTS = -1


def _row(columns: list[dict[Mode, arb]], constants: list[arb]) -> Row:
    row = {(i, mode): x for i, column in enumerate(columns) for mode, x in column.items()}
    return row | {(_CONSTANTS, Mode(0, 0, i)): x for i, x in enumerate(constants)}


def _row_at(state: State) -> Row:
    unknowns = state.constants[: len(state.system.unknowns)].tolist()
    return _row([own.modes(part) for own, part in state.space.split(state.c)], list(map(arb, unknowns)))


def _row_of(u: Approximation) -> Row:
    with working_precision(limits.MAX_PANEL_PRECISION + 128 + max(map(cancellation_bits, u.components))):
        columns = [{mode: ball(c) for mode, c in own.coefficients.items()} for own in u.components]
        return _row(columns, list(map(ball, u.constants)))
