"""A point of a Galerkin space, with the residual of a system there and its derivatives, in float64."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ....kernel.statement.approximation import Approximation
from ....kernel.statement.expression import Expr, Integral, Symbol, Value
from ....kernel.statement.families import CONDENSATE
from ....kernel.statement.system import System, constant, functionals
from .approx_evaluation import Numbers
from .expansions import IMAGE
from .form_of_f import integrals
from .grids import Array
from .trial_space import Space

NOISE_RANGE = 1e-9, 0.01  # of the largest value: what lies below is no lobe, and what lies above always is


@dataclass(frozen=True, eq=False)
class State:
    """`constants` are the values of `system.constants`, and `parameter` that of `system.parameter`, if it has one.

    The system may be any with the classes of the space's problem, such as a homotopy towards it.
    """

    system: System
    space: Space
    c: Array
    constants: Array = field(default_factory=lambda: np.zeros(0))
    parameter: float = 0.0

    @property
    def vector(self) -> Array:
        return np.concatenate([self.c, self.constants, [self.parameter]])

    def at(self, vector: Array) -> "State":
        size = self.space.size
        return replace(self, c=vector[:size], constants=vector[size:-1], parameter=float(vector[-1]))

    def moved_into(self, space: Space) -> "State":
        return self if space is self.space else replace(self, space=space, c=space.transfer(self.space, self.c))

    def padded(self, n: int) -> "State":
        """With more levels at the same scale. Unlike a projection, this leaves no noise in them."""
        space, parts = Space(self.space.problem, n, self.space.scale), {}
        for own, part in self.space.split(self.c):
            table = np.zeros((present := space.expansions[own.name].present).shape)
            table[np.nonzero(own.present)] = part
            parts[own.name] = table[present]
        return replace(self, space=space, c=space.joined(parts))

    def moved_to(self, n: int, scale: Fraction, highest: int | None = None) -> "State":
        return self.moved_into(Space(self.space.problem, n, scale, highest))

    @cached_property
    def numbers(self) -> dict[Symbol, float]:
        """The constants and the parameter, by symbol."""
        varying = {constant(self.system.parameter): self.parameter} if self.system.parameter else {}
        return dict(zip(self.system.constants, self.constants.tolist(), strict=True)) | varying

    @cached_property
    def values(self) -> Array:
        return self.space.values(self.c)

    @cached_property
    def image(self) -> Array:
        return self.space.values(self.c, IMAGE)

    @cached_property
    def norm(self) -> float:
        """‖Lu‖."""
        return self.space.length(self.image)

    @property
    def norms(self) -> list[float]:
        return [self.space.length(image) for image in self.image]

    def _field(self, symbol: Symbol, c: Array) -> Array:
        return self.space.expansions[symbol.name].values(c[self.space.slices[symbol.name]], symbol.axis)

    @cached_property
    def local(self) -> Numbers:
        """Evaluates a formula in position, fields and constants on the grid."""
        formulas = [*self.system.sides.values(), *(integral.integrand for integral in integrals(self.system))]
        slopes = {symbol for formula in formulas for symbol in formula.symbols("field") if symbol.axis}
        fields = {Symbol("field", name): values for name, values in zip(self.space.slices, self.values, strict=True)}
        return Numbers(self.space.position | self.numbers | fields | {s: self._field(s, self.c) for s in slopes})

    def integral(self, integrand: Expr) -> float:
        return self.space.measure * float(np.sum(self.space.weights * self.local(integrand)))

    @cached_property
    def quantities(self) -> Numbers:
        """Evaluates a constraint, or a part of one."""
        known: dict[Any, float] = dict(self.numbers)
        for atom in functionals(self.system.constraints):
            if isinstance(atom, Value):
                known[atom] = self.space.expansions[atom.name].at(atom) @ self.c[self.space.slices[atom.name]]
            else:
                known[atom] = self.integral(atom.integrand)
        return Numbers({atom: np.float64(value) for atom, value in known.items()})

    @cached_property
    def residual(self) -> Array:
        return np.array([image - self.local.side(side) for image, side in zip(self.image, self.sides, strict=True)])

    @property
    def sides(self) -> list[Expr]:
        return [self.system.sides[name] for name in self.space.slices]

    @cached_property
    def error(self) -> float:
        """‖R‖."""
        return self.space.length(self.residual)

    @cached_property
    def defect(self) -> Array:
        """What Newton's method takes to 0: the residual's coefficients, and then the constraints."""
        return np.concatenate([self.space.project(self.residual), list(map(self.quantities, self.system.constraints))])

    @cached_property
    def multipliers(self) -> list[dict[Symbol, Array]]:
        """For each side, its derivative by each field that it holds."""
        shape = self.space.weights.shape
        return [
            {symbol: np.broadcast_to(self.local(side.derivative(symbol)), shape) for symbol in side.symbols("field")}
            for side in self.sides
        ]

    @property
    def heights(self) -> tuple[float, float]:
        """About the sup of the derivative of f by u, and of that by ∇u."""

        def height(slopes: bool) -> float:
            rows = ([np.abs(w) for symbol, w in row.items() if bool(symbol.axis) == slopes] for row in self.multipliers)
            return max(float(np.max(sum(row))) for row in rows)

        return height(False), height(True)

    def varied(self, step: Array) -> Array:
        """The change of the sides with the coefficients, to first order."""
        fields = {symbol: self._field(symbol, step) for symbol in {s for row in self.multipliers for s in row}}
        zero = np.zeros(self.space.weights.shape)
        return np.array([sum((w * fields[symbol] for symbol, w in row.items()), zero) for row in self.multipliers])

    def by_constant(self, symbol: Symbol) -> Array:
        """The derivative of the sides."""
        return np.array([np.broadcast_to(self.local(f.derivative(symbol)), self.values[0].shape) for f in self.sides])

    def linearised(self, step: Array) -> Array:
        """The change of the residual on the grid with the coefficients and the constants, to first order."""
        c, constants = step[: self.space.size], zip(self.system.constants, step[self.space.size :], strict=False)
        return self.space.values(c, IMAGE) - self.varied(c) - sum(x * self.by_constant(s) for s, x in constants)

    def gradient(self, quantity: Expr, symbols: list[Symbol]) -> Array:
        """Of a constraint: by the coefficients, and then by these constants."""
        space = self.space
        by_c, by_constants = np.zeros(space.size), np.array([self.quantities(quantity.derivative(s)) for s in symbols])
        for atom in functionals([quantity]):
            outer = self.quantities(quantity.derivative(atom))
            if not isinstance(atom, Integral):
                by_c[space.slices[atom.name]] += outer * space.expansions[atom.name].at(atom)
                continue
            for symbol in atom.integrand.symbols("field"):
                inner = space.expansions[symbol.name].project(
                    self.local(atom.integrand.derivative(symbol)), symbol.axis
                )
                by_c[space.slices[symbol.name]] += outer * space.measure * inner
            by_constants = by_constants + outer * np.array(
                [self.integral(atom.integrand.derivative(s)) for s in symbols]
            )
        return np.concatenate([by_c, by_constants])

    @property
    def peaks(self) -> list[float]:
        """For each component, the value of largest modulus of the reported profile: u, φ or ψ."""
        is_flat = self.space.problem.equation in ("schrodinger", CONDENSATE)
        profiles = self.values * (1 if is_flat else np.exp(-(self.space.t[:, None] ** 2) / 2))
        return [float(profile.flat[np.abs(profile).argmax()]) for profile in profiles]

    def sign_changes(self, values: Array, whole_line: bool = False) -> int:
        """Along the first direction, above the noise."""
        rays = np.broadcast_to(values, self.space.weights.shape)
        ray = np.append(rays[::-1, -1], rays[:, 0]) if whole_line else rays[:, 0]
        noise = np.clip(3 * self.error / (self.norm or 1), *NOISE_RANGE) * np.abs(ray).max()
        return int(np.count_nonzero(np.diff(np.sign(ray[np.abs(ray) > noise]))))

    @property
    def zeros(self) -> int:
        """Of the first component."""
        return self.sign_changes(self.values[0])


def state_in(space: Space, approximation: Approximation) -> State:
    """ū, projected into a space of its problem."""
    problem, constants = space.problem, [*map(float, approximation.constants), *[0.0] * len(space.problem.system.leaks)]
    c = space.adopt(dict(zip(problem.names, approximation.components, strict=True)))
    return State(problem.system, space, c, np.array(constants))
