"""Ways to a first solution. Each gives batches of solutions, the likeliest first. docs/search.md."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from heapq import merge
from itertools import islice, takewhile

import numpy as np

from ....kernel.errors import NotProved
from ....kernel.statement.approximation import Mode
from ....kernel.statement.system import System
from ..galerkin.approx_evaluation import approx_number
from ..galerkin.expansions import Expansion
from ..galerkin.form_of_f import has_source, is_linear, is_odd_in
from ..galerkin.grids import Array
from ..galerkin.inverse_size import is_out_of_reach
from ..galerkin.iterate import State
from ..galerkin.jacobians import dense_matrix
from ..galerkin.newton import newton
from ..galerkin.resolution import ROUGH, resolve_roughly
from .amplitudes import one_mode_solutions, scaled
from .bifurcation import follow_branch
from .continuation import follow
from .homotopies import from_zero, frozen, pinned, released
from .relaxation import has_nodes, relaxed

Batches = Iterator[list[State]]

# How much is tried before the search gives up: more finds more, and refuses later.
SEEDS_TRIED = 4
MODELS_TRIED = 4
OVERSHOOT = 2  # a curve is followed to this multiple of the height guessed
AT_GUESS = 0.06  # or until a solution misses that height by this share at most
PATIENT_STEPS = 40  # of Newton's method, from a start that is no solution of anything
SETTLED = 10 * ROUGH  # a larger ‖R‖/‖Lu‖ at its end is an artefact of the grid
SOURCE_AMPLITUDES = (0, *(sign * 2.0**k for k in range(-1, 5) for sign in (1, -1)))
HELD_POWER = 8  # a high power holds the height: with the square, a focusing profile can collapse on the way
RETREAT = 0.3  # a condensate's branch is given up once it has come back to this share of its farthest interaction
FOLDED = 0.95  # it has folded, and not just lost its accuracy, if it comes back to this share
FIRST_LOBE = 0.05  # of the largest value: the first to pass it gives an eigenfunction its sign
RELAXING = "relaxing |u| to a stable solution"


def settle(state: State) -> State | None:
    solved = newton(state, steps=PATIENT_STEPS)
    solved = solved and resolve_roughly(solved)
    return solved if solved and solved.error <= SETTLED * solved.norm else None


def lowest_modes(own: Expansion, levels: int) -> list[Mode]:
    modes = [Mode(*harmonic, m) for harmonic, count in own.subspace.basis(levels).items() for m in range(count)]
    return sorted(modes, key=lambda mode: (own.subspace.eigenvalue(mode.l, mode.m), mode.m))


class Strategies:
    """`origin` is u = 0 in a small space, with the wanted system and its starting constants. `heights` are guessed.

    `say` hears each way as it is taken.
    """

    def __init__(
        self, origin: State, heights: Mapping[str, float], say: Callable[[str], None] = lambda _: None
    ) -> None:
        self.origin, self.heights, self.say = origin, heights, say
        self.system, self.space, self.problem = origin.system, origin.space, origin.space.problem
        self.height = max(map(abs, heights.values()), default=None)
        self.lost_height: float | None = None  # sup|f′(u)| where a branch that was still on its way grew out of reach

    @cached_property
    def frozen(self) -> System:
        return frozen(self.origin)

    @cached_property
    def shapes(self) -> State:
        """In each component the lowest eigenfunction of L with the zeros asked for, of height 1."""
        expansions, zeros = self.space.expansions.items(), self.problem.zeros or 0
        parts = {name: own.eigenfunction(Mode(*own.harmonics[0], zeros)) for name, own in expansions}
        shapes = replace(self.origin, c=self.space.joined(parts))
        return scaled(shapes, 1 / np.abs(shapes.peaks))

    def miss(self, state: State) -> float:
        """The largest relative distance of a component's height from its guess."""
        ratios = {
            name: peak / self.heights[name]
            for name, peak in zip(self.problem.names, state.peaks, strict=True)
            if name in self.heights
        }
        return max(abs((abs(ratio) if name in self._signless else ratio) - 1) for name, ratio in ratios.items())

    @cached_property
    def _signless(self) -> set[str]:
        names = set(self.problem.names)
        return names if is_odd_in(self.system, names) else {name for name in names if is_odd_in(self.system, {name})}

    def _passages(self, path: Iterable[State], goal: float = 1.0) -> list[State]:
        """The first; or if a height is guessed, all until one has it or the profile is well past it."""
        found: list[State] = []
        for state in path:
            found += [state] * (state.parameter == goal)
            if found and self.height is None:
                break
            if found and (
                self.miss(found[-1]) < AT_GUESS or max(map(abs, state.peaks)) > OVERSHOOT * (self.height or 0)
            ):
                break
        return found

    def _release(self, state: State, offsets: Array, constants: Array) -> list[State]:
        """From a solution with frozen constants and these offsets, to the system itself."""
        start = State(self.system, state.space, state.c, constants)
        if not (offsets.any() or self.system.constraints):
            return [start]
        for backwards in (False, True):
            found = next((s for s in follow(released(start, offsets), backwards=backwards) if s.parameter == 1), None)
            if found is not None:
                return [replace(found, system=self.system, parameter=0.0)]
        return []

    def _constrained(self, solutions: Iterable[State]) -> list[State]:
        offsets = np.zeros(len(self.problem.names))
        return [end for state in solutions for end in self._release(state, offsets, self.origin.constants)]

    def _seeds(self, name: str) -> Iterator[Array]:
        """Eigenfunctions of the linear part in one component, from which a branch can reach the problem."""
        space, own, problem = self.space, self.space.expansions[name], self.problem
        if self.system.is_ordinary:
            matrix = dense_matrix(State(self.frozen, space, 0 * self.origin.c))[space.slices[name], space.slices[name]]
            values, vectors = np.linalg.eig(matrix)
            for index in np.argsort(values.real)[problem.zeros or 0 :][: 1 if own.subspace.is_single else SEEDS_TRIED]:
                profile = own.values(vector := vectors[:, index].real).ravel()
                yield vector * np.sign(next(x for x in profile if abs(x) > FIRST_LOBE * np.abs(profile).max()))
            return
        modes = lowest_modes(own, space.n)
        if problem.is_plain and all(term.coefficient > 0 for term in problem.right_side.varying):
            # Such a branch only lowers the eigenvalue.
            modes = [mode for mode in modes if own.subspace.eigenvalue(mode.l, mode.m) > problem.right_side.shift]
        yield from map(own.eigenfunction, modes[:SEEDS_TRIED])

    def along_branches(self, seeds: Iterable[Array]) -> list[State]:
        """They advance together, in norm, so that the smallest solution comes first."""

        def path(seed: Array) -> Iterator[State]:
            nearest = np.inf
            for state in follow_branch(self.frozen, self.space, seed):
                if abs(state.parameter) < nearest and is_out_of_reach(state):
                    self.lost_height = state.heights[0]
                nearest = min(nearest, abs(state.parameter))
                yield state

        paths = merge(*map(path, seeds), key=lambda state: state.norm)
        return self._constrained(self._passages(paths, 0.0))

    def from_bifurcations(self) -> Batches:
        if has_source(self.frozen) or is_linear(self.frozen) or self.system.leaks:
            return
        signs = (1,) if is_odd_in(self.frozen, set(self.problem.names)) else (1, -1)
        for name in self.problem.names:
            for number, seed in enumerate(self._seeds(name), 1):
                self.say(f"following the branch from u = 0, along mode {number} of {name}")
                yield (found := self.along_branches(self.space.joined({name: sign * seed}) for sign in signs))
                if self.problem.zeros == 0 and found and all(map(has_nodes, found)):
                    self.say(RELAXING)
                    yield relaxed(found[0])
                if self.lost_height is not None:  # a higher seed is taller still
                    break

    def _from_multiples(self) -> list[State]:
        """Newton's method alone, from multiples of the lowest mode."""
        self.say("Newton's method from multiples of the lowest mode")
        lowest = {name: own.eigenfunction(Mode(*own.harmonics[0], 0)) for name, own in self.space.expansions.items()}
        starts = (a * self.space.joined(lowest) for a in (*SOURCE_AMPLITUDES, *self.heights.values()))
        solved = [state for c in starts if (state := newton(State(self.frozen, self.space, c), steps=PATIENT_STEPS))]
        distinct = {f"{state.peaks[0]:.4g}": state for state in solved}.values()
        return [state for state in map(settle, distinct) if state]

    def from_source(self) -> Batches:
        """A source leaves no branch through u = 0, but there is a curve from there as the source is turned on."""
        if not has_source(self.frozen) or self.system.leaks:
            return
        is_cheap = self.system.is_ordinary
        self.say("turning the source on")
        found = self._passages(follow(from_zero(self.frozen, self.space, whole=False)))
        yield self._constrained(found + (self._from_multiples() if is_cheap else []))
        self.say("turning all of f on")
        yield self._constrained(self._passages(follow(from_zero(self.frozen, self.space, whole=True))))
        yield self._constrained([] if is_cheap else self._from_multiples())

    def from_shapes(self, start: State) -> Batches:
        """Solve with each component's size held, and then let go. Newton's method alone is the last resort."""
        self.say(f"from a profile held at the height {', '.join(f'{peak:.3g}' for peak in start.peaks)}")
        held = next((state for state in pinned(start, HELD_POWER) if state.parameter == 1), None)
        yield [] if held is None else self._release(held, held.constants, start.constants)
        yield [state] if (state := settle(start)) else []

    def from_heights(self) -> Batches:
        if self.heights.keys() == set(self.problem.names):
            yield from self.from_shapes(scaled(self.shapes, np.array([self.heights[j] for j in self.problem.names])))

    def from_model(self) -> Batches:
        for given in (self.heights, {}) if 0 < len(self.heights) < len(self.problem.names) else ({},):
            for start in islice(one_mode_solutions(self.shapes, given), MODELS_TRIED):
                yield from self.from_shapes(start)

    def from_no_interaction(self) -> Batches:
        """The state of a condensate with fixed masses that is joined to g = 0."""
        self.say("turning the interaction on")
        masses, constraints = -self.origin.defect[self.space.size :], self.system.constraints
        own_masses = [self.shapes.quantities(g.only(lambda term: not term.is_constant)) for g in constraints]
        start = scaled(self.shapes, np.sqrt(masses / own_masses))
        shares, heights = [0.0], [max(map(abs, start.peaks))]

        def path() -> Iterator[State]:
            for state in pinned(start, 2):
                shares.append(state.parameter)
                heights.append(max(map(abs, state.peaks)))
                if max(shares) < 1 and state.parameter < RETREAT * max(shares):
                    return
                yield state

        states, is_ground_state = path(), self.system.is_ordinary and not self.problem.zeros
        found = self._passages(takewhile(lambda state: not (is_ground_state and has_nodes(state)), states))
        if not found and is_ground_state and shares[-1] >= FOLDED * max(shares):
            self.say(RELAXING)
            yield relaxed(start)
            found = self._passages(states)
        if not found and max(shares) > 0:
            raise NotProved(self._collapse(max(shares), shares[-1] < FOLDED * max(shares), heights[-1] > heights[0]))
        unit = approx_number(self.problem.reading.units.energy)  # an offset adds this multiple of itself to μ
        ends = (State(self.system, s.space, s.c, start.constants + unit * s.constants) for s in found)
        yield [state for state in map(newton, ends) if state]

    def _collapse(self, share: float, folds: bool, shrinks: bool) -> str:
        if self.problem.g is None:
            beta = approx_number(
                self.problem.constants["beta"], {s: approx_number(x) for s, x in self.problem.starts.items()}
            )
            origin, where, goal = "beta = 0", f"beta ≈ {share * beta:.3g}", f"beta = {beta:g}"
        else:
            origin, where, goal = "g = 0", f"{share:.3g} times this g", "it"
        fate = "folds back" if folds else "grows too tall for the method"
        return (
            f"the search finds that the branch of states from {origin} {fate} at {where}, before it reaches {goal}"
            f"{'. An attractive condensate collapses near such a point' * (folds or shrinks)}: weaken the interaction, "
            "or lower the mass"
        )

    def batches(self) -> Batches:
        system, is_scalar = self.system, len(self.problem.names) == 1
        if len(self.problem.reading.potentials) == len(self.problem.names) == len(system.constraints):
            yield from self.from_no_interaction()
        guess_first = bool(system.constraints) or not is_scalar
        yield from self.from_heights() if guess_first else ()
        yield from self.from_source()
        yield from self.from_bifurcations() if is_scalar else ()
        yield from () if guess_first else self.from_heights()
        yield from self.from_model() if self.lost_height is None or not is_scalar else ()
        yield from () if is_scalar else self.from_bifurcations()
