"""Rough solutions of a problem on ℝ^d that need no shots: from given coefficients, or a condensate's own."""

import warnings
from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np
from flint import arb

from ...kernel.arithmetic.balls import working_precision
from ...kernel.shooting.confirmation.waves import Wave, cancelled_bits
from ...kernel.shooting.reduced import ReducedProblem
from ...kernel.stages import Progress
from ...kernel.statement.approximation import Approximation
from ...kernel.statement.expression import Symbol
from ...kernel.statement.families import CONDENSATE
from ...kernel.statement.system import constant
from .collocation import Collocation
from .condensates import Condensate
from .trajectories import Curve, FloatOde, sign_changes

POINTS, FAINT = 500, 1e-3  # a curve ends where it is so small against its peak
_SAMPLES = np.geomspace(1e-2, 1e2, 81)


def _constants(problem: ReducedProblem, starts: Mapping[Symbol, float], amplitudes: list[float]) -> np.ndarray:
    known = {**starts, **dict(zip(map(problem.reduction.amplitude, problem.names), amplitudes, strict=True))}
    return np.array([known.get(symbol, 0.0) for symbol in problem.radial.constants])


def _radii(system: FloatOde, constants: np.ndarray, last: float) -> np.ndarray:
    """Geometric near 0, and even farther out."""
    knee, first = last / 8, min(system.first_radius(constants), last / 100)
    return knee * np.arcsinh(np.geomspace(np.sinh(first / knee), np.sinh(8), POINTS))


def _reach(radii: np.ndarray, values: np.ndarray, faint: float) -> float:
    sizes = abs(values)
    return float(radii[(sizes >= faint * sizes.max(axis=1, keepdims=True)).any(axis=0)].max())


def curve_of(
    problem: ReducedProblem, system: FloatOde, starts: Mapping[Symbol, float], u: Approximation, faint: float = FAINT
) -> Curve:
    """Of ū in the basis of the spectral methods. `starts` serve for the constants that it lacks."""

    def sampled(waves: list[Wave], radii: np.ndarray) -> np.ndarray:
        return np.array([[float(wave(arb(r))) for r in radii.tolist()] for wave in waves])

    starts = {**starts, **dict(zip(map(constant, problem.system.unknowns), map(float, u.constants), strict=False))}
    with working_precision(max(map(cancelled_bits, u.components)) + 128):
        waves = [Wave.of(own, problem.d, problem.reduction.stretch) for own in u.components]
        degrees = (subspace.lowest_degree for subspace in problem.classes.values())
        constants = _constants(problem, starts, [float(w.polynomial[l]) for w, l in zip(waves, degrees, strict=True)])
        radii = _radii(system, constants, 1.1 * _reach(_SAMPLES, sampled(waves, _SAMPLES), faint))
        return Curve(radii, sampled([*waves, *(wave.derivative() for wave in waves)], radii), constants)


def _condensate(problem: ReducedProblem, system: FloatOde, starts: Mapping[Symbol, float]) -> Curve | None:
    from scipy.interpolate import CubicSpline

    condensate = Condensate(problem, starts)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        state = condensate.state()
    if state is None:
        return None
    l, spline = condensate.degrees, CubicSpline(state.radii**2, state.values, axis=1)
    potentials = dict(zip(condensate.potentials, state.shifts.tolist(), strict=True))
    open_ones = {symbol: x for symbol, x in potentials.items() if symbol.name in problem.reading.potentials}
    constants = _constants(problem, {**starts, **open_ones}, spline(0).tolist())
    r = _radii(system, constants, _reach(state.radii, state.values * state.radii**l, FAINT))
    v, slopes = spline(r**2), 2 * r * spline(r**2, 1)
    return Curve(r, np.vstack([r**l * v, r**l * (slopes + l * v / r)]), constants)


def _given(problem: ReducedProblem, guess: object) -> Approximation | None:
    """Coefficients for every component, if the guess has them."""
    if isinstance(guess, dict):
        first, *further = (guess.get(name) for name in problem.names)
        if isinstance(first, Approximation) and all(isinstance(own, Approximation) for own in further):
            return Approximation(first.coefficients, first.scale, first.power, tuple(further), first.constants)  # type: ignore[arg-type]
    return guess if isinstance(guess, Approximation) and len(guess.components) == len(problem.names) else None


def with_heights(problem: ReducedProblem, guess: object) -> object:
    """The guess, with the first coefficient at the origin in the place of each set of coefficients."""

    def height(name: str, own: object) -> object:
        if not isinstance(own, Approximation):
            return own
        with working_precision(cancelled_bits(own) + 64):
            polynomial = Wave.of(own, problem.d, problem.reduction.stretch).polynomial
            return Fraction(float(polynomial[problem.classes[name].lowest_degree]))

    if isinstance(guess, Approximation):
        guess = dict(zip(problem.names, guess.components, strict=False))
    return {name: height(name, own) for name, own in guess.items()} if isinstance(guess, dict) else guess


def direct_solutions(
    problem: ReducedProblem, system: FloatOde, starts: Mapping[Symbol, float], guess: object, progress: Progress
) -> Iterator[Curve]:
    def curves() -> Iterator[Curve | None]:
        if (u := _given(problem, guess)) is not None:
            progress("solve", "from the given coefficients")
            yield curve_of(problem, system, starts, u)
        if problem.equation == CONDENSATE:
            progress("solve", "from a state of the oscillator")
            yield _condensate(problem, system, starts)

    for curve in filter(None, curves()):
        found = Collocation(system, lambda: None).solution_near(curve)
        if found is not None and problem.zeros in (None, sign_changes(found.values[0], FAINT)):
            yield found
