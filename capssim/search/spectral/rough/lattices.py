"""A complex state with vortices where they are asked for: descend on the energy, then Newton. docs/search.md."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ....kernel.errors import NotProved
from ....kernel.statement.subspaces import Lattice
from ..galerkin.grids import Array
from ..galerkin.iterate import State
from ..galerkin.lattice_class import complex_values, stretches
from ..galerkin.newton import newton
from ..galerkin.resolution import ROUGH, resolve_roughly
from ..galerkin.trial_space import Space

FIRST_N, LEVELS_PER_VORTEX, MOST_N, FIRST_SCALE = 22, 1, 50, Fraction(5, 4)
WIDTHS = 2 ** (
    np.arange(-2, 11) / 4
)  # of the cloud that the descent starts from; that with the least residual is taken
CORE = 0.5  # the radius of a vortex in it
# Newton's method is tried after each run of the descent. An early try may keep a saddle that a long run would leave.
RUNS, MOMENTUM = (40, 160, 600), 0.9
NEWTON_STEPS, SETTLED = 15, 10 * ROUGH
PIXELS = 80  # along each axis of the grid on which vortices are looked for
# Of the largest |ψ|, at the same distance from the axis or beyond. Every such state has vortices in its faint tail.
BRIGHT, FAINT = 0.4, 0.02
NEAR, NEAR_SHARE = 0.75, 0.35  # a vortex is the one asked for within this distance, or this share of its radius


def _cloud(origin: State, cores: Array, width: float) -> Array:
    space = origin.space
    first, second = stretches(space)
    y = space.t[:, None] * (space.sphere.frames["r"][0] + 1j * space.sphere.frames["r"][1])
    values = np.exp(-(np.abs(y / width) ** 4) / 2) + 0j
    for core in first * cores.real + 1j * second * cores.imag:
        values *= (y - core) / np.hypot(np.abs(y - core), CORE)
    return space.project([values.real, values.imag])


def _balanced(origin: State, c: Array) -> State:
    """With the mass that is asked for, and the μ that fits best. A state with a given μ is left as it is."""
    if not origin.space.problem.reading.potentials:
        return replace(origin, c=c)
    wanted, mass = -origin.defect[origin.space.size], origin.system.constraints[0].only(lambda t: not t.is_constant)
    state = replace(origin, c=c * np.sqrt(wanted / replace(origin, c=c).quantities(mass)))
    weighted = state.values * state.space.weights
    mu = np.sum(state.residual * weighted) / np.sum(state.by_constant(state.system.constants[0]) * weighted)
    return replace(state, constants=state.constants + np.eye(len(state.constants))[0] * mu)


def _descent(origin: State, cores: Array) -> Iterator[State]:
    """With momentum, which restarts wherever it leads uphill."""
    space = origin.space
    assert space.operator is not None
    starts = (_balanced(origin, _cloud(origin, cores, width)) for width in WIDTHS)
    state = min(starts, key=lambda start: np.nan_to_num(start.error / space.length(start.values), nan=np.inf))
    velocity = np.zeros(space.size)
    for steps in RUNS:
        solve = space.operator.solver(state.heights[0])
        for _ in range(steps):
            slope = space.project(state.residual)
            velocity = MOMENTUM * velocity * (velocity @ slope < 0) - solve(slope)
            state = _balanced(origin, state.c + velocity)
        yield state


def polished(at: Callable[[complex], complex], point: complex, step: float, rounds: int = 8) -> complex:
    """A zero of a function of the plane, by Newton's method with differences."""
    for _ in range(rounds):
        value = at(point)
        along, across = ((at(point + step * unit) - value) / step for unit in (1, 1j))
        if not (determinant := (along.conjugate() * across).imag):
            break
        point -= ((value.conjugate() * across).imag + 1j * (along.conjugate() * value).imag) / determinant
    return point


