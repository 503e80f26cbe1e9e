"""The residual of a long radial ū past float64, where Horner's rule in Arb would cancel thousands of bits.

The basis is tabulated once in fixed point, as limbs that BLAS multiplies exactly, on as few evenly spaced radii as
determine a smooth residual. Nothing here is rigorous.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import ceil, lgamma, log, pi, sqrt

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import ball, largest, working_precision
from ....kernel.spectral.laguerre import normalisers
from ....kernel.spectral.panels.method import image_coefficients
from ....kernel.statement.approximation import Approximation, Mode
from ....kernel.statement.subspaces import Subspace
from ....kernel.statement.system import constant, field
from ..galerkin.approx_evaluation import Midpoints, cancels_far_out
from ..galerkin.form_of_f import has_drift, needs_odd_powers
from ..galerkin.grids import Array, Sphere
from ..galerkin.iterate import State

LEAST_N = 400  # below it Horner's rule is as quick
LIMB = 16  # bits, so that thousands of products of two limbs add up exactly in float64
WORD = 2 * LIMB  # bits of the recurrence's digits: times a factor below 2²⁹, they stay within int64
TILE = 256  # columns of the table that are multiplied at once
LAST_BITS = 112  # that its last row keeps
OVERSAMPLING = 1.15  # of the fastest basis function: the residual is a little faster still
GUARD_BITS = 32


def _limbs(integers: list[int], width: int) -> Array:
    """width × integers, the most significant first. That one is signed."""
    data = b"".join(x.to_bytes(2 * width, signed=True) for x in integers)
    return np.frombuffer(data, ">u2").reshape(-1, width).T.astype(np.uint16, order="C")


def _divided(words: Array, divisor: int) -> Array:
    """Long division of each column, in place. Afterwards its first word is signed, and the others are digits."""
    for j, word in enumerate(words):
        quotient = word // divisor
        words[j + 1 : j + 2] += (word - quotient * divisor) << WORD
        words[j] = quotient
    for j in range(len(words) - 1, 0, -1):
        words[j - 1] += words[j] >> WORD
    words[1:] &= 2**WORD - 1
    return words


def _shifted(words: Array, places: Array) -> Array:
    """Each column, divided by 2^WORD to the power of its own number of places."""
    padded = np.vstack([words[0] >> 63, words[0] >> WORD, words])
    moved = np.take_along_axis(padded, np.maximum(np.arange(2, len(padded))[:, None] - places, 0), axis=0)
    moved[1:] &= 2**WORD - 1
    return moved


def _floats(limbs: Array, is_leading: bool) -> Array:
    return (limbs.view(np.int16) if is_leading else limbs).astype(float)


def _fixed(x: arb, bits: int) -> int:
    odd, twos = map(int, x.mid().man_exp())
    return odd << twos + bits if twos + bits >= 0 else odd >> -twos - bits


class _Table:
    """y^{l/2}·L_m(y)·e^{−y/2} for m < count, at √y = (k + ½)/density. `limbs[j]` has the rows that reach limb j.

    The coefficients of a smooth ū fall at least geometrically, so later rows need fewer limbs.
    """

    def __init__(self, subspace: Subspace, count: int, density: int, points: int, bits: int) -> None:
        self.l, self.a, self.points = subspace.lowest_degree, subspace.lowest_degree + subspace.alpha, points
        order = self.l + subspace.d  # the values stay below Γ(count + order)/Γ(count) to the power ½
        self.headroom = ceil((lgamma(count + order) - lgamma(count)) / log(2) / 2) + 2
        spared = max(bits - LAST_BITS, 0) / count
        widths = [self._width(bits - spared * m) for m in range(count)]
        self.limbs = [np.empty((sum(width > j for width in widths), points), np.uint16) for j in range(widths[0])]
        for m, words in enumerate(self._rows(density, widths)):
            for j, table in enumerate(self.limbs[: widths[m]]):
                table[m] = words[j // 2] if j % 2 else words[j // 2] >> LIMB

    def _width(self, bits: float) -> int:
        return ceil((bits + 2 * self.headroom + GUARD_BITS) / LIMB)

    def _rows(self, density: int, widths: list[int]) -> Iterator[Array]:
        """Words × radii. Far out the first values are tiny: each radius has a shift, which it gives up as they grow."""
        counts, q = [(width + 3) // 2 for width in widths], 4 * density**2  # a shift may cost a word
        bits, squares, qa = WORD * counts[0] - self.headroom, (2 * np.arange(self.points) + 1) ** 2, int(q * self.a)
        with working_precision(bits + 64):
            starts = [(arb(y) / q) ** (arb(self.l) / 2) * (-arb(y) / (2 * q)).exp() for y in squares.tolist()]
            shifts = np.array([max(int(-float(x.log()) / log(2) / WORD), 0) for x in starts])
        fixed = [_fixed(x, bits + WORD * shift) for x, shift in zip(starts, shifts.tolist(), strict=True)]
        limbs = _limbs(fixed, 2 * counts[0]).astype(np.int64)
        current = limbs[::2] << LIMB | limbs[1::2]
        previous = np.zeros_like(current)
        for m, count in enumerate(counts):
            if (grown := np.flatnonzero((np.abs(current[0]) >> (WORD - 1) > 0) & (shifts > 0))).size:
                for words in (current, previous):
                    words[:, grown] = _shifted(words[:, grown], np.ones(1, int))
                shifts[grown] -= 1
            current, previous = current[:count], previous[:count]
            yield _shifted(current, shifts)
            following = (q * (2 * m + 1) + qa - squares) * current - (q * m + qa) * previous
            current, previous = _divided(following, q * (m + 1)), current

    def sums(self, rows: Array, bits: int) -> list[Array]:
        """Σ_m row[m]·(function m) at each radius for each row of balls, to about this many bits of its largest."""
        width = min(self._width(bits), len(self.limbs))
        shifts = [LIMB * width - 3 - ceil(float((largest(map(abs, row)) + 1e-300).log()) / log(2)) for row in rows]
        parts = [_limbs([_fixed(c, shift) for c in row], width) for row, shift in zip(rows, shifts, strict=True)]
        factors = np.array([[_floats(part[i], i == 0) for part in parts] for i in range(width)])
        totals = np.zeros((width, len(rows), self.points), np.int64)
        for j, table in enumerate(self.limbs[:width]):  # products of later limbs are below the last one
            count = min(len(table), rows.shape[1])
            left = factors[: width - j, :, :count].reshape(-1, count)
            for start in range(0, self.points, TILE):
                product = left @ _floats(table[:count, start : start + TILE], j == 0)
                totals[j:, :, start : start + TILE] += product.astype(np.int64).reshape(width - j, len(rows), -1)
        whole = reduce(lambda high, low: (high << LIMB) + low, totals.astype(object))
        units = (arb(2) ** (self.headroom - LIMB - shift) for shift in shifts)
        return [np.array([arb(x) * unit for x in row]) for row, unit in zip(whole, units, strict=True)]


def suits_table(state: State) -> bool:
    """For a smooth solution: whether R is a formula in the values on one ray, and ū is long enough."""
    system, space = state.system, state.space
    is_radial = all(own.is_single for own in system.classes.values()) and not needs_odd_powers(space.problem)
    is_local = not (system.constraints or has_drift(system) or any(map(cancels_far_out, state.sides)))
    return space.n >= LEAST_N and is_radial and is_local


class LongResidual:
    """For approximations in the space of a state, which will need about `most_bits`."""

    def __init__(self, state: State, most_bits: int) -> None:
        self.state, self.bits, space = state, most_bits, state.space
        turning = 4 * space.n + 2 * max(own.lowest_degree for own in state.system.classes.values()) + space.problem.d
        self.density = ceil(OVERSAMPLING * sqrt(turning) / pi)
        self.places = space.t * sqrt(space.scale) * self.density  # of the grid, where sample k lies at k + ½
        self.points = ceil(self.places.max()) + 1
        self.tables: dict[str, _Table] = {}

    def _fields(self, name: str, u: Approximation, bits: int) -> list[Array]:
        """φ̄ and Hφ̄."""
        subspace = self.state.system.classes[name]
        if name not in self.tables:
            self.tables[name] = _Table(subspace, self.state.space.n + 2, self.density, self.points, self.bits)
        table, count = self.tables[name], max(mode.m for mode in u.coefficients) + 2
        c = np.array([ball(u.coefficients.get(Mode(table.l, 0, m), 0)) for m in range(count)])
        rows = np.array([c, image_coefficients(subspace, table.l, ball(u.scale), c)]) * normalisers(table.a, count)
        return [values[:, None] for values in table.sums(rows, bits)]

    def _interpolated(self, samples: Array, l: int) -> Array:
        """By the cardinal series, of a function with the parity of l."""
        nodes, signed = np.arange(self.points) + 0.5, samples * (-1.0) ** np.arange(self.points)
        parts = []
        for x in np.array_split(self.places[:, None], len(self.places) // 512 + 1):
            x = np.where(x % 1 == 0.5, np.nextafter(x, 0), x)
            whole = np.floor(x)
            wave = np.sin(pi * (x - whole - 0.5)) * (-1.0) ** whole / pi
            parts.append(2 * wave * ((x if l % 2 else nodes) / ((x - nodes) * (x + nodes)) @ signed)[:, None])
        return np.concatenate(parts)

    def on_grid(self, approximation: Approximation, bits: int) -> tuple[Array, arb]:
        """R, to this many bits of ‖Lū‖: float64 values of about 1 at most, and the size that they are relative to."""
        system, space = self.state.system, self.state.space
        if bits > self.bits:
            self.bits, self.tables = 5 * bits // 4, {}
        with working_precision(bits + 2 * GUARD_BITS):
            components = zip(space.problem.names, approximation.components, strict=True)
            fields = {name: self._fields(name, u, bits) for name, u in components}
            t = np.array([arb(2 * k + 1) for k in range(self.points)]) / (2 * self.density * ball(space.scale).sqrt())
            known = Sphere(space.problem, 0, np.asarray).position(t)
            known[constant(system.parameter or "")] = np.array(ball(Fraction(self.state.parameter)))
            local = Midpoints(known | {field(name): values for name, (values, _) in fields.items()})
            residual = np.array([image - local(system.sides[name]) for name, (_, image) in fields.items()])
            size = largest(abs(x.mid()) for x in residual.flat).mid() + arb(2) ** -100_000
            samples = (residual * (1 / size)).astype(float)
        degrees = (system.classes[name].lowest_degree for name in fields)
        return np.array([self._interpolated(own[:, 0], l) for own, l in zip(samples, degrees, strict=True)]), size
