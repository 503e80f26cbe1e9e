"""A coarse polynomial ū(σ) on a piece, and what it foretells of the kernel's bounds on that piece or a part of it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, log, pi

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev

from ...kernel.arithmetic.balls import working_precision
from ...kernel.statement.curve import ELLIPSE, series_disc
from ...kernel.statement.evaluation import Balls
from ...kernel.statement.expression import Expr, R, Symbol
from ...kernel.statement.system import field
from ..spectral.galerkin.expansions import IMAGE
from ..spectral.galerkin.grids import Array
from ..spectral.galerkin.iterate import State
from ..spectral.galerkin.trial_space import Space

DEGREE, LEAST_DEGREE = 8, 2
NOISE = 1e-12  # of ‖Lu‖: a smaller term of a fit in float64 says nothing of the rate at which they fall
CLEAR = 10  # times the residual: a smaller value of a field may be noise
MAY_VANISH = 0.8  # of its size: a field that moves this far on the ellipse is not kept from 0 by the kernel's balls
ZERO_TRAVEL = 0.6  # of the least gap between zeros: from 2/3 on, a zero may hide too many of the kernel's samples
SAMPLES = 24  # radii at which f is evaluated in balls


def nodes(degree: int) -> Array:
    return -np.cos(np.pi * np.arange(degree + 1) / degree)


def _rough_bases(*formulas: Expr) -> list[Symbol]:
    """The fields under a power that is not analytic where they vanish."""
    powers = (own for formula in formulas for own in formula.factors())
    rough = (base for base, power in powers if isinstance(base, Symbol) and power.plain(base) is None)
    return list(dict.fromkeys(base for base in rough if base.kind == "field"))


@dataclass(frozen=True, eq=False)
class Outline:
    """`series` holds the Chebyshev terms of the vector of a state like `model`. `error` is the largest residual."""

    model: State
    series: Array
    weights: tuple[Fraction, ...]
    norm: float
    error: float

    @staticmethod
    def through(states: list[State], weights: tuple[Fraction, ...]) -> "Outline":
        """From solutions in one space, at `nodes(DEGREE)`."""
        series = chebyshev.chebfit(nodes(DEGREE), [state.vector for state in states], DEGREE)
        return Outline(states[0], series, weights, min(x.norm for x in states), max(x.error for x in states))

    def at(self, sigma: float) -> State:
        return self.model.at(np.array(chebyshev.chebval(sigma, self.series)))

    def part(self, start: float, end: float) -> "Outline":
        vectors = chebyshev.chebval(start + (end - start) * (nodes(DEGREE) + 1) / 2, self.series).T
        return replace(self, series=chebyshev.chebfit(nodes(DEGREE), vectors, DEGREE))

    def moved_into(self, space: Space) -> "Outline":
        series = np.array([self.model.at(term).moved_into(space).vector for term in self.series])
        return replace(self, model=self.model.moved_into(space), series=series)

    def size(self, term: State) -> float:
        weighted = term.constants * np.array(self.weights, dtype=float)
        return float(np.hypot(term.space.length(term.space.values(term.c, IMAGE)), np.linalg.norm(weighted)))

    @cached_property
    def sizes(self) -> list[float]:
        return [self.size(self.model.at(term)) for term in self.series]

    @property
    def decay(self) -> float:
        """The ratio of each late term to the next. It grows about like 1/length."""
        tops = np.maximum.accumulate(self.sizes[::-1])[::-1]
        last = max((k for k in range(DEGREE) if tops[k] > NOISE * self.norm), default=0)
        first = max(last - 4, 1)
        return float(tops[first] / tops[last]) ** (1 / (last - first)) if last > first else 1 / NOISE**0.5

    def degree_for(self, error: float) -> int:
        last = max((k for k in range(DEGREE) if self.sizes[k] > max(error, NOISE * self.norm)), default=0)
        if last < DEGREE - 1 and error >= NOISE * self.norm:
            return max(last, LEAST_DEGREE)
        return max(last + ceil(log(self.sizes[last] / error) / log(max(self.decay, 1.1))) - 1, LEAST_DEGREE)

    def _terms(self, symbol: Symbol) -> Array:
        """The Chebyshev terms of a field on the grid."""
        own, columns = self.model.space.expansions[symbol.name], self.model.space.slices[symbol.name]
        return np.array([own.values(term[columns], symbol.axis) for term in self.series])

    def _reach(self, symbol: Symbol, ellipse: float = 1) -> tuple[Array, Array]:
        """On the grid, the size of a field, and how far it moves with σ on this Bernstein ellipse."""
        sizes = np.abs(self._terms(symbol))
        return sizes[0], np.tensordot(np.cosh(np.arange(1, len(sizes)) * log(ellipse)), sizes[1:], 1)

    def relative_spread(self, error: float) -> float:
        """How far a field under a fractional power moves on the kernel's ellipse, over its size, where it matters."""
        spread, t = 0.0, self.model.space.t[:, None]
        for base in (base for base in _rough_bases(*self.model.sides) if not base.axis):
            size, reach = self._reach(base, ELLIPSE)
            matters = (size**2 * np.exp(-(t**2) / 2) > error / 100) & (size > CLEAR * self.error)
            spread = max(spread, (reach / size)[matters].max(initial=0))
        return spread

    def range_cost(self) -> float:
        """The part of the residual that the kernel bounds by the range of f, about a corner that moves."""
        first, last, costs = self.at(-1), self.at(1), []
        for side in self.model.sides:
            costs.append(np.zeros(first.values[0].shape))
            for term in side.only(_rough_bases).terms:
                reaches = (self._reach(base, ELLIPSE) for base in _rough_bases(term))
                is_rough = np.any([reach > MAY_VANISH * size for size, reach in reaches], axis=0)
                costs[-1] += is_rough * np.abs(last.local(term) - first.local(term)) / 2
        return self.model.space.length(np.array(costs))

    @property
    def _stride(self) -> int:
        return len(self.model.space.t) // SAMPLES + 1

    def _sampled(self, formulas: list[Expr]) -> tuple[Array, Array]:
        """Their sizes at some radii: at σ = 0, and in balls that hold the constants and fields on the kernel's ellipse.

        A field under a fractional power stays real here, since it may vanish at little cost.
        """
        middle, radii = self.at(0), slice(None, None, self._stride)
        shape, as_balls = middle.values[0].shape, np.frompyfunc(arb, 1, 1)
        real = {s: as_balls(np.broadcast_to(x, shape)[radii, 0]) for s, x in middle.local.values.items()}
        columns = zip(middle.numbers, self.series[:, middle.space.size :].T, strict=False)
        series = {symbol: np.outer(column, np.ones(len(real[R]))) for symbol, column in columns}
        smooth = {s for f in middle.sides for s in f.symbols("field")} - set(_rough_bases(*middle.sides))
        series |= {symbol: self._terms(symbol)[:, radii, 0] for symbol in smooth}

        def sizes(own: Balls) -> Array:
            return np.array([[float(x.abs_upper()) for x in np.broadcast_to(own(f), len(real[R]))] for f in formulas])

        with working_precision():
            discs = {symbol: np.array([series_disc(x) for x in as_balls(terms).T]) for symbol, terms in series.items()}
            return sizes(Balls(real)), sizes(Balls(real | discs))

    def swelling(self) -> float:
        """The factor by which f and f′ grow in the kernel's balls."""
        formulas = [x for side in self.model.sides for x in (side, *map(side.derivative, side.symbols("field")))]
        plain, swollen = self._sampled(formulas)
        return float(np.nan_to_num(swollen, nan=np.inf)[plain < np.inf].sum() / (1 + plain[plain < np.inf].sum()))

    def peaks(self) -> tuple[float, float]:
        """About ‖f‖ at σ = 0, and the kernel's bound on ‖Lū − f‖ on its ellipse, where f is analytic there."""
        space = self.model.space
        plain, swollen = (
            np.repeat(np.nan_to_num(x, posinf=0), self._stride, axis=1)[:, : len(space.t), None]
            for x in self._sampled(list(self.model.sides))
        )
        images = np.array([self._reach(field(name, IMAGE), ELLIPSE)[1] for name in space.problem.names])
        return space.length(plain), space.length(swollen + images)

    def _potential(self, name: str) -> Array:
        """Along the ray, about the Q from which the kernel bounds how near zeros may lie, and how far out."""
        index, ends = self.model.space.problem.names.index(name), [self.at(-1), self.at(1)]
        states = [*ends, *(replace(state, c=0 * state.c) for state in ends)]
        slopes = [state.multipliers[index].get(field(name), 0 * state.values[0])[:, 0] for state in states]
        return np.nan_to_num(np.max(slopes, axis=0)) - self.model.space.problem.d / 4

    def blur(self, name: str) -> float:
        """How much its movement hides the sign of a component: from about 1 on, the kernel cannot tell it.

        It needs the sign at the last turning point, and known signs at less than the least gap between two zeros.
        """
        t, potential = self.model.space.t, self._potential(name)
        size, reach = (x[:, 0] for x in self._reach(field(name)))
        inside = t <= t[t**2 / 4 < potential].max(initial=0)
        if not self.model.space.problem.zeros:
            index = self.model.space.problem.names.index(name)
            signs = np.sign([self.at(sigma).values[index][inside, 0] for sigma in (-1, 0, 1)])
            is_clear = inside & (size > CLEAR * self.error)
            return float((reach / size)[is_clear].max(initial=0)) if len(np.unique(signs)) == 1 else 0
        middle = self.at(0).values[0][:, 0]
        crossings = np.nonzero((middle[:-1] * middle[1:] < 0) & inside[1:])[0]
        slopes = np.abs(np.diff(middle) / np.diff(2 * t))[crossings]
        gap = pi / 2 / max(potential.max(), NOISE) ** 0.5
        return float((2 * reach[crossings] / slopes).max(initial=0) / (ZERO_TRAVEL * gap))
