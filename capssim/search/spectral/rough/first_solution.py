"""A first, rough solution from the problem alone, or from the user's guess. docs/search.md."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from ....inputs.request import Guess
from ....inputs.sketches import Sketch
from ....kernel.errors import BadInput
from ....kernel.spectral.problem import Problem
from ....kernel.stages import Progress, silent
from ....kernel.statement.approximation import Approximation, Mode
from ....kernel.statement.subspaces import Symmetry
from ....kernel.statement.system import constant
from ..galerkin.approx_evaluation import approx_number
from ..galerkin.effort import Effort, OutOfEffort, charged_to
from ..galerkin.form_of_f import has_source, is_odd_in
from ..galerkin.iterate import State, state_in
from ..galerkin.resolution import most_levels, plain_scale, rough_budget, scale_for
from ..galerkin.trial_space import Space
from .amplitudes import scaled
from .failures import gave_up, nothing_found
from .homotopies import with_values
from .lattices import as_complex, lattice_solution
from .relaxation import with_wells_filled
from .sketched import fitted, projected
from .strategies import Batches, Strategies, lowest_modes, settle

MOST_EFFORT = 10**9  # more finds more, and refuses later
# The first space: a smaller one is quicker, and has to grow sooner.
FIRST_SCALE = Fraction(3, 2)
FIRST_N, LEVELS_PER_ZERO = 24, 6
FIRST_HARMONICS_N, FIRST_ORDER = {2: 14, 3: 10}, 700
GUESS_N, GUESS_LEVELS_PER_SCALE, LEAST_GUESS_SCALE = 60, 6, Fraction(2)  # the space that takes in coefficients
GUESS_LEVELS = 8  # among whose eigenfunctions a rough guess finds its largest
NEAR_GUESS = 0.25  # a height that misses the guess by a larger share lets the search go on for a nearer one
ABSENT = 1e-10  # a component below this share of the whole is 0
COLLAPSED = 1e-8  # Newton's method has gone to u = 0 if it ends below this share of the guess
AT_ZERO = 1e-6  # a value at 0, or a coefficient, below this share does not decide the sign


def first_space(problem: Problem) -> Space:
    if problem.system.is_ordinary:
        return Space(problem, FIRST_N + LEVELS_PER_ZERO * (problem.zeros or 0), FIRST_SCALE)
    return Space(
        problem, most_levels(problem, FIRST_ORDER * len(problem.names), FIRST_HARMONICS_N[problem.d]), FIRST_SCALE
    )


def _origin(problem: Problem) -> State:
    """u = 0, with the starting constants. The parameter of a branch is written out, at its start."""
    system, space = problem.system, first_space(problem)
    if system.parameter is not None:
        system = with_values(system, {constant(system.parameter): problem.starts[constant(system.parameter)]})
    constants = [approx_number(problem.starts.get(symbol, Fraction(0))) for symbol in system.constants]
    return State(system, space, np.zeros(space.size), np.array(constants))


def state_of(problem: Problem, approximation: Approximation) -> State:
    """ū in float64, cut to the sizes at which its scale could be tuned."""
    own_n = max(component.degree for component in approximation.components) // 2
    n = max(min(own_n, rough_budget(problem)), first_space(problem).n)
    space = Space(problem, n, scale_for(min(n, own_n), own_n, plain_scale(approximation)))
    return state_in(space, approximation)


def _by_component(problem: Problem, guess: Guess | Mapping[str, Guess] | None) -> dict[str, Guess]:
    if guess is None or isinstance(guess, Mapping):
        return dict(guess or {})
    if isinstance(guess, Approximation) and guess.further:
        return dict(zip(problem.names, guess.components, strict=True))
    return dict.fromkeys(problem.names, guess)


def _in_a_space(first: Space, guesses: Mapping[str, Approximation | Sketch]) -> tuple[Space, np.ndarray]:
    problem = first.problem
    tables = {name: guess for name, guess in guesses.items() if isinstance(guess, Approximation)}
    sketches = {name: guess for name, guess in guesses.items() if isinstance(guess, Sketch)}
    if not tables:
        return fitted(first, max(GUESS_N * problem.system.is_ordinary, first.n), sketches)
    longest = max(tables.values(), key=lambda guess: guess.degree)
    own_n, own_scale = longest.degree // 2, plain_scale(longest)
    most = min(max(GUESS_N, int(GUESS_LEVELS_PER_SCALE * own_scale)), rough_budget(problem) * 2 // 3)
    n = max(min(own_n, most), first.n)
    space = Space(problem, n, max(scale_for(min(n, own_n), own_n, own_scale), LEAST_GUESS_SCALE))
    return space, space.adopt(tables) + projected(space, sketches)


def _starting_constants(ways: Strategies, guess: object) -> np.ndarray:
    """Those that the guess brings with it, or else the problem's own."""
    own = ways.origin.constants
    if isinstance(guess, Sketch):
        given = [guess.constant(symbol.name) for symbol in ways.system.constants]
        return np.array([start if x is None else x for x, start in zip(given, own, strict=True)])
    constants = guess.constants if isinstance(guess, Approximation) else ()
    return np.array([*map(float, constants), *own[len(constants) :]])


