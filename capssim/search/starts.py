"""A first, rough solution from the problem alone, or from the user's guess. docs/search.md."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from ..inputs.request import Guess
from ..kernel.errors import BadInput, NotProved
from ..kernel.integrals.profile import approx_radial_factors
from ..kernel.statement.approximation import Approximation, Mode
from ..kernel.statement.problem import Problem
from ..kernel.statement.subspaces import Symmetry
from .bifurcation import ROUGH, follow_branch, rough_budget
from .newton import State, make_space, newton
from .resolution import plain_scale, resolve, scale_for
from .spaces import Array, DenseSpace, Space, laguerre_functions

SEEDS_TRIED = 4


def _first_space(problem: Problem) -> Space:
    scale = Fraction(3, 2)
    if problem.subspace.is_single:
        return make_space(problem, 24 + 6 * (problem.zeros or 0), scale)
    return make_space(problem, 14 if problem.d == 2 else 10, scale)


def _eigenfunction(space: Space, mode: Mode) -> Array:
    return space.adopt({mode.harmonic: laguerre_functions(space.problem.d, [mode.l], mode.m + 1, 1, space.t)[0, -1]})


def _seeds(space: Space) -> Iterator[Array]:
    """Eigenfunctions of the linear part, from which a branch of solutions can reach the problem."""
    problem, subspace, f = space.problem, space.problem.subspace, space.problem.right_side
    if isinstance(space, DenseSpace):
        values, vectors = np.linalg.eig(space.matrix(*State(space, np.zeros(space.size)).multipliers))
        vector = vectors[:, np.argsort(values.real)[problem.zeros or 0]].real
        profile = space.values(vector)[:, 0]
        first_lobe = next(x for x in profile if abs(x) > 0.05 * np.abs(profile).max())
        yield vector * np.sign(first_lobe)
        return
    modes = [Mode(*h, m) for h, count in subspace.basis(space.n).items() for m in range(count)]
    modes.sort(key=lambda mode: (subspace.eigenvalue(mode.l, mode.m), mode.m))
    if all(term.coefficient > 0 for term in f.varying):  # such a branch only lowers the eigenvalue
        modes = [mode for mode in modes if subspace.eigenvalue(mode.l, mode.m) > f.shift]
    for mode in islice(modes, SEEDS_TRIED):
        yield _eigenfunction(space, mode)


def _on_branches(problem: Problem, peak: float | None) -> list[State]:
    space = _first_space(problem)
    signs = (1,) if is_odd(problem) else (1, -1)
    for seed in _seeds(space):
        if found := [state for sign in signs for state in follow_branch(space, sign * seed, peak)]:
            return found
    return []


def _settle(state: State) -> State | None:
    solved = newton(state, steps=40)
    return solved and resolve(solved, ROUGH, rough_budget(state.space.problem), (1.5,))


def _with_source(problem: Problem, peak: float | None) -> list[State]:
    """A source term leaves no branch through u = 0: start Newton there, and from multiples of the lowest mode."""
    space = _first_space(problem)
    lowest = _eigenfunction(space, Mode(*space.harmonics[0], 0))
    amplitudes = [0, *(sign * 2.0**k for k in range(-1, 5) for sign in (1, -1)), *([peak] if peak else [])]
    solved = [state for amplitude in amplitudes if (state := newton(State(space, amplitude * lowest), steps=40))]
    distinct = {float(f"{state.peak:.4g}"): state for state in solved}.values()
    return [state for state in map(_settle, distinct) if state and state.error < 10 * ROUGH * state.norm]


def _from_coefficients(problem: Problem, guess: Approximation) -> list[State]:
    """Newton's method from the guess. If that is too rough, the branch out of its largest eigenfunction."""
    own_n, own_scale = guess.degree // 2, plain_scale(guess)
    most = min(max(60, int(6 * own_scale)), rough_budget(problem) * 2 // 3)
    n = max(min(own_n, most), (first := _first_space(problem)).n)
    space = make_space(problem, n, max(scale_for(min(n, own_n), own_n, own_scale), Fraction(2)))
    start = State(space, space.adopt(approx_radial_factors(problem, guess, space.t)))
    if (state := _settle(start)) and state.norm > 1e-8 * start.norm:
        return [state]
    if problem.right_side.sources or not 0 < start.norm < np.inf:
        return []
    c = first.transfer(space, start.c)
    seeds = (_eigenfunction(first, Mode(*h, m)) for h, count in problem.subspace.basis(8).items() for m in range(count))
    seed = max(seeds, key=lambda seed: abs(seed @ c))
    return list(follow_branch(first, seed * np.sign(seed @ c), None))


def _from_smaller_class(problem: Problem, symmetry: Symmetry) -> list[State]:
    inner = rough_solution(replace(problem, symmetry=symmetry, zeros=None), None)
    if any(h.k not in problem.subspace.orders(h.l) for h in inner.space.harmonics):
        raise BadInput("guess: that symmetry class is not contained in the problem's", "guess")
    space = make_space(problem, inner.space.n + inner.space.harmonics[0].l // 2 + 1, inner.space.scale)
    return [state] if (state := _settle(State(space, space.transfer(inner.space, inner.c)))) else []


def is_odd(problem: Problem) -> bool:
    """Whether −u solves the problem whenever u does."""
    return not problem.right_side.sources and all(term.is_odd for term in problem.right_side.terms)


def _with_conventional_sign(state: State) -> State:
    """Of u and −u: positive at 0, or else with a positive coefficient on the lowest mode."""
    space = state.space
    if not is_odd(space.problem):
        return state
    factors = space.radial(state.c)
    at_zero = factors[0, 0] if space.harmonics[0].l == 0 else 0
    if abs(at_zero) < 1e-6 * np.abs(factors).max():
        modes = (Mode(*harmonic, m) for harmonic in space.harmonics for m in range(2))
        products = (state.c @ _eigenfunction(space, mode) for mode in modes)
        at_zero = next((x for x in products if abs(x) > 1e-6 * np.linalg.norm(state.c)), 1)
    return State(space, state.c * np.sign(at_zero))


def rough_solution(problem: Problem, guess: Guess | None) -> State:
    """The smallest solution that the search finds, or the one nearest the guess."""
    peak = float(guess) if isinstance(guess, Fraction) else None
    if isinstance(guess, Approximation):
        found = _from_coefficients(problem, guess)
    elif isinstance(guess, Symmetry):
        found = _from_smaller_class(problem, guess)
    else:
        found = (_with_source if problem.right_side.sources else _on_branches)(problem, peak)
    fitting = [state for state in found if problem.zeros in (None, state.zeros)]
    if found and not fitting:
        raise NotProved(
            f"the search ends at a profile with {found[0].zeros} zeros, not {problem.zeros}: change zeros or guess"
        )
    if not fitting:
        raise NotProved(
            "the search found no nonzero solution. There may be none in this class, or it may be too concentrated "
            "to resolve; if you know one, give it as guess, closely enough not to end at u = 0"
        )

    def distance(state: State) -> float:
        if peak is None:
            return state.norm
        return abs(abs(state.peak) - abs(peak)) if is_odd(problem) else abs(state.peak - peak)

    return _with_conventional_sign(min(fitting, key=distance))
