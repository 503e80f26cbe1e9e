"""Integrals, point values and constants as functions of (u, κ), and constraints made of them.

docs/proofs/general.md, "Constraints".
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from ...arithmetic.balls import ball, root_bound, total, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.intervals import Intervals
from ...statement.curve import Curve, series_at, series_disc, series_range
from ...statement.expression import Atom, Integral, Symbol, Value
from ...statement.subspaces import Harmonic, Subspace
from ...statement.system import System
from ...statement.traps import position
from ..blocks import length
from ..constants import normalisation, sup_constant, value_tail_constant
from ..laguerre import BITS_PER_INDEX, tabulate
from ..profile import Profile, cancellation_bits
from .gram_panels import Eigenbasis
from .grid import Sample
from .integrands import Demand
from .lebesgue import L1, L2
from .mesh import Mesh, density
from .multipliers import Bases, along_frame, by_owner
from .neighbourhood import Neighbourhood
from .shells import Shells


class Gradient(NamedTuple):
    """Its entries on the modes of each component and on the weighted constants, and its norm beyond P."""

    head: dict[str | Symbol, FloatBalls]
    tail: arb


class OnCurve(NamedTuple):
    """A stand-in's range for real σ, and a ball that holds it for complex σ in the ellipse."""

    real: Intervals
    ellipse: acb


class Slack(NamedTuple):
    """By how much the value and the gradient may differ from their stand-ins."""

    value: arb
    gradient: arb


def value_series(system: System, curve: Curve, value: Value, bits: int) -> list[arb]:
    """The Chebyshev coefficients of φ̄ at a point."""
    series = []
    for u in curve.components(system, value.name):
        with working_precision(bits + cancellation_bits(u)):
            series.append(Profile(system.classes[value.name], u).at(position(value)))
    return series


_Vectors = Mapping[str, Mapping[int, Demand]]
"""For some components: a function, under the key 0, or the entries of a vector under its axes."""


def _projected_together(sample: Sample, bases: Bases, vectors: _Vectors) -> tuple[FloatBalls, arb]:
    """A function in the ψ of one owner, or a vector in its ξ; and the norm of what lies beyond."""

    def inner_products(basis: Eigenbasis, vector: Mapping[int, Demand]) -> FloatBalls:
        if 0 in vector:
            return basis.project(sample.floats(vector[0]))
        return reduce(add, (basis.project(along_frame(sample, vector, along), along) for along in basis.gradients))

    demands = [demand for vector in vectors.values() for demand in vector.values()]
    coefficients = reduce(add, (inner_products(bases[name], vector) for name, vector in vectors.items()))
    coefficients = coefficients.widened(total(map(sample.mesh.projection_error, demands)))
    beyond = total(map(sample.integral, demands)) - total(c * c for c in coefficients.balls())
    return coefficients, root_bound(beyond)


def projected(sample: Sample, bases: Bases, name: str, vector: Mapping[int, Demand]) -> tuple[FloatBalls, arb]:
    """The same in one component."""
    return _projected_together(sample, bases, {name: vector})


def projections(sample: Sample, bases: Bases, vectors: _Vectors) -> dict[str, tuple[FloatBalls, arb]]:
    """The same for each owner that has any."""
    owned = {owner: {n: vectors[n] for n in names if n in vectors} for owner, names in by_owner(bases).items()}
    return {owner: _projected_together(sample, bases, own) for owner, own in owned.items() if own}


