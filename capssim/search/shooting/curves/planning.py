"""From a request to the plan of a branch: its trace, its planes, and the ends that all of its segments share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, log10
from typing import Any, TypeVar

import numpy as np

from ....inputs.request import Request
from ....kernel.errors import NotProved, Unsupported
from ....kernel.shooting.curves.arcs import ARC, followed, spans_of
from ....kernel.shooting.curves.family import Family
from ....kernel.shooting.equation.ode import Ode
from ....kernel.shooting.piece import Setting
from ....kernel.shooting.profile import Profile, Section, Settings
from ....kernel.stages import Progress
from ....kernel.statement.expression import real
from ....kernel.statement.problem import Number
from ...interface import Proof
from ...segments import Piece
from ..attempt import MOST_RATE
from ..end_sizes import with_weights
from ..floats import compiled
from ..refining import short
from .following import Follower
from .tracing import Station, Trace, plane_at, trace

DEFAULT_DELTA = Fraction(1, 10**8)
WIDEST_TUBE, TUBE_OVER_DELTA, SPARE_DIGITS = Fraction(1, 10**7), 10, 7
PIECE_LENGTH, OVERHANG, FOLD_CLEARANCE = 0.16, 0.004, 0.2  # the last is a share of a piece
FOLD_PIECE = 0.02  # on each side of a fold: a short piece has a sharper slope, and so a narrower window
LONGEST_PINNED, STEADY_RATE = 0.1, 0.3
PART_LENGTH = 6.0  # a branch that cannot reach its end is proved only so far
MOST_END_MOVES, WEIGHED_STATIONS = 8, 5


@dataclass(frozen=True)
class Ends:
    """The radii of the origin and the tail, and the weight of each component at each."""

    radii: tuple[Fraction, Fraction]
    weights: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class ArcPlan:
    """s is the length along the trace. Near an end that is a value of the constant, the planes fix that constant."""

    request: Request
    trace: Trace
    whole: Piece
    ends: Ends
    tube: Fraction
    delta: Fraction
    digits: float

    @property
    def obstacle(self) -> str | None:
        return self.trace.obstacle

    @cached_property
    def family(self) -> Family:
        return Family(self.request.problem, ARC)

    @property
    def ode(self) -> Ode:
        return followed(self.request.problem.radial, self.family.varied)

    @cached_property
    def _constants(self) -> Any:
        return _spline(self.trace.stations, lambda station: station.constants)

    @cached_property
    def _folds(self) -> list[float]:
        return _roots(_spline(self.trace.stations, lambda station: station.constants[-1]).derivative())

    @cached_property
    def _pins(self) -> list[tuple[Fraction, Fraction, Fraction]]:
        """For each such end: its s, its value, and the s up to which the constant changes steadily."""
        branch, pins = self.request.problem.branch, []
        start, end = Fraction(self.whole.start), Fraction(self.whole.end)
        for s, sign, number in ((start, 1, branch.start), (end, -1, None if self.obstacle else branch.end)):
            if (value := _rational(self.request, number)) is not None:
                lengths = sign * np.linspace(0, min(LONGEST_PINNED, float(end - start) / 3), 50)[1:] + float(s)
                rates = self._constants(lengths, 1)[:, -1] / self._constants(float(s), 1)[-1]
                reach = lengths[max(int(np.argmin([*(abs(rates - 1) < STEADY_RATE), False])) - 1, 0)]
                pins.append((s, value, s + Fraction(f"{reach - float(s):.2g}")))
        return pins

    def section(self, s: Number) -> Section:
        point, tangent = (self._constants(self.length_at(s), order) for order in (0, 1))
        for end, value, reach in self._pins:
            if min(end, reach) <= Fraction(s) <= max(end, reach):
                weight = Fraction(f"{1 / self._constants(float(reach), 1)[-1]:.3g}")
                return plane_at(len(point), value if s == end else Fraction(f"{point[-1]:.10g}"), weight)
        return self.trace.metric.plane(point, tangent)

    def nearest(self, length: float) -> Profile:
        return min(self.trace.stations, key=lambda station: abs(station.length - length)).profile

    def distance(self, constants: Sequence[Any], length: float) -> float:
        """From the trace at this length."""
        point = self._constants(length)
        return float(np.linalg.norm((np.array(constants, dtype=float) - point) * self.trace.metric.weights(point)))

    def length_at(self, s: Number) -> float:
        return float(s)

    def lengths(self, piece: Piece) -> tuple[float, float]:
        return float(piece.start), float(piece.end)

    def place(self, s: Number) -> str:
        return f"{self.family.varied} ≈ {self._constants(float(s))[-1]:.4g}"

    def is_needed(self, piece: Piece) -> bool:
        return True

    def cut(self, piece: Piece, parts: int, near: Sequence[float] = ()) -> list[Piece]:
        """Into about equal parts. A fold's window must lie inside a segment, and so must an end that is overshot."""
        start, end = self.lengths(piece)
        lengths, least = np.linspace(start, end, parts + 1)[1:-1], FOLD_CLEARANCE * (end - start) / parts
        for fold in self._folds:
            lengths = np.where(abs(lengths - fold) < least, fold + np.copysign(least, lengths - fold), lengths)
        first, last = self.lengths(self.whole)
        cuts = [
            round(Fraction(x), ceil(1 - log10(least)))
            for x in lengths
            if first + 2 * OVERHANG < x < last - 2 * OVERHANG
        ]
        inner = sorted({s for s in cuts if start < s < end}) or (
            [(Fraction(piece.start) + Fraction(piece.end)) / 2] * (parts > 1)
        )
        return [replace(piece, start=a, end=b) for a, b in pairwise([piece.start, *inner, piece.end])]

    def first_cut(self, piece: Piece) -> list[Piece]:
        start, end = Fraction(piece.start), Fraction(piece.end)  # exactly, since a saved segment may end at a stop
        stops = [piece.start, *(reach for *_, reach in self._pins if start < reach < end), piece.end]
        for stop in (round(Fraction(fold + side * FOLD_PIECE), 3) for fold in self._folds for side in (-1, 1)):
            is_clear = min(abs(float(other) - stop) for other in (*stops, *self._folds)) > FOLD_PIECE / 2
            stops += [stop] * (is_clear and start < stop < end)
        stops.sort(key=float)
        parts = (replace(piece, start=a, end=b) for a, b in pairwise(stops))
        return [own for part in parts for own in self.cut(part, ceil(np.diff(self.lengths(part))[0] / PIECE_LENGTH))]


