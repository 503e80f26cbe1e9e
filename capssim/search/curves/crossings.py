"""Proposes a sharp ū wherever a branch passes through a value of its constant. The kernel shows that it lies there."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, log

from flint import arb
from threadpoolctl import threadpool_limits

from ...inputs.request import Request
from ...kernel import limits
from ...kernel.arithmetic.balls import working_precision
from ...kernel.errors import NotProved
from ...kernel.interface.segments import Place, Stretch
from ...kernel.spectral.panels.method import Solution, crossed, passages
from ...kernel.spectral.settings import PANELS, Settings
from ...kernel.stages import Progress, silent
from ...kernel.statement.approximation import Approximation
from ...kernel.statement.curve import series_at
from ...kernel.statement.evaluation import Balls
from ...kernel.statement.expression import Expr
from ...kernel.theorems.branch import BranchCertificate
from ..float_range import within_float64
from ..spectral.galerkin.approx_evaluation import approx_number
from ..spectral.galerkin.inverse_size import grown_inverse
from ..spectral.galerkin.newton import newton
from ..spectral.refining.approximate import Approximator
from ..spectral.rough.first_solution import state_of
from ..spectral.sizing.best_radii import log_of
from .knots import varied

RESIDUAL, HARMONICS_RESIDUAL = 1e-14, 1e-8  # relative to ‖Lu‖
SPARE_BITS = 12
ATTEMPTS = 3  # near a fold the problem at a fixed value is nearly singular, and needs a larger inverse


def _place(certificate: BranchCertificate, value: Expr, stretch: Stretch) -> Place:
    """By bisection, to well within δ."""
    bits = ceil(-log_of(certificate.delta_min) / log(2)) + 40

    def gap(index: int, sigma: Fraction) -> arb:
        series = certificate.curves[index].constants(certificate.family.system)[varied(certificate.problem)]
        return (series_at(series, arb(sigma.numerator) / sigma.denominator) - Balls({}).scalar(value)).mid()

    with working_precision(max(bits, 0) + 64):
        (index, low), rising = stretch.start, gap(*stretch.start) < gap(*stretch.end)
        while index < stretch.end[0] and (gap(index, Fraction(1)) < 0) == rising:
            index, low = index + 1, Fraction(-1)
        high = stretch.end[1] if index == stretch.end[0] else Fraction(1)
        for _ in range(max(bits, 40)):
            middle = (low + high) / 2
            low, high = (middle, high) if (gap(index, middle) < 0) == rising else (low, middle)
    return index, low


def _propose(
    certificate: BranchCertificate, value: Expr, attempt: int, progress: Progress, stretch: Stretch
) -> tuple[Approximation, Settings]:
    problem, (index, sigma) = certificate.problem, _place(certificate, value, stretch)
    segment, count = certificate.segments[index], len(problem.system.unknowns)
    (u,) = certificate.curves[index].at(sigma).terms
    u, log_error = replace(u, constants=u.constants[:count]), log_of(segment.delta_min) - 3
    with threadpool_limits(1), within_float64():
        state = replace(state_of(problem, u), parameter=approx_number(value))
        wanted = log((RESIDUAL if problem.system.is_ordinary else HARMONICS_RESIDUAL) * state.norm)
        if wanted < log_error and (solved := newton(state)) is not None:
            approximator = Approximator(Request("", problem), solved, 1, progress)
            candidate = approximator.with_residual(wanted, briefly=not approximator.is_smooth)
            u, log_error = candidate.approximation, candidate.log_error
    levels, weights = segment.settings.inverse_n, segment.settings.weights
    for _ in range(attempt):
        levels = grown_inverse(problem, levels, Fraction(3))
    bits = max(ceil(-log_error / log(2)) + SPARE_BITS + 6 * attempt, limits.MIN_PANEL_PRECISION)
    own_weights = weights if certificate.along is None else weights[:count] + weights[count + 1 :]
    return u, Settings(levels, min(bits, limits.MAX_PANEL_PRECISION), PANELS, own_weights)


def sharp_passages(certificate: BranchCertificate, value: Expr, progress: Progress = silent) -> list[Solution]:
    """One for each passage through the value, in order from the start. They hold if the certificate verifies."""
    crossed(certificate, value)  # no size mends what this refuses
    for attempt in range(ATTEMPTS):
        try:
            return passages(certificate, value, partial(_propose, certificate, value, attempt, progress))
        except NotProved as error:
            failure = error
    raise NotProved(f"no sharp solution was proved at that value, which may be too near a fold: {failure}")
