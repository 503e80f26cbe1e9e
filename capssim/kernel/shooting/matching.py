"""The pieces joined: F, the fixed-point theorem, and what it says of the solution. docs/proofs/shooting.md."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, largest, upper, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..errors import NotProved
from ..statement.definedness import with_steps
from ..statement.evaluation import Balls
from ..statement.expression import Atom, Expr, Integral, Value
from ..statement.system import functionals
from .ends import End
from .equation.ode import GuardedIntegral, Ode, variable_of
from .piece import Affine, Piece, Setting
from .profile import Profile, Settings
from .series.numbers import finite
from .steps import Step
from .tables import above, enclose, from_layers, product, product_bound, split, stack, sum_bound

MOST_SWEEPS, MARGIN = 400, 1 + 2.0**-8


class TubeTooWide(NotProved):
    """The slopes vary too much in the tube for a contraction."""


class TubeTooNarrow(NotProved):
    """The error of ū does not fit in the tube."""


class Matching:
    """F(ξ) lists the mismatches at the nodes, the conditions of both ends and the constraints.

    ξ has the offsets of the constants from those of ū, and then the offsets of each piece in turn.
    """

    def __init__(self, setting: Setting, origin: End, steps: Sequence[Step], tail: End) -> None:
        self.setting, self.origin, self.steps, self.tail = setting, origin, steps, tail
        self.pieces: list[Piece] = [origin, *steps, tail]
        self.nodes = [origin.series.radius, *(step.end for step in steps)]
        count = len(setting.ode.constants)
        starts = list(accumulate((piece.size for piece in self.pieces), initial=count))
        self.columns = [np.r_[start:end, :count] for start, end in pairwise(starts)]
        self.size = starts[-1]

    @staticmethod
    def of(ode: Ode, profile: Profile, settings: Settings) -> "Matching":
        return Matching.on(Setting(ode, profile.constants, settings), profile)

    @staticmethod
    def on(setting: Setting, profile: Profile) -> "Matching":
        steps = [Step(setting, start, stride) for start, stride in zip(profile.nodes, profile.steps, strict=False)]
        return Matching(setting, End(setting, profile.origin), steps, End(setting, profile.tail))

    def _placed(self, index: int, local: Affine) -> Affine:
        """With a column for every offset."""
        own, own_rest = split(local.slopes)
        layers, rest = np.zeros((len(own), len(local.values), self.size)), np.zeros((len(local.values), self.size))
        layers[:, :, self.columns[index]], rest[:, self.columns[index]] = own, own_rest
        return Affine(local.values, from_layers(layers, rest))

    def atom(self, atom: Atom) -> Affine:
        """A constant, a value or an integral."""
        ode = self.setting.ode
        for guard in atom.guards if isinstance(atom, GuardedIntegral) else ():
            for step in self.steps:
                step.tube(guard)
            for end in (self.origin, self.tail):
                end.tube(end.equation.converted(guard))
        if isinstance(atom, Integral):
            shares = [self._placed(k, piece.integral(atom.integrand)) for k, piece in enumerate(self.pieces)]
            with working_precision(self.setting.centre.bits):
                value = sum((share.values[0] for share in shares), arb(0))
            slopes = stack([share.slopes for share in shares])
            return Affine([value], product(FloatBalls.exact(np.ones((1, len(shares)))), slopes))
        if not isinstance(atom, Value):
            return Affine(
                [self.setting.centre.values[atom]], FloatBalls.exact(np.eye(1, self.size, ode.constants.index(atom)))
            )
        if not (square := sum((x * x for x in atom.point), Fraction(0))):
            return self._placed(0, self.origin.limit(variable_of(atom)))
        index, row = bisect_left(self.nodes, square, key=lambda node: node**2), ode.variables.index(variable_of(atom))
        with working_precision(self.setting.centre.bits):
            r = atom.point[0] if len(atom.point) == 1 else ball(square).sqrt()
        found = self._placed(index, self.pieces[index].at(r))
        return Affine([found.values[row]], found.slopes[row : row + 1])

    def quantity(self, constraint: Expr) -> Affine:
        """By the mean value theorem, between any two values that its atoms take in the tube."""
        atoms = {atom: self.atom(atom) for atom in [*self.setting.ode.constants, *functionals(with_steps(constraint))]}
        reach = np.zeros(self.size)
        for piece, columns in zip(self.pieces, self.columns, strict=True):
            reach[columns] = np.append(piece.reach(), [above(self.setting.tube)] * len(self.setting.ode.constants))
        with working_precision(self.setting.centre.bits):
            centres = {atom: found.values[0] for atom, found in atoms.items()}
            widths = {atom: float(product_bound(found.slopes.magnitude(), reach)[0]) for atom, found in atoms.items()}
            ranges = Balls(self.setting.centre.values | {atom: x + arb(0, widths[atom]) for atom, x in centres.items()})
            for formula in with_steps(constraint):
                finite(ranges.scalar(formula))
            slopes = enclose([[finite(ranges.scalar(constraint.derivative(atom))) for atom in atoms]])
            table = stack([found.slopes for found in atoms.values()])
            return Affine(
                [finite(Balls(self.setting.centre.values | centres).scalar(constraint))], product(slopes, table)
            )

    @cached_property
    def equations(self) -> Affine:
        rows = [self._placed(0, self.origin.conditions)]
        for k, node in enumerate(self.nodes):
            left, right = (self._placed(index, self.pieces[index].at(node)) for index in (k, k + 1))
            with working_precision(self.setting.centre.bits):
                rows.append(
                    Affine([a - b for a, b in zip(left.values, right.values, strict=True)], left.slopes - right.slopes)
                )
        rows += [self._placed(-1, self.tail.conditions), *map(self.quantity, self.setting.ode.constraints)]
        values = [value for row in rows for value in row.values]
        if len(values) != self.size:
            raise NotProved(f"there are {len(values)} matching equations for {self.size} unknowns")
        return Affine(values, stack([row.slopes for row in rows]))


def approx_inverse(matrix: np.ndarray) -> np.ndarray:
    rows = 2.0 ** -np.frexp(np.abs(matrix).max(axis=1))[1]
    try:
        return np.linalg.inv(matrix * rows[:, None]) * rows
    except np.linalg.LinAlgError:
        raise NotProved("the matching equations are singular, so the solution may not be isolated") from None


def approx_inverse_along(matrix: FloatBalls) -> FloatBalls:
    """Its Taylor polynomial in σ."""
    layers = split(matrix)[0]
    found = [approx_inverse(layers[0])]
    for k in range(1, len(layers)):
        found.append(-found[0] @ sum(layers[i] @ found[k - i] for i in range(1, k + 1)))
    return from_layers(np.array(found))


def radii_for(defects: np.ndarray, contraction: np.ndarray) -> np.ndarray:
    """ρ with Y + Z·ρ < ρ."""
    radii = defects
    for _ in range(MOST_SWEEPS):
        image = sum_bound(defects, product_bound(contraction, radii))
        if (image < radii).all() and np.isfinite(radii).all():
            return radii
        radii = image * MARGIN
    raise TubeTooWide("Y + Zρ < ρ fails for every ρ that was tried")


class Enclosure:
    """Exactly one solution lies in the tube, and its offsets lie in unit·offsets. Theorem 1."""

    def __init__(self, matching: Matching) -> None:
        self.matching, setting = matching, matching.setting
        with working_precision(setting.centre.bits):
            values, slopes = matching.equations
            self.unit = unit = finite(largest(abs(value) for value in values)).max(matching.tail.scale).upper()
            slopes.magnitude()  # refuses what is not finite, which LAPACK may loop on
            self.inverse = inverse = approx_inverse_along(slopes)
            newton = product(inverse, enclose([[-value / unit] for value in values]))[:, 0]
            self.contraction = (FloatBalls.exact(np.eye(matching.size)) - product(inverse, slopes)).magnitude()
            self.defects = newton.magnitude()
            self.radii = radii_for(self.defects, self.contraction)
            self.offsets = newton + FloatBalls(np.zeros(matching.size), product_bound(self.contraction, self.radii))
            pieces = list(zip(matching.pieces, matching.columns, strict=True))
            self.distances = [piece.distance(self.offsets[columns], unit) for piece, columns in pieces]
            self.distances[0] *= self._origin_factor()
            constants = [unit * float(x) for x in self.offsets[: len(setting.ode.constants)].magnitude()]
            self.delta = upper(largest([*self.distances, *constants]))
            excursions = [piece.excursion(self.radii[columns], unit) for piece, columns in pieces]
            self.excursion = largest([*excursions, *(unit * float(x) for x in self.radii[: len(constants)])])
            self.fits = self.excursion < setting.tube

    @property
    def rate(self) -> Fraction:
        """About the spectral radius of Z. It is only reported."""
        vector, growths = self.radii, []
        for _ in range(16):
            vector = self.contraction @ (vector / vector.max())
            growths.append(vector.max())
        return Fraction(float(np.exp(np.log(growths[4:]).mean())))

    def _origin_factor(self) -> arb:
        """So that the distance at the origin bounds |u − ū| too, wherever u is bounded."""
        origin = self.matching.origin
        exponents = origin.equation.growths.values()
        sizes = (ball(origin.series.radius) ** self.matching.setting.wide(k).max(0) for k in exponents)
        return largest(sizes).max(1)

    def value(self, atom: Atom) -> arb:
        """Of the solution."""
        matching = self.matching
        with working_precision(matching.setting.centre.bits):
            if isinstance(atom, Value) and len(atom.point) == 1:
                (r,), variable = atom.point, variable_of(atom)
                if 0 < r < matching.nodes[0]:
                    return matching.origin.value(variable, r, self.offsets[matching.columns[0]], self.unit)
                if r > matching.nodes[-1]:
                    return matching.tail.value(variable, r, self.offsets[matching.columns[-1]], self.unit)
            (value,), slopes = matching.atom(atom)
            return value + self.unit * product(slopes, self.offsets[:, None]).balls()[0, 0]