_Plan = TypeVar("_Plan", bound=ArcPlan)


def _spline(stations: Sequence[Station], of: Callable[[Station], Any]) -> Any:
    from scipy.interpolate import CubicSpline

    return CubicSpline([station.length for station in stations], list(map(of, stations)))


def _roots(spline: Any) -> list[float]:
    return [float(x) for x in spline.roots(extrapolate=False) if np.isfinite(x)]


def _rational(request: Request, number: Number | None) -> Fraction | None:
    value = None if number is None else real(request.problem.number(number, "branch"))
    return value if isinstance(value, Fraction) else None


def _approx(request: Request, number: Number) -> float:
    return float(compiled(request.problem.number(number, "branch"), [])([]))


def _at_start(request: Request) -> Request:
    """The request for the first solution of the branch."""
    problem, (name, value) = request.problem, (request.problem.branch.vary, request.problem.branch.start)
    own_keys = {"heat": ("p",), "schrodinger": ("p", "omega"), "gross_pitaevskii": ("beta", "mass", "mu")}
    key, _, component = name.partition("_")
    if name in own_keys.get(problem.equation, ()) and not (name == "beta" and problem.g is not None):
        fixed: dict[str, Any] = {name: value}
    elif key in own_keys.get(problem.equation, ()) and component in problem.names:
        fixed = {key: (*(getattr(problem, key) or ()), (component, value))}
    else:
        fixed = {"parameters": _with_parameter(problem.parameters, name, value)}
    return replace(
        request,
        problem=replace(problem, branch=None, **fixed),
        delta=min(request.delta or DEFAULT_DELTA, DEFAULT_DELTA) / 10**4,
    )


def _with_parameter(parameters: tuple[Any, ...], name: str, value: Number) -> tuple[Any, ...]:
    """Before the first that may use it."""
    place = next((k for k, (_, own) in enumerate(parameters) if name in str(own).lower()), len(parameters))
    return (*parameters[:place], (name, value), *parameters[place:])


