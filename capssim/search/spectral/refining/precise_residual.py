"""The residual and the constraints of an exact ū past float64: in Arb at the working precision, with no rigour."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from flint import arb, arb_mat, arb_poly, ctx

from ....kernel.arithmetic.balls import ball, largest, total
from ....kernel.spectral.laguerre import apply_operator
from ....kernel.spectral.linear_part import Stretched, linear_part
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.profile import Profile, slope_of
from ....kernel.spectral.rays import Ray
from ....kernel.statement.approximation import Approximation
from ....kernel.statement.expression import Expr, Integral, Symbol, Value
from ....kernel.statement.system import System, constant, functionals
from ....kernel.statement.traps import position
from ..galerkin.approx_evaluation import Midpoints
from ..galerkin.form_of_f import integrals
from ..galerkin.grids import PANEL, Array, Sphere

TAIL_PANELS, TAIL_GROWTH = 5, 1.25  # beyond the support of ū, for what an integrand holds besides it


def _on_radii(rays: Iterable[Ray], t: Array) -> Array:
    exact = [Ray((shape, arb_poly([c.mid() for c in p.coeffs()])) for shape, p in ray.pieces.items()) for ray in rays]
    return np.array([[ray(x).mid() for ray in exact] for x in t])  # with no radii to carry, Horner's rule is faster


def _spread(radial: Array, angular: Array) -> Array:
    """Radii × harmonics times harmonics × directions."""
    if len(angular) == 1:
        return radial * angular
    return np.array((arb_mat(radial.tolist()) * arb_mat(angular.tolist())).tolist())


class _Component:
    """φ̄, χ̄ and e^{z/2}Lū on radii × directions."""

    def __init__(self, profile: Profile, name: str, t: Array, sphere: Sphere) -> None:
        self.profile, self.name, self.t, self.sphere = profile, name, t, sphere
        places = {harmonic: i for i, harmonic in enumerate(sphere.harmonics[name])}
        self.rows = [places[harmonic] for harmonic in profile.roots]

    def _with_harmonics(self, radial: Array) -> Array:
        return _spread(radial, self.sphere.table(self.name).dense[self.rows])

    @cached_property
    def _roots(self) -> Array:
        return _on_radii(self.profile.roots.values(), self.t)

    @cached_property
    def _slopes(self) -> Array:
        return _on_radii(map(slope_of, self.profile.roots.values()), self.t)

    def field(self, axis: int) -> Array:
        if not axis:
            return self._with_harmonics(self._roots if self.profile.power == 1 else self._lower * self._roots**2)
        first, *others = (
            _spread(
                self._slopes if along == "r" else self._roots / (2 * self.t[:, None]), table.dense[self.rows] * share
            )
            for along, table, share in self.sphere.slopes(self.name, axis)
        )
        return sum(others, first)

    @cached_property
    def _lower(self) -> Array:
        return self._roots ** (self.profile.power - 2)

    def image(self) -> Array:
        subspace, k, t = self.profile.subspace, self.profile.power, self.t[:, None]
        image = _on_radii((apply_operator(g, h.l, subspace.alpha) for h, g in self.profile.roots.items()), self.t)
        if k > 1:  # of Ū^k by the chain rule, with ∂Ū/∂r = slope + tŪ/2
            root, well = self._roots, (t * t + subspace.d) / 4
            gradient = self._slopes + t * root / 2
            image = self._lower * (((image - well * root) * root - gradient**2 * (k - 1)) * k + well * root**2)
        return self._with_harmonics(image)


class PreciseResidual:
    """`n` and `highest` set the directions. `parameter` is the value of `system.parameter`. Leaks are 0."""

    def __init__(
        self,
        problem: Problem,
        system: System,
        approximation: Approximation,
        n: int,
        parameter: Fraction = Fraction(0),
        highest: int | None = None,
    ) -> None:
        self.problem, self.system = problem, system
        self.sphere = Sphere(problem, 0 if system.group.isotropic else n, np.asarray, highest)
        components = zip(problem.names, approximation.components, strict=True)
        self.profiles = {name: Profile(problem, own) for name, own in components}
        self.approximation = approximation
        values = dict(zip(system.unknowns, approximation.constants, strict=True)) | {system.parameter or "": parameter}
        self.numbers = {constant(name): np.array(ball(values.get(name, 0))) for name in (*values, *system.leaks)}

    def _local(self, t: Array, formulas: Iterable[Expr]) -> tuple[Midpoints, dict[str, _Component]]:
        components = {name: _Component(profile, name, t, self.sphere) for name, profile in self.profiles.items()}
        symbols: set[Symbol] = {symbol for formula in formulas for symbol in formula.symbols("field")}
        fields = {symbol: components[symbol.name].field(symbol.axis) for symbol in symbols}
        return Midpoints(self.sphere.position(t) | self.numbers | fields), components

    def _images(self, components: dict[str, _Component]) -> dict[str, Array]:
        """M also reaches harmonics beyond the space, which no Newton step sees."""
        if not isinstance(operator := linear_part(self.system), Stretched):
            return {name: own.image() for name, own in components.items()}
        images = {}
        for name, u in operator.image(self.approximation, ctx.prec)[0].items():
            known = set(self.sphere.harmonics[name])
            kept = Approximation({mode: c for mode, c in u.coefficients.items() if mode.harmonic in known}, u.scale)
            images[name] = _Component(Profile(self.problem, kept), name, components[name].t, self.sphere).field(0)
        return images

    def on(self, radii: Array) -> tuple[Array, arb]:
        """R on a grid: float64 values of at most 1, and the size that they are relative to."""
        local, components = self._local(np.array([arb(x) for x in radii.tolist()]), self.system.sides.values())
        residual = np.array(
            [image - local(self.system.sides[name]) for name, image in self._images(components).items()]
        )
        size = largest(abs(x.mid()) for x in residual.flat).mid() + arb(2) ** -100_000
        return (residual * (1 / size)).astype(float), size

    def _integrals(self, edges: Array, digits: int) -> dict[Integral, arb]:
        """By Gauss–Legendre panels that gain a digit a node at least."""
        if not (wanted := integrals(self.system)):
            return {}
        d, order = self.problem.d, max(PANEL, digits)
        nodes, weights = np.array([arb.legendre_p_root(order, i, weight=True) for i in range(order)]).T
        ends = [arb(x) for x in (*edges.tolist(), *(edges[-1] * TAIL_GROWTH ** np.arange(1, TAIL_PANELS + 1)).tolist())]
        t = np.concatenate([(nodes + 1) * ((b - a) / 2) + a for a, b in pairwise(ends)])
        radial = np.concatenate([weights * (b - a) for a, b in pairwise(ends)]) * t ** (d - 1)
        measure = (4 * arb.pi()) ** (arb(d) / 2) / (arb(d) / 2).gamma() / (2 if self.system.half_line else 1)
        local, _ = self._local(t, (integral.integrand for integral in wanted))
        grid = np.outer(radial, self.sphere.weights)
        return {integral: measure * total((grid * local(integral.integrand)).flat) for integral in wanted}

    def _value(self, atom: Value) -> arb:
        point, subspace = position(atom), self.system.classes[atom.name]
        t = ball(sum(x * x for x in point)).sqrt() / 2
        profile = self.profiles[atom.name]
        root = total(ray(t) * subspace.value(harmonic, point) for harmonic, ray in profile.roots.items())
        return prod([root] * profile.power, start=arb(1))

    def constraints(self, edges: Array, digits: int) -> list[arb]:
        """Integrals are taken over panels with these edges, to about this many digits."""
        known: dict[Any, arb] = {
            a: self._value(a) for a in functionals(self.system.constraints) if isinstance(a, Value)
        }
        known |= self._integrals(edges, digits)
        quantities = Midpoints(self.numbers | {atom: np.array(value.mid()) for atom, value in known.items()})
        return [np.asarray(quantities(constraint)).item() for constraint in self.system.constraints]
