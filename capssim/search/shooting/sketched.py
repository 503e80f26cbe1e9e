"""Starts for shooting from a guess that is a function: a formula, or the solution of another certificate."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...inputs.sketches import Sketch
from ...kernel.shooting.equation.complex_parts import real_and_imaginary
from ...kernel.shooting.problem import ShootingProblem
from ...kernel.shooting.reduced import ReducedProblem
from ...kernel.stages import Progress
from ...kernel.statement.expression import R, Symbol
from .collocation import Collocation
from .floats import compiled
from .trajectories import Curve, FloatOde, sign_changes

NEAR_ORIGIN = 1e-4
POINTS, FAINT = 200, 1e-3  # a fast tail ends where it is so small against its peak
FARTHEST, ENDS = 40, (4, 2, 8, 16)  # in lengths of the tail: how far a guess is read, and where a slow one is cut


def _sketches(problem: ShootingProblem, guess: object) -> dict[str, Sketch]:
    guesses = guess if isinstance(guess, dict) else dict.fromkeys(problem.names, guess)
    return {name: own for name, own in guesses.items() if isinstance(own, Sketch)}


def sketched_starts(problem: ShootingProblem, guess: object, starts: Mapping[Symbol, float]) -> dict[Symbol, float]:
    """The unknowns that a certificate has too, and the first at each origin, where `starts` lacks it."""
    ode, sketches, found = problem.radial, _sketches(problem, guess), dict(starts)
    for sketch in list(sketches.values())[:1]:
        named = (symbol for symbol in ode.constants if "(0)" not in symbol.name)
        found |= {symbol: x for symbol in named if (x := sketch.constant(symbol.name)) is not None}
    for name, sketch in sketches.items():
        origin, arguments = ode.origin[name], {R: NEAR_ORIGIN, **dict.fromkeys(ode.constants, 1.0), **found}
        for symbol in set(origin.coefficient.symbols("constant")[:1]) & set(ode.constants) - set(found):
            formulas = (real_and_imaginary(x)[0] for x in (origin.offset, origin.exponent))
            offset, exponent = (compiled(x, list(arguments))(list(arguments.values())) for x in formulas)
            (value,) = sketch.at([np.array([NEAR_ORIGIN])]).real
            found[symbol] = float((value - offset) / NEAR_ORIGIN**exponent)
    return found


def _curves(
    problem: ShootingProblem, system: FloatOde, constants: np.ndarray, guess: dict[str, Sketch]
) -> Iterator[Curve]:
    from scipy.interpolate import CubicSpline

    first, knee = system.first_radius(constants), system.length
    radii = np.union1d(
        np.geomspace(first, FARTHEST * knee, POINTS * 3 // 4), knee * np.linspace(0.21, 7.9, POINTS // 4)
    )
    rows = []
    for name, parts in problem.radial.parts.items():
        u = guess[name].phi(problem, [radii]) if isinstance(problem, ReducedProblem) else guess[name].at([radii])
        rows += [u.real, u.imag][: len(parts)]
    sizes = abs(np.array(rows))
    if any(problem.radial.tail.values()):
        ends = [knee * factor for factor in ENDS]
    else:
        reach = radii[(sizes >= FAINT * sizes.max()).any(axis=0)].max()
        ends = [reach, reach / 2]
    spline = CubicSpline(radii, np.array(rows), axis=1)
    for last in ends:
        r = np.union1d(radii[radii < last / 50], np.linspace(last / 50, last, 2 * POINTS))
        yield Curve(r, np.vstack([spline(r), spline(r, 1)]), constants)


def sketched_solutions(
    problem: ShootingProblem, system: FloatOde, starts: Mapping[Symbol, float], guess: object, progress: Progress
) -> Iterator[Curve]:
    """By collocation, if every component has such a guess."""
    if len(sketches := _sketches(problem, guess)) < len(problem.names):
        return
    progress("solve", "from the shape of the guess")
    constants = np.array([starts.get(symbol, 1.0) for symbol in problem.radial.constants])
    for curve in _curves(problem, system, constants, sketches):
        with np.errstate(all="ignore"):
            found = Collocation(system, lambda: None).solution_near(curve)
        if found is not None and problem.zeros in (None, sign_changes(found.values[0], FAINT)):
            yield found
            return
