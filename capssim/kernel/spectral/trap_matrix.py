"""A trap's operator M in the Laguerre basis of any scale. docs/proofs/traps.md, "The matrix of M".

M = ½Σw_i·h_i − ½·spin·L₃ + shift. Each h_i is the part of z·n_i² that keeps the level, where n is the direction.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, total
from ..statement.subspaces import Harmonic
from ..statement.traps import PARTS, Trap, enclosed


class Link(NamedTuple):
    """M takes the mode m of one harmonic to entries[m] times the mode m + step of this one."""

    name: str
    harmonic: Harmonic
    step: int
    entries: np.ndarray


def _root(numerator: int, denominator: int) -> arb:
    return ball(Fraction(max(numerator, 0), abs(denominator))).sqrt()


def _double_waves(order: int) -> Iterator[tuple[int, arb]]:
    """cos 2θ times a wave of mean square 1, in such waves. A negative order stands for a sine."""
    size, sign, half = abs(order), -1 if order < 0 else 1, arb(1) / 2
    yield sign * (size + 2), half if size else half.sqrt()
    if size == 1:
        yield order, sign * half
    elif size > 2 or order == 2:
        yield sign * (size - 2), half if size > 2 else half.sqrt()


def _times_cosine(l: int, k: int) -> list[tuple[int, arb]]:
    """cos ϑ·P_l^k in the P^k, all of mean square 1."""
    return [(own, _root(top**2 - k * k, 4 * top**2 - 1)) for own, top in ((l + 1, l + 1), (l - 1, l)) if own >= k]


def _times_sine(l: int, k: int, step: int) -> list[tuple[int, arb]]:
    """sin ϑ·P_l^k in the P^{k+step}, for step = ±1."""
    j = k * step
    up = l + 1, step * _root((l + j + 1) * (l + j + 2), (2 * l + 1) * (2 * l + 3))
    down = l - 1, -step * _root((l - j) * (l - j - 1), (2 * l - 1) * (2 * l + 1))
    return [(own, c) for own, c in (up, down) if own >= k + step]


def _on_sphere(l: int, k: int, along: arb, across: arb | None) -> Iterator[tuple[Harmonic, arb]]:
    """(along·cos²ϑ + across·sin²ϑ·cos 2θ)·Y."""
    size = abs(k)
    for middle, first in _times_cosine(l, size):
        yield from ((Harmonic(own, k), along * first * second) for own, second in _times_cosine(middle, size))
    if across is None:
        return
    for order, wave in _double_waves(k):
        one, two = (1, -1) if abs(order) == size else (1, 1) if abs(order) > size else (-1, -1)
        for middle, first in _times_sine(l, size, one):
            for own, second in _times_sine(middle, size + one, two):
                yield Harmonic(own, order), across * wave * first * second


def radial_squares(l: int, other: int, alpha: Fraction, count: int) -> dict[int, np.ndarray]:
    """For each step, e·|e| for the e = ⟨ψ_{other,m+step}, z·ψ_{l,m}⟩ with m < count. They are exact in float64."""
    m = np.arange(count, dtype=float)
    top = m + float(l + alpha)
    if other == l:
        return {-1: -m * top, 0: (m + top + 1) ** 2, 1: -(m + 1) * (top + 1)}
    if other > l:
        return {-2: m * (m - 1), -1: -4 * m * (top + 1), 0: (top + 1) * (top + 2)}
    return {0: top * (top - 1), 1: -4 * (m + 1) * top, 2: (m + 1) * (m + 2)}


def _signed_root(square: float) -> arb:
    return arb(abs(square)).sqrt() * (-1 if square < 0 else 1)


class TrapMatrix:
    """At the working precision when it is made, which must last while it is used."""

    def __init__(self, trap: Trap) -> None:
        self.trap, self.d = trap, len(trap.frequencies)
        self.weights, self.spin, self.shift = list(map(enclosed, trap.weights)), *map(enclosed, (trap.spin, trap.shift))
        self._radial: dict[tuple[int, int, int], dict[int, np.ndarray]] = {}

    def angular(self, harmonic: Harmonic) -> dict[Harmonic, arb]:
        """(Σw_i·n_i²)·Y, in the harmonics."""
        (l, k), (first, second, *third) = harmonic, self.weights
        mean, across = (first + second) / 2, (first - second) / 2 if len(set(self.trap.frequencies[:2])) > 1 else None
        terms = [(harmonic, mean)]
        if third:
            terms += _on_sphere(l, k, third[0] - mean, across)
        elif across is not None:
            terms += [(Harmonic(abs(order), k), across * c) for order, c in _double_waves(-l if k else l)]
        return {own: total(c for other, c in terms if other == own) for own, _ in terms}

    def turning(self, name: str, harmonic: Harmonic) -> Iterator[tuple[str, Harmonic, arb]]:
        """−½·spin·L₃, which exchanges cos lθ in the real part with sin lθ in the imaginary one."""
        if self.trap.lattice and harmonic.l:
            yield PARTS[1 - PARTS.index(name)], Harmonic(harmonic.l, -1 - harmonic.k), -self.spin * harmonic.l / 2

    def _radial_entries(self, l: int, other: int, count: int) -> dict[int, np.ndarray]:
        if (key := (l, other, count)) not in self._radial:
            squares = radial_squares(l, other, Fraction(self.d, 2) - 1, count)
            self._radial[key] = {step: np.array(list(map(_signed_root, x.tolist()))) for step, x in squares.items()}
        return self._radial[key]

    def links(self, name: str, harmonic: Harmonic, count: int, scale: Fraction) -> Iterator[Link]:
        """For the first modes of a harmonic. An entry is 0 where m + step < 0. At the scale 1, each keeps its level."""
        within, between = ball((scale + 1 / scale) / 4), ball((1 / scale - scale) / 4)
        yield Link(name, harmonic, 0, np.full(count, self.shift))
        for other, own, c in self.turning(name, harmonic):
            yield Link(other, own, 0, np.full(count, c))
        for own, c in self.angular(harmonic).items():
            for step, entries in self._radial_entries(harmonic.l, own.l, count).items():
                if (keeps_level := own.l + 2 * step == harmonic.l) or scale != 1:
                    yield Link(name, own, step, entries * (c * (within if keeps_level else between)))
