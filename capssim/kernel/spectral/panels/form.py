"""S = L − f′(u*) as a form, where it is self-adjoint. docs/proofs/mathematics.md, "The spectrum"."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, root_bound, total, upper
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.intervals import Intervals
from ...errors import NotProved, Unsupported
from ...statement.approximation import Approximation
from ...statement.curve import Curve
from ...statement.expression import Symbol, add, of
from ...statement.subspaces import Subspace
from ...statement.system import System, field, image
from ..blocks import length
from ..profile import image_norm
from .functionals import projected
from .gram_panels import Eigenbasis
from .grid import Grid, Sample
from .integrands import Demand
from .mesh import Mesh
from .multipliers import Multipliers
from .neighbourhood import Neighbourhood
from .shells import Shells

TOLERANCE = 2.0**-34
NEGLIGIBLE = Fraction(1, 2**48)  # of a coefficient of ū, relative to the largest
Sector = Mapping[str, Subspace]


def _shortened(system: System, curve: Curve) -> tuple[Curve, Fraction]:
    """Without the modes that float64 cannot see, and the distance to that."""
    (whole,), short, distances = curve.terms, [], []
    for subspace, u in zip(system.classes.values(), whole.components, strict=True):
        floor = NEGLIGIBLE * max(map(abs, u.coefficients.values())) * (u.power == 1)
        short.append(
            Approximation({mode: c for mode, c in u.coefficients.items() if abs(c) >= floor}, u.scale, u.power)
        )
        distances.append(image_norm(subspace, [(u, 1), (short[-1], -1)], 64))
    if not length(distances) < 2.0**-30:  # as on the half line, where large coefficients cancel
        return curve, Fraction(0)
    return Curve([replace(short[0], further=tuple(short[1:]), constants=whole.constants)], curve.span), upper(
        length(distances)
    )


class Form:
    """S lies between (1 ∓ epsilon)L − V, for the matrix V = f′(ū) ≤ highest_potential. The unknowns are held fixed."""

    def __init__(self, system: System, curve: Curve, delta: Fraction, weights: Mapping[Symbol, Fraction]) -> None:
        if not system.is_round:
            raise Unsupported("the spectrum is computed only for a real profile in a round trap")
        self.system, self.multipliers = system, Multipliers(system, TOLERANCE)
        entries = self.multipliers.entries
        if any(symbol.axis for _, symbol in entries):
            raise Unsupported("with a first-order term, L − f′(u) is not self-adjoint: the spectrum is not computed")
        if any(entries.get((symbol.name, field(name))) != w for (name, symbol), w in entries.items()):
            raise Unsupported(
                "the matrix f′(u) is not symmetric, so L − f′(u) is not self-adjoint: the spectrum is not computed"
            )
        self.profiles = {name: Demand(of(field(name)), "function", TOLERANCE) for name in system.classes}
        self.curve, distance = _shortened(system, curve)
        self.delta, self.weights, self._mesh = delta + distance, weights, cache(self._new_mesh)
        shells = Shells(self._mesh(None))
        near, centre = (Neighbourhood(shells, radius, weights) for radius in (self.delta, Fraction(0)))
        self.change = self.multipliers.change(near)
        if not (self.change < 1 and all(map(near.is_differentiable, system.sides.values()))):
            raise NotProved("δ is too large to enclose the spectrum: prove the profile with a smaller delta")
        rows = {name: Intervals.exact(0) for name in system.classes}
        for (name, symbol), w in entries.items():  # Gershgorin's discs
            rows[name] += centre.range(w) if symbol.name == name else abs(centre.range(w))
        self.highest_potential = upper(arb(float(np.max([row.high.max() for row in rows.values()]))))

    def _new_mesh(self, top: Fraction | None) -> Mesh:
        return Mesh(self.system, self.curve, [*self.profiles.values(), *self.multipliers.demands.values()], top)

    def _sampled(self, sector: Sector, levels: int) -> tuple[Sample, dict[str, Eigenbasis]]:
        top = max(own.lowest_eigenvalue for own in sector.values()) + levels
        mesh, bases = (
            self._mesh(Fraction(top // 32 + 1) * 32),
            {name: own.basis(levels) for name, own in sector.items()},
        )
        grid = Grid(mesh, [harmonic for basis in bases.values() for harmonic in basis])
        return Sample(grid, arb(0)), {name: Eigenbasis(grid, sector[name], basis) for name, basis in bases.items()}

    def normals(self, names: Sequence[str], levels: int) -> tuple[FloatBalls, Fraction]:
        """Columns with P φ̄ of these components, and a bound on their distance in L² from φ*, all together."""
        (sample, bases), columns, errors = self._sampled(self.system.classes, levels), [], []
        for name in names:
            own, tail = projected(sample, bases, name, {0: self.profiles[name]})
            zeros = {other: FloatBalls.exact(np.zeros(len(basis.eigenvalues))) for other, basis in bases.items()}
            columns.append(FloatBalls.stack(list((zeros | {name: own}).values()))[:, None])
            errors.append(
                tail + sample.mesh.slack(self.profiles[name]) + ball(self.delta / self.system.lowest_eigenvalue)
            )
        return FloatBalls.stack(columns, axis=1), upper(length(errors))

    def matrices(self, sector: Sector, levels: int) -> tuple[list[Fraction], FloatBalls, FloatBalls, Fraction]:
        """On some levels: the eigenvalues of L, the matrix of V, the Gram matrix of what Vψ has beyond them, and ε.

        The mesh stands in for V, which ε covers twice: once for V itself, and once for its highest value.
        """
        sample, own = self._sampled(sector, levels)
        shifts = self.multipliers.shift_values(sample)
        matrix = FloatBalls.enclose([shifts[name] for name in own for _ in own[name].eigenvalues]).diagonal()
        tails = FloatBalls.exact(np.zeros_like(matrix.mid))
        for coupling in self.multipliers.couplings(sample, own, Fraction(1)):
            matrix, tails = matrix + coupling.matrix, coupling.outgoing
        epsilon = upper(self.change + 2 * self.multipliers.slack(Shells(sample.mesh)))
        return [x for basis in own.values() for x in basis.eigenvalues], matrix, tails, epsilon

    def distances(self, sector: Sector, pairs: Sequence[tuple[Fraction, Sequence[Approximation]]]) -> list[Fraction]:
        """Some eigenvalue lies within ‖(S − ν)v‖/‖v‖ of ν. For pairs (ν, v), where the sector has one harmonic."""
        classes, further, demands = dict(self.system.classes), list[Approximation](), []
        for k, (value, vector) in enumerate(pairs):
            own = {name: f"@{k} {name}" for name in sector}
            classes |= {own[name]: subspace for name, subspace in sector.items()}
            further += vector
            defects = {name: of(image(own[name])) - value * of(field(own[name])) for name in sector}
            for name in sector:
                defects[name] -= add(
                    w * of(field(own[s.name])) for (row, s), w in self.multipliers.entries.items() if row == name
                )
            demands.append(
                [
                    [Demand(x, "function", TOLERANCE) for x in side]
                    for side in (defects.values(), (of(field(n)) for n in own.values()))
                ]
            )
        (u,) = self.curve.terms
        curve = Curve([replace(u, further=(*u.further, *further))], self.curve.span)
        mesh = Mesh(
            replace(self.system, classes=classes), curve, [x for both in demands for side in both for x in side]
        )
        sample, found = Sample(Grid(mesh), arb(0)), []
        for (defects_, sizes), (_, vector) in zip(demands, pairs, strict=True):
            defect = length([root_bound(sample.integral(x)) + mesh.slack(x) for x in defects_])
            norm = length([image_norm(own_, [(v, 1)], 64) for own_, v in zip(sector.values(), vector, strict=True)])
            found.append(upper((defect + self.change * norm) / total(map(sample.integral, sizes)).sqrt()))
        return found
