"""Grows the basis for the kernel's spectrum until the enclosures are narrow enough."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import ceil

import numpy as np

from ..kernel.errors import BasisTooSmall, NotProved
from ..kernel.stages import Progress, silent
from ..kernel.statement.problem import Problem
from ..kernel.theorems.certificate import Certificate
from ..kernel.theorems.spectrum import Operator, Spectrum, Trial, Trials
from .expansions import laguerre_functions, scaled_operator
from .inverse_size import largest_inverse
from .resolution import plain_scale, scale_for
from .spaces import Space
from .states import State

MAX_ORDER = 4_000
MAX_TRIAL_N = 1_200


def default_width(problem: Problem) -> Fraction:
    return Fraction(1, 4 * 10**6) if problem.subspace.is_single else Fraction(1, 50)


def approx_eigenpairs(certificate: Certificate) -> Trials:
    """Galerkin eigenpairs of L − f′(ū) in the scaled basis, where they converge as fast as ū does."""
    problem, approximation = certificate.problem, certificate.approximation
    own_n = approximation.degree // 2
    n = min(own_n + 40, MAX_TRIAL_N)
    scale = scale_for(n, own_n, plain_scale(approximation))

    @cache
    def potential() -> State:
        space = Space(problem, n, scale)
        return State(problem.system, space, space.adopt({"u": approximation}))

    @cache
    def trials(l: int, count: int) -> list[Trial]:
        state = potential()
        t, weights = state.space.t, state.space.radial_weights
        table = laguerre_functions(problem.d, [l], n + 1, float(scale), t)[0]
        by_mode, by_radius = scaled_operator(problem.d, float(scale), np.arange(n + 1) + l / 2, t)
        matrix = (
            np.diag(by_mode)
            + (table * (by_radius - sum(w[:, 0] for w in state.multipliers[0].values())) * weights) @ table.T
        )
        values, vectors = np.linalg.eigh(matrix)
        return [
            Trial(float(value), vector.tolist(), scale)
            for value, vector in zip(values[:count], vectors.T, strict=False)
        ]

    return trials


def enclose_spectrum(
    certificate: Certificate,
    wanted: int = 3,
    full: bool = False,
    width: Fraction | None = None,
    progress: Progress = silent,
) -> Spectrum:
    """The narrowest enclosures within the budget, if `width` is out of reach. The certificate must have verified."""
    operator, most = (
        Operator(certificate, approx_eigenpairs(certificate)),
        largest_inverse(certificate.problem, MAX_ORDER),
    )
    width = width or default_width(certificate.problem)
    levels = min(
        max(certificate.settings.inverse_n, wanted + 8, ceil(operator.highest_potential * Fraction(3, 2))), most
    )
    best: Spectrum | None = None
    while True:
        progress("bounds", f"{levels} levels")
        with suppress(BasisTooSmall):
            found = operator.spectrum(levels, wanted, full)
            # Once δ or rounding sets the width, a larger basis no longer narrows it.
            stalled = best is not None and not found.width < best.width * Fraction(4, 5)
            best = found if best is None or found.width < best.width else best
            if best.width <= width or stalled:
                return best
        if levels == most:
            if best is None:
                raise NotProved(f"{most} levels, the most allowed, cannot bound the eigenvalues from below")
            return best
        levels = min(levels * 3 // 2, most)