class Functional(ABC):
    """A number that depends on (u, κ). The mesh stands in for it by one that is analytic in σ."""

    demands: list[Demand]

    @abstractmethod
    def value(self, sample: Sample) -> arb: ...

    @abstractmethod
    def gradient(self, sample: Sample, bases: Bases, next_eigenvalue: Fraction) -> Gradient: ...

    @abstractmethod
    def on_curve(self, mesh: Mesh) -> OnCurve: ...

    @abstractmethod
    def slope(self, near: Neighbourhood) -> arb:
        """A bound on the norm of the gradient, all over the neighbourhood."""

    def complex_slope(self, shells: Shells, near: Neighbourhood) -> arb:
        """The same for the stand-in, on the ellipse."""
        return self.slope(near)

    def slack(self, shells: Shells) -> Slack:
        return Slack(arb(0), arb(0))

    def bend(self, near: Neighbourhood) -> arb:
        """By how much the gradient changes over the neighbourhood."""
        return arb(0)


class _Linear(Functional):
    """One whose Chebyshev coefficients along the curve are known."""

    series: list[arb]

    def value(self, sample: Sample) -> arb:
        return series_at(self.series, sample.sigma)

    def on_curve(self, mesh: Mesh) -> OnCurve:
        return OnCurve(series_range(list(map(Intervals.enclose, self.series))), series_disc(self.series))


class Constant(_Linear):
    """`weight` is None for the parameter of a branch, which is given and so has no gradient."""

    def __init__(self, symbol: Symbol, series: list[arb], weight: Fraction | None) -> None:
        self.symbol, self.series, self.gain, self.demands = symbol, series, ball(1 / weight if weight else 0), []

    def gradient(self, sample: Sample, bases: Bases, next_eigenvalue: Fraction) -> Gradient:
        return Gradient({self.symbol: FloatBalls.enclose([self.gain])}, arb(0))

    def slope(self, near: Neighbourhood) -> arb:
        return self.gain


def _modes_at(subspace: Subspace, harmonic: Harmonic, count: int, atom: Value) -> list[arb]:
    """The first ψ of one harmonic, at a point."""
    if harmonic.l and not any(atom.point):
        return [arb(0)] * count
    with working_precision(int(BITS_PER_INDEX * count) + 128):
        point = position(atom)
        z = np.array([ball(sum(x * x for x in point)) / 4])
        return list(tabulate(harmonic.l, subspace.alpha, count, z)[:, 0] * subspace.value(harmonic, point))


class PointValue(_Linear):
    """For d ≤ 3."""

    def __init__(self, system: System, curve: Curve, atom: Value, bits: int) -> None:
        self.atom, self.d, self.series, self.demands = atom, system.d, value_series(system, curve, atom, bits), []
        self._gradient: Gradient | None = None  # the same for every σ

    def gradient(self, sample: Sample, bases: Bases, next_eigenvalue: Fraction) -> Gradient:
        """ψ_j(x)/λ_j, whose squares add up to at most C²."""
        if self._gradient is None:
            basis = bases[self.atom.name]
            values = [x for own in basis.basis.items() for x in _modes_at(basis.subspace, *own, self.atom)]
            by_levels = value_tail_constant(self.d, next_eigenvalue)
            if basis.modes:  # P leaves out a part of these levels
                whole, values = total(x * x for x in values), list(basis.combined(FloatBalls.enclose(values)).balls())
                by_levels = length(
                    [by_levels, root_bound(whole - total(x * x for x in values)) / ball(next_eigenvalue)]
                )
            row = [x / ball(eigenvalue) for x, eigenvalue in zip(values, basis.eigenvalues, strict=True)]
            by_parseval = root_bound(sup_constant(self.d) ** 2 - total(x * x for x in row))
            owner = basis.modes.owner if basis.modes else self.atom.name
            self._gradient = Gradient({owner: FloatBalls.enclose(row)}, by_parseval.min(by_levels))
        return self._gradient

    def slope(self, near: Neighbourhood) -> arb:
        return sup_constant(self.d)


def measure(system: System) -> arb:
    """dx over z^α dz times the mean over the directions."""
    return normalisation(system.d) / (2 if system.half_line else 1)


