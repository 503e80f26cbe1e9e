"""Follows a branch in float64 from its start to its end, or to whatever stops it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...kernel.errors import BadInput, NotProved
from ...kernel.spectral.problem import Problem
from ...kernel.stages import Progress
from ...kernel.statement.expression import Expr, of
from ..spectral.galerkin.inverse_size import is_past_plain_inverse
from ..spectral.galerkin.iterate import State
from ..spectral.galerkin.jacobians import dense_matrix
from ..spectral.galerkin.newton import Hold, newton
from ..spectral.galerkin.resolution import ROUGH, ROUGH_STEPS, is_lost, most_levels, resolve, rough_budget, scale_for
from ..spectral.refining.smoothness import rough_term
from ..spectral.rough.continuation import Point, point_at
from .knots import approx_value, measuring, varied

# Lengths are relative changes of u and the constants. Shorter steps cost time, and guide the segments better.
FIRST_STEP, LONGEST_STEP, SHORTEST_STEP = 0.05, 0.2, 1e-6
LEAST_COSINE, GOOD_COSINE = 0.95, 0.99  # between two tangents: below the first a step halves, above the second it grows
CROSSING_STEP = 0.005  # to which a step is halved to place the crossing of another branch
CLEARANCE, CLEAR_SHARE = 0.05, 0.1  # a proof keeps away from what stops the curve: by this length, or this share of it
MAX_STEPS = 400
TOLERANCE, CORRECTIONS = 1e-7, 7
LANDING = 1e-5  # of a step: how closely an end or a turn is placed within it
BREAK = 0.25  # of the gaps at two stations: with more left where the gap changes sign, it has a pole or a jump there
MET = 1e-12  # in length: a condition that is this near to holding at the start holds there
TURN_STEPS = 30  # within which such a condition must turn back, if the curve is to return to it
SMOOTH_ERROR = 1e-5  # of ‖R‖/‖Lu‖, on a ray or the line, with a smooth f
VANISHED, SMALL = 1e-4, 0.03  # of a component's largest norm: it meets 0 at the first, and is proved down to the second
FARTHEST = 1e7  # times their size at the start: a constant or a profile that passes this has run away
DETERMINANT_ORDER = 300  # of the matrix whose determinant shows a crossing, with many harmonics


@dataclass(frozen=True)
class Station:
    """A point of the curve, and the length of the curve up to it."""

    point: Point
    length: float

    @property
    def state(self) -> State:
        return self.point.state

    def rates(self, quantities: list[Expr]) -> list[float]:
        """Their derivatives by the length."""
        state = measuring(self.state, quantities)
        symbols = [*state.system.constants, varied(state.space.problem)]
        return [float(state.gradient(quantity, symbols) @ self.point.tangent) for quantity in quantities]


@dataclass(frozen=True)
class Trace:
    """`obstacle` says where and why the curve stops short. Without one, the last station is the end."""

    stations: list[Station]
    obstacle: str | None = None


def place(state: State) -> str:
    symbol = varied(state.space.problem)
    return f"{symbol.name} ≈ {state.numbers[symbol]:.6g}"


def ending(problem: Problem) -> Expr:
    """The quantity that is 0 at the end."""
    branch = problem.branch
    assert branch is not None
    if branch.end is not None:
        return of(varied(problem)) - problem.number(branch.end, "branch")
    return problem.reading.quantity(branch.until or "", "branch", equation=True)


def _resolved(state: State, hold: Hold | None = None) -> State:
    is_smooth = rough_term(state) is None
    error = SMOOTH_ERROR if is_smooth and state.system.is_ordinary else ROUGH / 4
    return resolve(state, error, rough_budget(state.space.problem), ROUGH_STEPS, hold, is_smooth)


def _orientation(point: Point) -> float:
    """The sign of the Jacobian, bordered by the tangent. It stays through a fold, and changes at a simple crossing."""
    state, space = point.state, point.state.space
    if not state.system.is_ordinary and (n := most_levels(space.problem, DETERMINANT_ORDER, space.n)) < space.n:
        state = state.moved_to(n, scale_for(n, space.n, space.scale))
    symbols = [*state.system.constants, varied(space.problem)]
    columns = np.array([-state.space.project(state.by_constant(symbol)) for symbol in symbols]).T
    rows = [*(state.gradient(g, symbols) for g in state.system.constraints), point.plane(state)]
    return float(np.linalg.slogdet(np.block([[dense_matrix(state), columns], [np.array(rows)]]))[0])


def _advanced(point: Point, step: float) -> tuple[Point, float] | None:
    """The next point, and the cosine of the turn on the way there."""
    predicted = point.state.at(point.state.vector + step * point.tangent)
    corrected = newton(predicted, TOLERANCE, point.plane, CORRECTIONS)
    if corrected is None or not np.linalg.norm((corrected.vector - predicted.vector) / point.units) < step / 4:
        return None
    try:
        reached = point_at(corrected, point.plane(corrected))
        turned = reached.tangent / point.units
        cosine = float(turned @ (point.tangent / point.units) / np.linalg.norm(turned))
        if not cosine > LEAST_COSINE:
            return None
        finer = _resolved(corrected, reached.plane)
        return reached if finer is corrected else point_at(finer, reached.plane(finer)), cosine
    except np.linalg.LinAlgError:
        return None


class _Stopped(Exception):
    """The message says where and why."""


def _stations(first: Point) -> Iterator[Station]:
    station, step, orientation = Station(first, 0.0), FIRST_STEP, _orientation(first)
    for _ in range(MAX_STEPS):
        if step < SHORTEST_STEP:
            raise _Stopped(f"Newton's method loses it near {place(station.state)}, where it may be singular")
        found = _advanced(station.point, step)
        crosses = found is not None and _orientation(found[0]) != orientation
        if crosses and step < CROSSING_STEP:
            shares = np.array(station.state.norms) / first.state.norms
            lost = f"{first.state.space.problem.names[int(shares.argmin())]} = 0 and " * bool(shares.min() < SMALL)
            raise _Stopped(f"it seems to meet {lost}another branch near {place(station.state)}")
        if found is None or crosses:
            step /= 2
            continue
        yield (station := Station(found[0], station.length + step))
        step = min(1.6 * step, LONGEST_STEP) if found[1] > GOOD_COSINE else step
    raise _Stopped(f"the search gives it up near {place(station.state)}, after {MAX_STEPS} steps")


def _landing(before: Station, after: Station, gap: Callable[[Station], float], is_end: bool = False) -> Station:
    """Where the gap changes sign between the two. At an end of the branch, it must be 0 there."""
    from scipy.optimize import brentq

    reach = after.length - before.length
    found = {0.0: before, reach: after}

    def gap_after(step: float) -> float:
        if step not in found:
            if (advanced := _advanced(before.point, step)) is None:
                raise ValueError
            found[step] = Station(advanced[0], before.length + step)
        return gap(found[step])

    with suppress(ValueError):  # the nearest so far will do
        root = brentq(gap_after, 0, reach, xtol=LANDING * reach, disp=False)
        if is_end and not abs(gap_after(root)) <= BREAK * max(abs(gap(before)), abs(gap(after))):
            raise _Stopped(
                f"the sides of `until` change order without meeting near {place(found[root].state)}, "
                "at a pole or a jump: write the condition with none"
            )
    return min((found[step] for step in found if step), key=lambda station: abs(gap(station)))


def _with_turns(first: Point, quantities: list[Expr]) -> Iterator[Station]:
    """With a station wherever one of these turns back, lest a step hide two passages through a value."""
    before = Station(first, 0.0)
    for after in _stations(first):
        turning = (
            q
            for q, x, y in zip(quantities, before.rates(quantities), after.rates(quantities), strict=True)
            if x * y < 0
        )
        turns = [_landing(before, after, lambda station: station.rates([q])[0]) for q in turning]  # noqa: B023
        for station in sorted(turns, key=lambda station: station.length):
            if before.length + SHORTEST_STEP < station.length < after.length - SHORTEST_STEP:
                yield (before := station)
        yield (before := after)


def _closes(stations: list[Station]) -> bool:
    first, (before, after) = stations[0], stations[-2:]
    here = (before.state.parameter - first.state.parameter) * (after.state.parameter - first.state.parameter) < 0
    if not here or after.point.tangent[-1] * first.point.tangent[-1] < 0:
        return False
    landed = _landing(before, after, lambda station: station.state.parameter - first.state.parameter).state
    return bool(
        np.linalg.norm((landed.moved_into(first.state.space).vector - first.state.vector) / first.point.units) < 0.01
    )


def _check_goes_on(stations: list[Station], largest: np.ndarray) -> None:
    first, state = stations[0].state, stations[-1].state
    problem, shares = state.space.problem, np.array(state.norms) / largest
    if shares.min() < VANISHED:
        raise _Stopped(f"it seems to meet {problem.names[int(shares.argmin())]} = 0 near {place(state)}")
    if is_past_plain_inverse(problem, state.heights[0]) or is_lost(state):
        raise _Stopped(f"its profile grows too tall or too narrow for the limits on size near {place(state)}")
    if state.norm > FARTHEST * first.norm or abs(state.parameter) > FARTHEST * (1 + abs(first.parameter)):
        raise _Stopped(f"it runs off towards infinity, and the search gives it up near {place(state)}")
    if _closes(stations):
        raise _Stopped(f"it seems to close up, and to come back to its start at {place(first)}")


def _clear_of_the_end(stations: list[Station], largest: np.ndarray) -> list[Station]:
    def is_large(state: State) -> bool:
        return bool(min(state.norms / largest) >= SMALL)

    reach = stations[-1].length - min(CLEARANCE, CLEAR_SHARE * stations[-1].length)
    count = max((i + 1 for i, x in enumerate(stations) if x.length <= reach and is_large(x.state)), default=1)
    last = stations[count - 1]
    if count < len(stations) and reach - last.length > CROSSING_STEP and reach < stations[count].length:
        found = _advanced(last.point, reach - last.length)
        if found is not None and is_large(found[0].state):
            return [*stations[:count], Station(found[0], reach)]
    return stations[:count]


def _holds_at(station: Station, condition: Expr) -> bool:
    return abs(approx_value(station.state, condition)) <= MET * abs(station.rates([condition])[0])


def _one_way(first: Point, progress: Progress) -> Trace:
    condition = ending(first.state.space.problem)
    stations, largest = [Station(first, 0.0)], np.array(first.state.norms)

    def gap(station: Station) -> float:
        return approx_value(station.state, condition)

    is_leaving = _holds_at(stations[0], condition)  # it is then met on the way back
    last = 0 if is_leaving else gap(stations[0])
    try:
        for station in _with_turns(first, [condition, of(varied(first.state.space.problem))]):
            if len(stations) % 10 == 0:
                progress("solve", f"tracing the branch, at {place(station.state)}")
            now = gap(station)
            if last * now <= 0 and last != 0:
                return Trace([*stations, _landing(stations[-1], station, gap, is_end=True)])
            is_leaving = is_leaving and abs(now) > abs(last)
            if is_leaving and len(stations) >= TURN_STEPS:
                raise _Stopped(f"it has not turned back by {place(station.state)}")
            stations.append(station)
            last, largest = now, np.maximum(largest, station.state.norms)
            _check_goes_on(stations, largest)
    except _Stopped as stop:
        return Trace(_clear_of_the_end(stations, largest), str(stop))
    raise AssertionError("the stations never run out")


def trace(start: State, progress: Progress) -> Trace:
    """It sets out the way that brings it nearer the end. For `until`, it tries the other way if that fails."""
    problem, state = start.space.problem, _resolved(start)
    assert problem.branch is not None
    try:
        first = point_at(state, np.append(np.zeros(len(state.defect)), 1))
    except np.linalg.LinAlgError:
        raise NotProved("the solution at `from` is not isolated: start the branch at another value") from None
    condition = ending(problem)
    ways = [first, replace(first, tangent=-first.tangent)]
    if approx_value(state, condition) * Station(first, 0).rates([condition])[0] > 0:
        ways.reverse()
    found = _one_way(ways[0], progress)
    if found.obstacle is not None and problem.branch.until is not None:
        progress("solve", "tracing the branch the other way")
        if (other := _one_way(ways[1], progress)).obstacle is None:
            return other
        found = replace(found, obstacle=f"{found.obstacle}; the other way, {other.obstacle}")
    if found.obstacle is not None and _holds_at(Station(first, 0), condition):
        raise BadInput(
            "the end of the branch is met at its start already, and the search finds no way back to it: "
            f"{found.obstacle}. Give an end that differs from the start",
            "branch",
        )
    return found
