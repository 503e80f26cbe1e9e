"""From a request to the plan of a proof: the parameter, the norm, and the pieces that become segments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor, log10

import numpy as np

from ...inputs.request import Request
from ...kernel.errors import BadInput, NotProved, Unsupported
from ...kernel.spectral.panels.method import Family
from ...kernel.stages import Progress
from ...kernel.statement.expression import Expr, of
from ...kernel.statement.problem import Number
from ..segments import Piece
from ..spectral.galerkin.inverse_size import first_inverse
from ..spectral.galerkin.iterate import State
from ..spectral.galerkin.resolution import order
from ..spectral.refining.refine import exact_weights, norm_weights
from ..spectral.rough.failures import hints
from ..spectral.rough.first_solution import rough_solution
from ..spectral.rough.obstructions import refuse_impossible
from .knots import Knot, approx_end, approx_value, recast, varied
from .parametrisation import choose_along, is_polynomial_in_integrals, stated_end
from .tracing import Station, Trace, ending, place, trace

# Of the curve. Longer pieces are fewer, and more of them have to be split, which is dear with many harmonics.
PIECE_LENGTH, HARMONICS_PIECE_LENGTH = 1.5, 0.75
OVERHANG = 0.02  # in length, past an end that a segment can only pass through
FOLD_CLEARANCE = 0.2  # of a piece: a cut keeps this far from a fold, whose window must lie inside one segment
# A branch that cannot reach its end is proved only as far as that is cheap.
PART_LENGTH, PART_ORDER, PART_HARMONICS_ORDER = 8, 200, 700
_NOWHERE_ZERO = "A branch is nowhere 0: if this one leaves 0 at `from`, start it a little farther on"


@dataclass(frozen=True)
class Plan:
    """`folds` are the lengths at which the curve about turns. `obstacle` says why `whole` stops short of the end."""

    request: Request
    along: str | None
    weights: tuple[Fraction, ...]
    knots: list[Knot]
    folds: list[float]
    whole: Piece
    obstacle: str | None

    @cached_property
    def family(self) -> Family:
        return Family(self.request.problem, self.along)

    @property
    def varied_weight(self) -> float:
        """In the norm, of the constant that varies, if the curve is followed along another quantity."""
        return float(self.weights[len(self.family.system.unknowns) - 1])

    def approx(self, s: Number) -> float:
        return approx_end(self.request.problem, s)

    def length_at(self, s: Number) -> float:
        sign = np.sign(self.knots[-1].s - self.knots[0].s)
        return _broken_line(sign * self.approx(s), [sign * k.s for k in self.knots], [k.length for k in self.knots])

    def lengths(self, piece: Piece) -> tuple[float, float]:
        return self.length_at(piece.start), self.length_at(piece.end)

    def s_at(self, length: float) -> float:
        return _broken_line(length, [knot.length for knot in self.knots], [knot.s for knot in self.knots])

    def value_at(self, length: float) -> float:
        return _broken_line(length, [knot.length for knot in self.knots], [knot.value for knot in self.knots])

    def place(self, s: Number) -> str:
        value = self.value_at(self.length_at(s))
        return f"{varied(self.request.problem).name} ≈ {value:.{6 if self.along is None else 3}g}"

    def has_fold(self, piece: Piece) -> bool:
        start, end = self.lengths(piece)
        return any(start < fold < end for fold in self.folds)

    def is_needed(self, piece: Piece) -> bool:
        """Whether it is more than a part of an overhang."""
        start, end = self.lengths(piece)
        return end > self.knots[0].length and start < self.knots[-1].length

    def _comes_back(self, length: float) -> bool:
        """Whether by then the constant is nearly back at `from`. The first segment must pass that only once."""
        if not self.folds or length < self.folds[0]:
            return False
        there, farthest = (self.value_at(x) - self.knots[0].value for x in (length, self.folds[0]))
        return there * farthest <= farthest**2 / 2

    def cut(self, piece: Piece, parts: int, near: Sequence[float] = ()) -> list[Piece]:
        """Near these lengths, or else into about equal parts, at short decimals."""
        start, end = self.lengths(piece)
        lengths = np.array(near or np.linspace(start, end, parts + 1)[1:-1])
        size = np.diff([start, *lengths, end]).min()
        for avoided in (*self.folds, self.knots[0].length, self.knots[-1].length):
            gaps, least = lengths - avoided, FOLD_CLEARANCE * size
            lengths = np.where(np.abs(gaps) < least, avoided + np.copysign(least, gaps), lengths)
        if start < 0 and self._comes_back(min(lengths[lengths > 0], default=end)):
            lengths, size = np.append(lengths, self.folds[0] / 2), min(size, self.folds[0])
        cuts = (_short(self.s_at(x), self.s_at(x + size / 20) - self.s_at(x)) for x in sorted(lengths))
        pieces = (replace(piece, start=a, end=b) for a, b in pairwise(dict.fromkeys([piece.start, *cuts, piece.end])))
        return list(filter(self.is_needed, pieces))

    def first_cut(self, piece: Piece) -> list[Piece]:
        start, end = self.lengths(piece)
        length = PIECE_LENGTH if self.request.problem.system.is_ordinary else HARMONICS_PIECE_LENGTH
        return self.cut(piece, max(ceil((end - start) / length), 1))


def _broken_line(x: float, xs: list[float], ys: list[float]) -> float:
    """Through the points, and straight on beyond them."""
    i = int(np.clip(np.searchsorted(xs, x), 1, len(xs) - 1))
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


def _short(value: float, tolerance: float) -> Fraction:
    quantum = Fraction(10) ** floor(log10(abs(tolerance)))
    return round(Fraction(value) / quantum) * quantum


def _check_request(request: Request) -> None:
    if request.method == "paper":
        raise BadInput("a branch is proved by the method panels: leave method out", "method")
    refuse_impossible(request.problem)
    request.problem.require_supported()
    if not all(map(is_polynomial_in_integrals, request.problem.system.constraints)):
        raise Unsupported(
            "on a branch, a constraint must be a polynomial in its integrals: clear the root or the divisor, "
            "or give the integral an unknown of its own, as in `integral(u^2) = m`"
        )


def _affordable(found: Trace) -> list[Station]:
    if found.obstacle is None:
        return found.stations
    problem = found.stations[0].state.space.problem
    orders = [order(problem, first_inverse(problem, *station.state.heights)) for station in found.stations]
    most = max(PART_ORDER if problem.system.is_ordinary else PART_HARMONICS_ORDER, 2 * orders[0])
    dear = (i for i, station in enumerate(found.stations) if orders[i] > most or station.length > PART_LENGTH)
    return found.stations[: next(dear, None)]


def _weights(states: list[State]) -> tuple[Fraction, ...]:
    """A constant that only a constraint holds, such as a mass, counts for at most as much as u."""
    sides, typical = states[0].sides, np.exp(np.mean(np.log([norm_weights(state) for state in states]), axis=0))
    for i, symbol in enumerate(states[0].system.constants):
        if not any(symbol in side.symbols("constant") for side in sides):
            typical[i] = min(1, *(state.norm / (abs(state.constants[i]) or 1e-300) for state in states))
    return exact_weights(typical)


def _folds(stations: list[Station]) -> list[float]:
    rates = [(station.length, float(station.point.tangent[-1])) for station in stations]
    return [a + (b - a) * x / (x - y) for (a, x), (b, y) in pairwise(rates) if x and x * y <= 0]


def _overhang(end: Station, neighbour: Station, quantity: Expr) -> float:
    """It stops well short of where the quantity may turn back, and so pass its value a second time."""
    (rate,), (other,), step = end.rates([quantity]), neighbour.rates([quantity]), abs(end.length - neighbour.length)
    return min(OVERHANG, step * abs(rate) / (abs(other - rate) or 1e-300) / 2)


def _whole(plan: Plan, stations: list[Station]) -> Piece:
    problem, total = plan.request.problem, plan.knots[-1].length
    assert problem.branch is not None

    def beyond(length: float, margin: float) -> Fraction:
        return _short(plan.s_at(length + margin), (plan.s_at(length + margin) - plan.s_at(length)) / 4)

    margin, end = min(OVERHANG, total / 4), stated_end(problem)
    start = (
        problem.branch.start
        if plan.along is None
        else beyond(0, -min(margin, _overhang(stations[0], stations[1], of(varied(problem)))))
    )
    if plan.obstacle is not None:
        return Piece(start, beyond(total, -margin / 2))
    is_exact = end is not None and end[0] == (plan.along or problem.branch.vary)
    if end and is_exact:
        return Piece(start, end[1])
    return Piece(start, beyond(total, min(margin, _overhang(stations[-1], stations[-2], ending(problem)))))


def plan_branch(request: Request, progress: Progress) -> Plan:
    """Raises NotProved if the branch cannot even leave its start."""
    _check_request(request)
    problem = request.problem
    progress("solve", "finding the start of the branch")
    try:
        start = rough_solution(problem, request.guess, progress)
    except NotProved as failure:
        raise type(failure)(f"at the start of the branch, {failure}{hints(problem)}. {_NOWHERE_ZERO}") from None
    progress("solve", "tracing the branch")
    found = trace(start, progress)
    stations, obstacle = _affordable(found), found.obstacle
    if len(stations) < len(found.stations):
        obstacle = f"{obstacle}. It is proved only as far as that is cheap: to go farther, give an end that it reaches"
    along, count = choose_along(problem, stations)
    if count < len(stations):
        obstacle = obstacle or f"no quantity was found that is monotone along it past {place(stations[count].state)}"
    if count < 2 or not stations[count - 1].length:
        raise NotProved(f"the branch cannot leave its start: {obstacle or 'it ends there too'}")
    stations, system = stations[:count], Family(problem, along).system
    quantity = problem.reading.quantity(along or varied(problem).name)
    states = [recast(own.state, system, approx_value(own.state, quantity)) for own in stations]
    knots = [Knot.of(state, own.length) for state, own in zip(states, stations, strict=True)]
    plan = Plan(request, along, _weights(states), knots, _folds(stations), Piece("", ""), obstacle)
    return replace(plan, whole=_whole(plan, stations))
