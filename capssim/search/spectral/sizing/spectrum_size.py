"""Grows the basis for the kernel's spectrum until the enclosures are narrow enough."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import ceil

import numpy as np

from ....kernel.errors import BasisTooSmall, NotProved
from ....kernel.interface.enclosures import Spectrum
from ....kernel.spectral.panels.method import Operator, Trial, Trials
from ....kernel.spectral.problem import Problem
from ....kernel.stages import Progress, silent
from ....kernel.statement.approximation import Approximation
from ....kernel.statement.system import field
from ....kernel.theorems.certificate import Certificate
from ..galerkin.expansions import laguerre_functions, operator_bands
from ..galerkin.grids import Array
from ..galerkin.inverse_size import largest_inverse
from ..galerkin.iterate import State, state_in
from ..galerkin.resolution import plain_scale, scale_for
from ..galerkin.trial_space import Space

# Larger bases narrow the enclosures, at the cube of their order.
MAX_ORDER, MAX_TRIAL_ORDER = 4_000, 1_200
EXTRA_LEVELS = 40  # of a trial eigenfunction, over those of ū
SPARE_LEVELS = 8  # of the first basis, over the eigenvalues wanted
GROWTH = Fraction(3, 2)  # of the basis in each round, and of the first over sup f′
NARROWING = Fraction(4, 5)  # a round that narrows less has met δ or rounding


def default_width(problem: Problem) -> Fraction:
    return Fraction(1, 4 * 10**6) if problem.system.group.isotropic else Fraction(1, 50)


def approx_eigenpairs(problem: Problem, approximation: Approximation, parameter: float = 0.0) -> Trials:
    """Galerkin eigenpairs of L − f′(ū) in the scaled basis, where they converge as fast as ū does.

    They are asked for only where each component has one harmonic. `parameter` is its value on a branch.
    """
    own_n = max(component.degree for component in approximation.components) // 2
    n = min(own_n + EXTRA_LEVELS, MAX_TRIAL_ORDER // len(problem.names))
    scale = scale_for(n, own_n, plain_scale(approximation))

    @cache
    def solution() -> State:
        return replace(state_in(Space(problem, n, scale), approximation), parameter=parameter)

    @cache
    def trials(l: int, count: int) -> list[Trial]:
        state, classes = solution(), problem.classes
        t, weights = state.space.t, state.space.radial_weights
        is_radial = all(own.is_radial for own in classes.values())  # only then is another sector asked for
        degrees = [l if is_radial else own.lowest_degree for own in classes.values()]
        tables = laguerre_functions(problem.d, degrees, n + 1, float(scale), t)

        def block(i: int, j: int) -> Array:
            # L is written out: by quadrature, its error would be that of the nodes times its largest eigenvalue.
            above, diagonal = operator_bands(problem.d, float(scale), degrees[i], np.arange(n + 1))
            operator = np.diag(diagonal) + np.diag(above[1:], 1) + np.diag(above[1:], -1)
            w = state.multipliers[i].get(field(problem.names[j]), np.zeros((1, 1)))[:, 0]
            return (i == j) * operator - (tables[i] * w * weights) @ tables[j].T

        places = range(len(degrees))
        values, vectors = np.linalg.eigh(np.block([[block(i, j) for j in places] for i in places]))
        columns = (vector.reshape(len(degrees), -1).tolist() for vector in vectors.T)
        return [
            Trial(float(value), own[0], scale, tuple(own[1:]))
            for value, own in zip(values[:count], columns, strict=False)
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
        Operator(certificate, approx_eigenpairs(certificate.problem, certificate.approximation)),
        largest_inverse(certificate.problem, MAX_ORDER),
    )
    width = width or default_width(certificate.problem)
    levels = min(
        max(certificate.settings.inverse_n, wanted + SPARE_LEVELS, ceil(operator.highest_potential * GROWTH)), most
    )
    best: Spectrum | None = None
    while True:
        progress("bounds", f"{levels} levels")
        with suppress(BasisTooSmall):
            found = operator.spectrum(levels, wanted, full)
            stalled = best is not None and not found.width < best.width * NARROWING
            best = found if best is None or found.width < best.width else best
            if best.width <= width or stalled:
                return best
        if levels == most:
            if best is None:
                raise NotProved(f"{most} levels, the most allowed, cannot bound the eigenvalues from below")
            return best
        levels = min(int(levels * GROWTH), most)