class Integrated(Functional):
    def __init__(
        self, system: System, atom: Integral, weights: Mapping[Symbol, Fraction], tolerances: tuple[float, float | None]
    ) -> None:
        """The tolerances are for the value, and for the gradient if the mesh is to give that."""
        self.system, self.weights, g, (tolerance, for_gradient) = system, weights, atom.integrand, tolerances
        self.density = Demand(density(g, system.d), "density", tolerance)
        self.derivatives = {s: g.derivative(s) for s in g.symbols("field", "constant") if s in weights or _is_field(s)}
        self.by_symbol = {
            s: Demand(w, "function", for_gradient)
            if _is_field(s)
            else Demand(density(w, system.d), "density", for_gradient)
            for s, w in self.derivatives.items()
            if for_gradient is not None
        }
        self.demands = [self.density, *self.by_symbol.values()]

    def value(self, sample: Sample) -> arb:
        return measure(self.system) * sample.integral(self.density)

    def gradient(self, sample: Sample, bases: Bases, next_eigenvalue: Fraction) -> Gradient:
        parts: dict[str | Symbol, FloatBalls] = {}
        vectors: dict[bool, dict[str, dict[int, Demand]]] = {False: {}, True: {}}
        tail, size = arb(0), measure(self.system)
        for symbol, demand in self.by_symbol.items():
            if _is_field(symbol):
                vectors[symbol.axis > 0].setdefault(symbol.name, {})[symbol.axis] = demand
            else:
                parts[symbol] = FloatBalls.enclose([size * sample.integral(demand) / ball(self.weights[symbol])])
        for is_slope, own in vectors.items():
            for owner, (coefficients, beyond) in projections(sample, bases, own).items():
                part = coefficients * FloatBalls.enclose([size * gain for gain in bases[owner].gains(is_slope)])
                parts[owner] = parts[owner] + part if owner in parts else part
                tail += beyond * size / (ball(next_eigenvalue).sqrt() if is_slope else ball(next_eigenvalue))
        return Gradient(parts, tail)

    def on_curve(self, mesh: Mesh) -> OnCurve:
        size = arb(0, (measure(self.system) * mesh.peak(self.density)).abs_upper())
        return OnCurve(Intervals.enclose(size), acb(size, size))

    def _gradient_norm(self, shells: Shells, norms: Mapping[Symbol, arb]) -> arb:
        """From the norms of the integrand's derivatives: in L² for a field, and in L¹ for a constant."""
        shares = (x * shells.gain(s) if _is_field(s) else x / ball(self.weights[s]) for s, x in norms.items())
        return measure(self.system) * total(shares)

    def slope(self, near: Neighbourhood) -> arb:
        norms = {s: (L2 if _is_field(s) else L1).norm(near, w) for s, w in self.derivatives.items()}
        return self._gradient_norm(near.shells, norms)

    def complex_slope(self, shells: Shells, near: Neighbourhood) -> arb:
        return self._gradient_norm(shells, {s: shells.mesh.peak(demand) for s, demand in self.by_symbol.items()})

    def slack(self, shells: Shells) -> Slack:
        norms = {s: shells.mesh.slack(demand) for s, demand in self.by_symbol.items()}
        return Slack(measure(self.system) * shells.mesh.slack(self.density), self._gradient_norm(shells, norms))

    def bend(self, near: Neighbourhood) -> arb:
        norms = {s: (L2 if _is_field(s) else L1).change(near, w) for s, w in self.derivatives.items()}
        return self._gradient_norm(near.shells, norms)


def _is_field(symbol: Symbol) -> bool:
    return symbol.kind == "field"


def functional_of(
    atom: Atom,
    system: System,
    curve: Curve,
    weights: Mapping[Symbol, Fraction],
    tolerances: tuple[float, float | None],
    bits: int,
) -> Functional:
    if isinstance(atom, Integral):
        return Integrated(system, atom, weights, tolerances)
    if isinstance(atom, Value):
        return PointValue(system, curve, atom, bits)
    with working_precision(bits):
        return Constant(atom, curve.constants(system)[atom], weights.get(atom))