def _from_functions(ways: Strategies, guesses: Mapping[str, Approximation | Sketch], constants: np.ndarray) -> Batches:
    """Newton's method from the guess. If that is too rough, a search from its largest eigenfunctions."""
    problem, first = ways.problem, ways.space
    space, c = _in_a_space(first, guesses)
    others = [0 if name in guesses else ways.heights.get(name, 1) for name in problem.names]
    start = State(ways.system, space, c + scaled(ways.shapes, np.array(others)).moved_into(space).c, constants)
    ways.say("from the guess")
    state = settle(start)
    yield [state] if state and state.norm > COLLAPSED * start.norm else []
    if not all(0 < norm < np.inf for norm in start.norms):
        return
    parts = {}
    for own, part in first.split(start.moved_into(first).c):
        seed = max(map(own.eigenfunction, lowest_modes(own, GUESS_LEVELS)), key=lambda seed: abs(seed @ part))  # noqa: B023
        parts[own.name] = seed * (seed @ part)
    if len(parts) == 1 and not (has_source(ways.frozen) or ways.system.constraints):
        ways.say("following the branch from u = 0, along the largest mode of the guess")
        yield ways.along_branches([first.joined(parts) / np.linalg.norm(first.joined(parts))])
    yield from ways.from_shapes(replace(start, space=first, c=first.joined(parts)))


def _from_smaller_classes(ways: Strategies, guesses: dict[str, Guess], progress: Progress) -> Batches:
    problem = ways.problem
    first, *further = (g if isinstance(g := guesses.get(j), Symmetry) else own for j, own in problem.symmetries.items())
    smaller = replace(problem, symmetry=first, further_symmetries=tuple(further), zeros=None)
    inner = rough_solution(smaller, {name: g for name, g in guesses.items() if not isinstance(g, Symmetry)}, progress)
    for name, own in inner.space.expansions.items():
        if any(h.k not in problem.classes[name].orders(h.l) for h in own.harmonics):
            raise BadInput("guess: that symmetry class is not contained in the problem's", "guess")
    ways.say("from the solution in the smaller class")
    lowest = max(subspace.lowest_degree for subspace in smaller.classes.values())
    n = min(inner.space.n + lowest // 2 + 1, rough_budget(problem))
    moved = inner.moved_into(Space(problem, n, inner.space.scale))
    constants = np.array([inner.numbers.get(symbol, 0.0) for symbol in ways.system.constants])
    yield [state] if (state := settle(State(ways.system, moved.space, moved.c, constants))) else []


def _sign(state: State, name: str) -> float:
    """That of a component at 0, or else of its coefficient on the lowest mode."""
    own, c = state.space.expansions[name], state.c[state.space.slices[name]]
    factors = own.radial(c, own.table)
    if own.harmonics[0].l == 0 and abs(factors[0, 0]) >= AT_ZERO * np.abs(factors).max():
        return float(np.sign(factors[0, 0]))
    products = (c @ own.eigenfunction(Mode(*harmonic, m)) for harmonic in own.harmonics for m in range(2))
    return float(np.sign(next((x for x in products if abs(x) > AT_ZERO * np.linalg.norm(c)), 1)))


def _with_conventional_signs(state: State) -> State:
    """Positive, wherever a change of sign gives another solution."""
    names = state.space.problem.names
    for group in [names, *([name] for name in names if len(names) > 1)]:
        if is_odd_in(state.system, set(group)):
            state = scaled(state, np.array([_sign(state, group[0]) if name in group else 1 for name in names]))
    return state


def _choose(ways: Strategies, batches: Batches, effort: Effort) -> State:
    problem, found, fitting = ways.problem, list[State](), list[State]()
    try:
        with charged_to(effort):
            for batch in batches:
                found += [state for state in batch if 0 < state.norm < np.inf]
                fitting = [s for s in found if problem.zeros in (None, s.zeros) and min(s.norms) > ABSENT * s.norm]
                if fitting and (problem.is_plain or not ways.heights or min(map(ways.miss, fitting)) < NEAR_GUESS):
                    break
    except OutOfEffort:
        if not fitting:
            raise gave_up(effort, ways.lost_height) from None
    if not fitting:
        raise nothing_found(problem, found, ways.lost_height)
    return min(fitting, key=ways.miss if ways.heights else lambda state: state.norm)


def rough_solution(
    problem: Problem,
    guess: Guess | Mapping[str, Guess] | None,
    progress: Progress = silent,
    vortices: Sequence[tuple[Fraction, Fraction]] = (),
) -> State:
    """The smallest solution of `problem.system` that the search finds, or the one nearest the guess.

    No component is 0. The parameter of a branch is at its start.
    """
    guesses = _by_component(problem, guess)
    heights = {name: float(g) for name, g in guesses.items() if isinstance(g, Fraction)}
    shapes = {name: g for name, g in guesses.items() if isinstance(g, Approximation | Sketch)}
    effort = Effort(MOST_EFFORT, partial(progress, "solve"))
    if (lattice := problem.symmetry.lattice) and not any(isinstance(g, Approximation) for g in shapes.values()):
        if guesses:
            raise BadInput("a complex state starts from `vortices`, or from coefficients", "guess")
        return lattice_solution(_origin(problem), lattice, as_complex(vortices), effort.turn_to)
    ways = Strategies(_origin(problem), heights, effort.turn_to)
    if any(isinstance(g, Symmetry) for g in guesses.values()):
        batches = _from_smaller_classes(ways, guesses, progress)
    elif shapes:
        source = next((g for g in shapes.values() if isinstance(g, Sketch)), guess)
        batches = _from_functions(ways, shapes, _starting_constants(ways, source))
    else:
        batches = ways.batches()
    state = _choose(ways, batches, effort)
    if problem.potential is not None and problem.system.is_ordinary and not (problem.zeros or guesses):
        state = with_wells_filled(state)
    state, parameter = _with_conventional_signs(state), problem.system.parameter
    start = approx_number(problem.starts[constant(parameter)]) if parameter else 0.0
    return replace(state, system=problem.system, parameter=start)