def _whole(request: Request, found: Trace) -> Piece:
    branch, stations = request.problem.branch, found.stations
    start = Fraction(0) if _rational(request, branch.start) is not None else -Fraction(str(OVERHANG))
    if found.obstacle is not None:
        return Piece(start, round(Fraction(min(stations[-2].length, PART_LENGTH)), 4))
    crossings = _roots(_spline(stations, lambda station: station.condition))
    end = next((x for x in crossings if x >= stations[-2].length), stations[-1].length)
    return Piece(start, round(Fraction(end + OVERHANG * (_rational(request, branch.end) is None)), 6))


def _shared_ends(ode: Ode, stations: Sequence[Station], settings: Settings, digits: float) -> Ends:
    """Segments can be joined only if their tubes are alike at both ends. The first station may be at a range's edge."""
    radii = min(own.profile.origin.radius for own in stations), max(own.profile.tail.radius for own in stations)
    chosen = {round(k) for k in np.linspace(1, len(stations) - 1, WEIGHED_STATIONS)}
    for _ in range(MOST_END_MOVES):
        found, side = [], 0
        try:
            for profile in (stations[k].profile for k in chosen):
                plane = plane_at(len(profile.constants), profile.constants[-1])
                follower = Follower(ode, profile, plane, digits, radii, marches=False)
                setting = Setting(ode, profile.constants, settings, spans_of(plane, plane))
                for side, end in enumerate((follower.origin, follower.tail)):  # noqa: B007
                    found.append([own.weight for own in with_weights(setting, end.series, end, MOST_RATE).remainders])
            return Ends(radii, tuple(tuple(np.min(found[side::2], axis=0).tolist()) for side in (0, 1)))
        except NotProved as error:
            radii, failure = (radii[0], short(radii[1] * Fraction(6, 5))) if side else (radii[0] / 2, radii[1]), error
    raise Unsupported(f"the remainder at an end has no bound that holds along the whole branch: {failure}")


def plan_branch(
    request: Request, prove: Callable[[Request, Progress], Proof], progress: Progress, kind: type[_Plan]
) -> _Plan:
    """Raises NotProved if the branch cannot even leave its start."""
    problem, family = request.problem, Family(request.problem, ARC)
    progress("solve", "finding the start of the branch")
    try:
        first = prove(_at_start(request), progress).certificate
    except NotProved as failure:
        raise type(failure)(f"at the start of the branch, {failure}") from None
    ode, branch, profile = followed(problem.radial, family.varied), problem.branch, first.approximation
    value = _rational(request, branch.start) or Fraction(_approx(request, branch.start))
    tube = min(WIDEST_TUBE, first.delta_max * TUBE_OVER_DELTA)
    delta = min(request.delta or DEFAULT_DELTA, tube / TUBE_OVER_DELTA)
    known = dict(zip(first.problem.radial.unknowns, profile.constants, strict=True)) | {family.varied: value}
    profile = replace(profile, constants=tuple(known[name] for name in ode.unknowns))
    height = max(abs(row[0]) for step in profile.steps for row in step.polynomials)
    digits = SPARE_DIGITS + log10(max(height, 1) / delta)
    follower = Follower(ode, profile, plane_at(len(known), value), digits, (profile.origin.radius, profile.tail.radius))
    follower.settle(digits)
    progress("solve", "tracing the branch")
    condition = family.condition_until(branch.until) if branch.until else family.condition_at(branch.end)
    reach = abs(_approx(request, branch.end) - float(value)) if branch.end is not None else abs(float(value)) or 1.0
    found = trace(follower, condition, reach, family.varied, progress)
    if len(found.stations) < 3 and found.obstacle:
        raise NotProved(f"the branch cannot leave its start: {found.obstacle}")
    whole = _whole(request, found)
    found.stations[:] = [
        own for k, own in enumerate(found.stations) if not k or found.stations[k - 1].length <= float(whole.end)
    ]
    ends = _shared_ends(ode, found.stations, Settings(follower.bits, tube), digits)
    return kind(request, found, whole, ends, tube, delta, digits)
