"""Bogoliubov frequencies from the matrices of bogoliubov.py. docs/proofs/bogoliubov.md, Lemmas 2 to 5.

A proposal is in the kernel's units, and a result in those of the trap.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, root_bound, upper, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.norms import SpectralNorms, eigenvalues, identity, largest_eigenvalue
from ...errors import BasisTooSmall
from ...interface.enclosures import Interval
from ...interface.frequencies import ComplexFrequency, Frequencies
from .bogoliubov import UNIT, Bogoliubov, Compression


class Mode(NamedTuple):
    """A guess at an ω, and at its complex vector on the levels of a compression."""

    omega: complex
    vector: np.ndarray


def lower_matrix(own: Compression, omega: Fraction) -> FloatBalls:
    """S − ωJ has no more negative eigenvalues than this."""
    if not (room := own.room(abs(omega))) > 0:
        raise BasisTooSmall("the basis is too small to bound the frequencies from below")
    return own.matrix(omega, -1) - own.tails * FloatBalls.enclose([ball(1 / room)])


def most_negative(own: Compression, omega: Fraction) -> int:
    """Of the eigenvalues of S − ωJ. Lemma 2."""
    return sum(not x >= 0 for x in eigenvalues(lower_matrix(own, omega)))


def least_negative(own: Compression, omega: Fraction) -> int:
    return sum(x < 0 for x in eigenvalues(own.matrix(omega, 1)))


def _complex(re: FloatBalls, im: FloatBalls) -> FloatBalls:
    """A complex matrix as a real one. It has the same norm, and products correspond."""
    rows = [re, FloatBalls(-im.mid, im.rad)], [im, re]
    return FloatBalls.stack([FloatBalls.stack(row, axis=1) for row in rows])


def _real(matrix: FloatBalls) -> FloatBalls:
    return _complex(matrix, FloatBalls.exact(np.zeros_like(matrix.mid)))


def _exact(matrix: np.ndarray) -> FloatBalls:
    return _complex(FloatBalls.exact(matrix.real), FloatBalls.exact(matrix.imag))


def _modulus(number: FloatBalls) -> arb:
    re, im = (abs(x) for x in number[:, 0].balls())
    return (re * re + im * im).sqrt()


def inverse_bound(own: Compression, matrix: FloatBalls, size: Fraction, deflation: arb) -> arb:
    """On ‖L^½·T⁻¹·L^½‖, where T is L − V − ωJ + zzᵀ, `matrix` its finite block, and |z|² ≤ deflation. Lemma 4."""
    norms = SpectralNorms()
    matrix.magnitude()  # refuses what is not finite, which LAPACK may loop on
    try:
        inverse = FloatBalls.exact(np.linalg.inv(matrix.mid))
    except np.linalg.LinAlgError:
        raise BasisTooSmall("the frequency may not be simple") from None
    margin = 1 - (identity(len(matrix.mid)) - inverse @ matrix).frobenius()
    finite, coupling = norms.matrix(inverse) / margin, norms.mixed(inverse, _real(own.tails)) / margin
    gap = ball(own.room(size)) - coupling * root_bound(largest_eigenvalue(own.tails))
    if not (margin > 0 and gap > 0):
        raise BasisTooSmall("the basis is too small to set the frequency apart from the others")
    plain = finite + (1 + coupling**2) / gap
    return (1 + (ball(max(own.highest, Fraction(0)) + size) + deflation) * plain) / ball(1 - own.epsilon)


def disc(own: Compression, mode: Mode) -> Fraction:
    """A radius about the guess, within which lies a frequency. Lemma 5."""
    signs, epsilon, least = np.array(own.signs, dtype=float), ball(own.epsilon), ball(min(own.eigenvalues))
    re, im, vector = Fraction(mode.omega.real), mode.omega.imag, mode.vector[:, None]
    x, z, xt, zt = map(_exact, (vector, signs[:, None] * vector, vector.T, vector.T * signs))
    pencil = _complex(own.matrix(re), FloatBalls.exact(np.diag(-im * signs)))
    residual, column = pencil @ x, x[:, :1]
    energy = root_bound(
        (column.T @ (FloatBalls.enclose([[ball(y)] for y in own.eigenvalues * 2]) * column)).frobenius()
    )
    beyond = root_bound((column.T @ _real(own.tails) @ column).frobenius())
    dual = residual[:, 0].frobenius() / least.sqrt() + beyond / ball(own.following).sqrt() + epsilon * energy
    bound = inverse_bound(own, pencil + z @ zt, abs(re), column.frobenius() ** 2)
    pairing = _modulus(xt @ z)
    error = (xt @ residual)[:, 0].frobenius() + epsilon * energy**2 + 2 * bound * dual**2
    radius = (1.0625 * error / pairing).upper()
    if not (pairing > 0 and bound * (epsilon + radius / least) < 0.5 and radius * (pairing - radius) > error):
        raise BasisTooSmall("no frequency is shown near the guess: it may not be simple")
    return upper(radius)


def enclose_one(operator: Bogoliubov, levels: int, mode: Mode) -> ComplexFrequency:
    with working_precision():
        radius = disc(operator.compression(levels), mode)
    centres = map(Fraction, (mode.omega.real, mode.omega.imag))
    return ComplexFrequency(*((UNIT * (x - radius), UNIT * (x + radius)) for x in centres))


def enclose_lowest(
    operator: Bogoliubov, levels: int, brackets: Sequence[Interval], growing: Sequence[Mode]
) -> Frequencies:
    """There must be a bracket, and in `growing` a guess at each ω above the real axis. Lemma 3."""
    operator.require_one_sign()
    own, rates = operator.compression(levels), sorted(enclose_one(operator, levels, mode).im for mode in growing)
    if not brackets or not all(left[1] < right[0] for left, right in pairwise([(Fraction(0), Fraction(0)), *rates])):
        raise BasisTooSmall("the imaginary frequencies cannot be set apart from each other, or from 0")
    with working_precision():
        for before, (low, high) in enumerate(brackets, len(rates) + (operator.degree == 0)):
            if not (0 < low <= high and most_negative(own, low) <= before < least_negative(own, high)):
                raise BasisTooSmall("a frequency is not shown to lie in its bracket")
    return Frequencies([(UNIT * low, UNIT * high) for low, high in brackets], rates)
