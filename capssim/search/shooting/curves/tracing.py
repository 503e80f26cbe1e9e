"""Follows a branch from its start to its end, or to whatever stops it, by steps from one plane to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ....kernel.errors import BadInput, NotProved
from ....kernel.shooting.profile import Profile, Section
from ....kernel.stages import Progress
from ....kernel.statement.expression import Expr
from .following import Follower

DIGITS = 8  # of a station, which is only a start for Newton's method
FIRST_STEP, LONGEST_STEP, SHORTEST_STEP = 0.01, 0.1, 1e-6
MOST_TURN = 0.25  # of the tangent in one step, in radians
MOST_STATIONS, LONGEST_CURVE = 600, 30.0
VARIED_SHARE = 0.2  # of its change, that counts in a length; so the planes hardly turn at a fold


@dataclass(frozen=True)
class Metric:
    """Lengths are relative changes of the constants. The sizes of tails follow from the others, and do not count."""

    shares: np.ndarray
    floors: np.ndarray

    def weights(self, constants: np.ndarray) -> np.ndarray:
        return self.shares / np.hypot(constants, self.floors)

    def plane(self, point: np.ndarray, tangent: np.ndarray) -> Section:
        """Through the point and across the tangent, in short decimals. Its level rises by 1 along the tangent."""
        normal = tangent * self.weights(point) ** 2
        exact = [Fraction(f"{x:.3g}") for x in normal / (normal @ tangent)]
        return (*exact, round(Fraction(float(np.array(exact, dtype=float) @ point)), 9))


def plane_at(count: int, value: Fraction, weight: Fraction = Fraction(1)) -> Section:
    """Where the last of so many constants has this value."""
    return (*[Fraction(0)] * (count - 1), weight, weight * value)


@dataclass(frozen=True)
class Station:
    length: float
    profile: Profile
    condition: float  # the left side less the right, of the equation that ends the branch

    @property
    def constants(self) -> np.ndarray:
        return np.array(self.profile.constants, dtype=float)


@dataclass
class Trace:
    """With no obstacle, the end lies between the last two stations."""

    metric: Metric
    stations: list[Station] = field(default_factory=list)
    obstacle: str | None = None


def _metric(follower: Follower, moved: Follower) -> Metric:
    start, change = (np.array(own.constants, dtype=float) for own in (follower, moved))
    change -= start
    shares = np.array([float(k not in follower.system.amplitudes) for k in range(len(start))])
    floors = np.maximum(abs(start) / 5, abs(start[:-1] * shares[:-1]).max(initial=0) / 50) + 1e-300
    others = np.linalg.norm((change * Metric(shares, floors).weights(start))[:-1])
    size = max(abs(start[-1]), 1.0)
    floors[-1] = max(abs(start[-1]) / 5, min(abs(change[-1]) / (others + 1e-300), size))
    shares[-1] = VARIED_SHARE if others * size > abs(change[-1]) / 10 else 1
    return Metric(shares, floors)


def _first_move(follower: Follower, condition: Expr, reach: float) -> Follower:
    """A small change of the constant, in the direction in which the end comes nearer."""
    here, value, failure = follower.value(condition), follower.constants[-1], NotProved()
    if abs(here) < 1e-9:
        raise BadInput("the condition that ends the branch holds at its start", "branch")
    for size in (1e-3, 1e-5, 1e-7):
        try:
            for sign in (1, -1):
                moved = follower.moved_to(
                    plane_at(len(follower.constants), value + Fraction(f"{sign * size * reach:.1e}"))
                )
                moved.settle(DIGITS)
                if sign < 0 or (moved.value(condition) - here) * here <= 0:
                    return moved
        except NotProved as error:
            failure = error
    raise NotProved(f"the branch cannot leave its start: {failure}")


def trace(follower: Follower, condition: Expr, reach: float, name: str, progress: Progress) -> Trace:
    """`reach` is about the range of the constant that varies, whose `name` is for messages."""
    first, follower = follower, _first_move(follower, condition, reach)
    found = Trace(_metric(first, follower), [Station(0.0, first.profile(), first.value(condition))])

    def chord(constants: np.ndarray) -> tuple[np.ndarray, float]:
        before = found.stations[-1].constants
        length = float(np.linalg.norm((constants - before) * found.metric.weights((constants + before) / 2)))
        return (constants - before) / length, length

    step, tangent = FIRST_STEP, np.zeros(0)
    while True:
        point = np.array(follower.constants, dtype=float)
        tangent, length = chord(point)
        found.stations.append(
            Station(found.stations[-1].length + length, follower.profile(), follower.value(condition))
        )
        place = f"{name} ≈ {point[-1]:.6g}"
        if found.stations[-2].condition * found.stations[-1].condition <= 0:
            return found
        if len(found.stations) >= MOST_STATIONS or found.stations[-1].length > LONGEST_CURVE:
            found.obstacle = f"it was followed for {len(found.stations)} steps, up to {place}, without meeting its end"
            return found
        if len(found.stations) % 10 == 0:
            progress("solve", f"tracing the branch, at {place}")
        try:
            follower, step = _next(follower, found.metric, point, tangent, step, chord)
        except NotProved as failure:
            found.obstacle = f"it cannot be followed past {place}: {failure}"
            return found


def _next(
    follower: Follower,
    metric: Metric,
    point: np.ndarray,
    tangent: np.ndarray,
    step: float,
    chord: Callable[[np.ndarray], tuple[np.ndarray, float]],
) -> tuple[Follower, float]:
    """The next station, and the length of the step after it."""
    failure: NotProved = NotProved("it turns too sharply")
    while step >= SHORTEST_STEP:
        moved = follower.moved_to(metric.plane(point + step * tangent, tangent))
        try:
            count = moved.settle(DIGITS)
        except NotProved as error:
            failure = error
        else:
            turn = np.linalg.norm((chord(np.array(moved.constants, dtype=float))[0] - tangent) * metric.weights(point))
            if turn < MOST_TURN:
                return moved, min(step * (1.6 if turn < MOST_TURN / 2 and count < 7 else 1), LONGEST_STEP)
        step /= 2
    raise failure
