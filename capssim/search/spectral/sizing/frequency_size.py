"""Guesses at Bogoliubov frequencies, on a basis that grows until the kernel's enclosures are narrow enough."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil
from typing import TypeVar

import numpy as np

from ....kernel.arithmetic.balls import working_precision
from ....kernel.errors import BasisTooSmall, NotProved
from ....kernel.interface.frequencies import ComplexFrequency, Frequencies
from ....kernel.spectral.panels.method import (
    UNIT,
    Bogoliubov,
    Compression,
    Mode,
    enclose_lowest,
    enclose_one,
    lower_matrix,
)
from ....kernel.stages import Progress
from ....kernel.theorems.certificate import Certificate
from .spectrum_size import GROWTH, NARROWING

LEAST_LEVELS, MOST_LEVELS = 32, 600
MARGINS = 3.0 ** np.arange(1, 7)  # about a bracket, in units of the rounding in the matrices
_Found = TypeVar("_Found", Frequencies, ComplexFrequency)


def _grown(
    operator: Bogoliubov,
    size: float,
    enclose: Callable[[Compression, int], _Found],
    width: Fraction,
    progress: Progress,
) -> _Found:
    """The narrowest, if `width` is out of reach. `size` is about that of the largest ω, in the kernel's units."""
    levels = max(LEAST_LEVELS, ceil((operator.highest + size) * GROWTH))
    best: _Found | None = None
    while True:
        progress("bounds", f"{(levels := min(levels, MOST_LEVELS))} levels")
        try:
            found = enclose(operator.compression(levels), levels)
        except BasisTooSmall as failure:
            if levels == MOST_LEVELS and best is None:
                raise NotProved(f"with {levels} levels, the most allowed, {failure}") from None
        else:
            stalled = best is not None and not found.width < best.width * NARROWING
            best = found if best is None or found.width < best.width else best
            if best.width <= width or stalled:
                return best
        if levels == MOST_LEVELS and best is not None:
            return best
        levels = int(levels * GROWTH)


def _modes(own: Compression, has_phase: bool) -> list[Mode]:
    """The phase of ψ gives a double ω = 0, which rounding splits. It is left out."""
    with working_precision():
        values, vectors = np.linalg.eig(np.array(own.signs)[:, None] * own.matrix(Fraction(0)).mid)
    return [Mode(complex(values[k]), vectors[:, k].astype(complex)) for k in np.argsort(abs(values))[2 * has_phase :]]


def _positive(own: Compression, matrix: np.ndarray, before: int, count: int) -> np.ndarray:
    """The eigenvalues come in pairs ±ω, whose squares are real."""
    squares = np.sort((np.linalg.eigvals(np.array(own.signs)[:, None] * matrix) ** 2).real)[::2][
        before : before + count
    ]
    if len(squares) < count or squares[0] <= 0:
        raise BasisTooSmall("a frequency cannot be separated from 0")
    return np.sqrt(squares)


def _lowest(operator: Bogoliubov, count: int, width: Fraction, progress: Progress) -> Frequencies:
    def enclose(own: Compression, levels: int) -> Frequencies:
        growing = [mode for mode in _modes(own, not operator.degree) if mode.omega.imag > abs(mode.omega.real)]
        before = len(growing) + (not operator.degree)
        with working_precision():
            highs = _positive(own, own.matrix(Fraction(0), 1).mid, before, count)
            top = Fraction(highs[-1])
            matrix = lower_matrix(own, top)
            lows = _positive(own, matrix.mid + float(top) * np.diag(own.signs), before, count)
        for margin in MARGINS * (np.linalg.norm(matrix.rad) + 2.0**-44 * np.linalg.norm(matrix.mid)):
            brackets = [(Fraction(a - margin), Fraction(b + margin)) for a, b in zip(lows, highs, strict=True)]
            try:
                return enclose_lowest(operator, levels, brackets, growing)
            except BasisTooSmall as error:
                failure = error
        raise failure

    operator.require_one_sign()
    return _grown(operator, 2 * count, enclose, width, progress)


def _near(operator: Bogoliubov, guess: complex, width: Fraction, progress: Progress) -> ComplexFrequency:
    def enclose(own: Compression, levels: int) -> ComplexFrequency:
        nearest = min(_modes(own, not operator.degree), key=lambda mode: abs(UNIT * mode.omega - guess))
        return enclose_one(operator, levels, nearest)

    return _grown(operator, abs(guess) / UNIT, enclose, width, progress)


def enclose_frequencies(
    certificate: Certificate, degree: int, count: int, near: complex | None, width: Fraction, progress: Progress
) -> Frequencies | ComplexFrequency:
    operator = Bogoliubov(certificate, degree)
    return _lowest(operator, count, width, progress) if near is None else _near(operator, near, width, progress)