class Vortices:
    """The zeros of a complex state that are not lost in its tail, with their winding numbers."""

    def __init__(self, state: State) -> None:
        self.state, self.stretches = state, stretches(state.space)
        sizes = np.hypot(*state.values).max(axis=1)
        self.envelope = np.maximum.accumulate(sizes[::-1])[::-1] / sizes.max()
        reach = state.space.t[self.envelope > FAINT].max() / self.stretches
        first, second = (np.linspace(-x, x, PIXELS) for x in reach)  # an even count keeps the axes off the nodes
        values = complex_values(state, grid := first[:, None] + 1j * second)
        corners = values[:-1, :-1], values[1:, :-1], values[1:, 1:], values[:-1, 1:]
        turns = np.rint(sum(np.angle(corners[i] * corners[i - 1].conj()) for i in range(4)) / (2 * np.pi))
        centres = (grid[:-1, :-1] + grid[1:, 1:]) / 2
        is_seen = (turns != 0) & (self.brightness(centres) > FAINT)
        self.points, self.windings = centres[is_seen], turns[is_seen]

    def brightness(self, points: Array) -> Array:
        radii = np.hypot(self.stretches[0] * points.real, self.stretches[1] * points.imag)
        return np.asarray(np.interp(radii, self.state.space.t, self.envelope, right=0))

    def matching(self, wanted: Array) -> Array | None:
        """One for each that is wanted, if the cloud has no other."""
        from scipy.optimize import linear_sum_assignment

        distances = np.abs(wanted[:, None] - self.points) / np.maximum(NEAR, NEAR_SHARE * np.abs(wanted))[:, None]
        costs = np.where((self.windings == 1) & (distances <= 1), distances, len(wanted) + 1)
        rows, columns = linear_sum_assignment(costs)
        others = np.delete(self.brightness(self.points), columns)
        fits = len(rows) == len(wanted) and (costs[rows, columns] <= 1).all() and not (others > BRIGHT).any()
        return self.points[columns] if fits else None

    def refusal(self, wanted: Array) -> NotProved:
        if (faint := self.brightness(wanted) <= FAINT).any():
            return NotProved(
                f"the vortex at {_point(wanted[faint][0])} lies outside the cloud: in the state that the search found, "
                f"|ψ| there is below {FAINT:.0%} of its largest value. Move it inwards, or raise beta or the rotation"
            )
        bright = self.brightness(self.points) > BRIGHT
        places = [
            _point(point) + f" of winding {winding:.0f}" * bool(winding != 1)
            for point, winding in zip(self.points[bright], self.windings[bright], strict=True)
        ]
        found = f"{len(places)} in its cloud, near {', '.join(places[:12])}{', …' * (len(places) > 12)}"
        return NotProved(
            f"the start converges to a state with other vortices than the {len(wanted)} asked for: the search finds "
            f"{found if places else 'none in its cloud'}. Change `vortices`, or the rotation"
        )


def _point(point: complex) -> str:
    return f"({round(point.real, 1) + 0:g}, {round(point.imag, 1) + 0:g})"


def as_complex(points: Sequence[tuple[Fraction, Fraction]]) -> Array:
    return np.array([complex(x, y) for x, y in points], dtype=complex)


def located(state: State, wanted: Array) -> Array:
    """About where the state has these vortices. Raises NotProved if it has others."""
    vortices = Vortices(state)
    if (found := vortices.matching(wanted)) is None:
        raise vortices.refusal(wanted)
    return found


def lattice_solution(origin: State, lattice: Lattice, wanted: Array, say: Callable[[str], None]) -> State:
    """`origin` is ψ = 0, with the starting constants. With no vortices wanted, the class's winding starts at 0."""
    space = Space(origin.space.problem, min(FIRST_N + LEVELS_PER_VORTEX * len(wanted), MOST_N), FIRST_SCALE)
    origin, failures = replace(origin, space=space, c=np.zeros(space.size)), list[NotProved]()
    say("descending on the energy")
    for start in _descent(origin, wanted if len(wanted) else np.zeros(lattice.winding)):
        state = newton(start, steps=NEWTON_STEPS)
        state = state and resolve_roughly(state)
        if state and state.norm > ROUGH * start.norm and state.error <= SETTLED * state.norm:
            if not len(wanted) or (vortices := Vortices(state)).matching(wanted) is not None:
                return state
            failures.append(vortices.refusal(wanted))
    if failures:
        raise failures[-1]
    raise NotProved(
        "Newton's method does not converge from the end of the descent on the energy. There may be no such state, or "
        "it may not be isolated in its class: change `vortices`, or the rotation"
    )
