"""The two routes must overlap, and be narrow enough that they could have failed to."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import ball, largest, root_bound, upper, working_precision
from ....kernel.arithmetic.exact import decimal_text, round_up
from ....kernel.arithmetic.float_balls import FloatBalls
from ....kernel.errors import InvalidCertificate
from ....kernel.spectral.moments.linearisation import TRUNCATION, Linearisation, square
from ....kernel.spectral.moments.residual import residual
from ....kernel.stages import Progress, Spread
from ....kernel.statement.subspaces import Harmonic
from ....kernel.theorems.certificate import Certificate
from ..refusals import comparing
from .by_gauss import GramByGauss, residual_by_gauss
from .by_moments import gram_columns

WIDEST = Fraction(1, 10**6)  # relative to the size of what is compared


def _verdict(name: str, overlap: bool, width: arb, size: arb) -> str:
    if not overlap:
        raise InvalidCertificate(f"cross-check: Gauss–Laguerre and exact moments disagree on {name}")
    if not width < size * ball(WIDEST):
        raise InvalidCertificate(f"cross-check: the enclosures of {name} are too wide to compare")
    relative = decimal_text(round_up(upper(width / size), 1))
    return f"{name}: Gauss–Laguerre and exact moments agree, to a relative {relative}"


def _compare_balls(name: str, first: list[arb], second: list[arb], size: arb) -> str:
    pairs = list(zip(first, second, strict=True))
    return _verdict(name, all(a.overlaps(b) for a, b in pairs), largest((a - b).rad() for a, b in pairs), size)


def _compare_columns(name: str, matrix: FloatBalls, positions: list[int], columns: FloatBalls) -> str:
    if len(positions) < len(matrix.mid):
        name += f" in {len(positions)} of its {len(matrix.mid)} columns"
    gap = matrix[:, positions] - columns
    gap.magnitude()  # refuses what is not finite
    size = max(float(np.abs(matrix.mid).max()), float(WIDEST))
    return _verdict(name, bool((np.abs(gap.mid) <= gap.rad).all()), arb(float(gap.rad.max())), arb(size))


def _residual_lines(certificate: Certificate) -> Iterator[str]:
    problem, u, settings = certificate.problem, certificate.approximation, certificate.settings
    gauss = residual_by_gauss(problem, u, settings)
    moments = residual(problem, u, settings.precision, settings.inverse_n)
    # R may be exactly 0, and the kernel resolves it only down to 2^−precision.
    size = root_bound(moments.square.abs_lower()).max(arb(2) ** -settings.precision)
    yield _compare_balls("‖R‖²", [moments.square], [gauss.square], size * size)
    yield _compare_balls("P R", moments.coefficients, gauss.coefficients, size)
    yield _compare_balls("‖Lū‖²", [moments.profile_square], [gauss.profile_square], moments.profile_square)


def _gram_lines(certificate: Certificate) -> Iterator[str]:
    problem, settings, f = certificate.problem, certificate.settings, certificate.problem.right_side
    basis = problem.subspace.basis(settings.inverse_n)
    linear = Linearisation(problem, certificate.approximation, TRUNCATION[settings.method])
    if not problem.subspace.is_single:
        for squared in (False, True) if f.potential else ():
            yield _compare_columns(
                f"⟨ψ, W₀{'²' * squared}ψ⟩",
                linear.gram(square(f.potential) if squared else f.potential, basis, basis),
                *gram_columns(problem, linear.truncated, squared, basis),
            )
        return
    gauss = GramByGauss(problem, linear.truncated, settings.inverse_n)
    families = {"ψ": basis, "ξ": {Harmonic(1): sum(basis.values())}}
    for row, name, weight, squared, column in (
        ("ψ", "W₀", f.potential, False, "ψ"),
        ("ψ", "W₀", f.potential, True, "ψ"),
        ("ψ", "W₁", f.drift, False, "ξ"),
        ("ψ", "W₁", f.drift, True, "ψ"),
        ("ξ", "W₁", f.drift, True, "ξ"),
    ):
        if weight:
            yield _compare_columns(
                f"⟨{row}, {name}{'²' * squared}{column}⟩",
                linear.gram(square(weight) if squared else weight, families[row], families[column]),
                *gauss.matrix(name, squared, families[row], families[column]),
            )


def compare_point(certificate: Certificate, progress: Progress, spread: Spread) -> list[str]:
    with comparing(certificate, progress), working_precision():
        return [*_residual_lines(certificate), *_gram_lines(certificate)]
