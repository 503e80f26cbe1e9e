"""Y, Z₁ and the growth of DT, for every σ of a curve at once. docs/proofs/branches.md, "Between the nodes"."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import ceil, log
from operator import add, mul

import numpy as np
from flint import arb

from ... import limits
from ...arithmetic.balls import ball, largest, total, upper, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.norms import SpectralNorms
from ...errors import ErrorTooLarge, NotProved
from ...statement.curve import ELLIPSE, Curve, chebyshev_values
from ...statement.expression import Expr
from ...statement.system import System
from ..blocks import approx_inverse, blocks, defect, norm_of_blocks
from ..settings import Settings
from .discretisation import MAY_VANISH, Discretisation
from .grid import Sample
from .rows import RowBounds
from .tail import least

INVERSE_DEGREE = 3  # of Ã in σ


def chebyshev_nodes(count: int) -> list[arb]:
    return [(arb(2 * j + 1) / (2 * count)).cos_pi() for j in range(count)]


def sup_between(values: Sequence[arb], peak: arb, degree: int = 0) -> arb:
    """The sup over σ of ‖a·g‖, from its values at the Chebyshev nodes. a is a polynomial of this degree.

    g is analytic in the ellipse, where sup‖a‖·‖g‖ ≤ peak. So it is near a polynomial, whose sup the inequality of
    Ehlich and Zeller bounds. One node stands for a single point.
    """
    count, top = len(values), largest(values)
    if count == 1:
        return top
    remainders = [2 * peak * arb(ELLIPSE) ** -n / (ELLIPSE - 1) for n in range(count - degree)]
    return least(*((top + e) / (arb(n + degree) / (2 * count)).cos_pi() + e for n, e in enumerate(remainders)))


def approx_degree(peak: arb, tolerance: float) -> int:
    """At which the remainder of `sup_between` is below the tolerance."""
    if not peak.is_finite():
        raise NotProved("the equations are not analytic in the parameter near this segment: take a shorter one")
    return min(
        ceil(max(float((peak + tolerance).upper().log()) - log(tolerance), 1) / log(ELLIPSE)),
        limits.MAX_CURVE_NODES // 2,
    )


def weighted(gains: Iterable[arb], bounds: Iterable[arb]) -> arb:
    return total(gain * bound for gain, bound in zip(gains, bounds, strict=True))


class UniformEstimate:
    """`gains` bound A as it acts on the equations, and on each constraint."""

    def __init__(self, system: System, curve: Curve, settings: Settings, announce: Callable[[str], None]) -> None:
        self.system, self.curve, self.settings = system, curve, settings
        with working_precision():
            announce("quadrature")
            self.parts = parts = Discretisation(system, curve, settings)
            residual_slacks, linear_slacks = parts.residuals.residual_slack(parts.at_point), parts.derivative_slack()
            high = parts.high_block() + linear_slacks.equations
            if not total([*residual_slacks, *linear_slacks, high]).is_finite():
                raise NotProved(
                    f"{self._unbounded()} may be undefined or unbounded at ū: {MAY_VANISH}, or a value overflow"
                )
            announce("bounds")
            y, z, gains, reach = self._sups(announce)
            # A also cancels what the constraints' rows hold beyond P, whose image under Ã has the norm `reach`.
            self.gains = RowBounds(gains.equations + reach, gains.constraints)
            z |= {"Z11": z["Z11"] + reach * z["Z21"], "Z12": z["Z12"] + reach * high, "Z22": high}
            truncation = weighted(self.gains, linear_slacks)
            split = norm_of_blocks(z["Z11"], z["Z12"], z["Z21"], z["Z22"])
            if not system.is_round:  # so far, all is of DF with M̂ in the place of M
                truncation += parts.block.defect * (split + truncation + 1 + self.gains.equations)
            self.y = upper(y * (1 + reach) + weighted(self.gains, residual_slacks))
            self.z1 = upper(split + truncation)
            z |= {"A": self.gains.equations, "truncation": truncation}
            self.details = {name: upper(x) for name, x in z.items()}
        self.variation = cache(self._variation)

    def _unbounded(self) -> str:
        centre = self.parts.residuals.centre

        def is_bounded(term: Expr) -> bool:
            return centre.is_differentiable(term) and bool(np.isfinite(centre.sizes(term).bounded).all())

        return self.parts.residuals.culprit(lambda term: not is_bounded(term))

    def _approx_inverses(self) -> list[FloatBalls]:
        """The Chebyshev coefficients of Ã(σ)."""
        nodes = chebyshev_nodes(INVERSE_DEGREE + 1)
        inverses = [approx_inverse(self.parts.linear(self.parts.sample(sigma)).jacobian()).mid for sigma in nodes]
        table = np.array([chebyshev_values(sigma, len(nodes)) for sigma in nodes], dtype=float)
        return list(map(FloatBalls.exact, np.tensordot(np.linalg.inv(table), inverses, 1)))

    def _approx_nodes(self, inverses: list[FloatBalls], residual_peak: arb, linear_peak: arb) -> list[arb]:
        """Enough that `sup_between` loses little, on Y and on Z₁."""
        size = 8 * total(term.frobenius() for term in inverses) / len(inverses[0].mid) ** 0.5
        for_y = approx_degree(size * residual_peak, 2.0 ** (6 - self.settings.precision)) + INVERSE_DEGREE
        for_z = approx_degree(size * linear_peak, 2.0**-6) + INVERSE_DEGREE
        return chebyshev_nodes(max(for_y * 5 // 4, 2 * for_z))

    def _at(self, sample: Sample, inverses: list[FloatBalls]) -> dict[str, arb]:
        """The bounds at one σ. `inverses` are the Chebyshev coefficients of Ã, or none for a single point."""
        linear = self.parts.linear(sample)
        jacobian = linear.jacobian()
        weights = map(FloatBalls.enclose, chebyshev_values(sample.sigma, len(inverses)))
        inverse = reduce(add, map(mul, inverses, weights)) if inverses else approx_inverse(jacobian)
        found = blocks(linear, jacobian, inverse, SpectralNorms())
        found["Y"] = defect(inverse, *self.parts.residual(sample), found["A"])
        for i, tail in enumerate(linear.border.row_tails if linear.border else []):
            found |= {f"gain {i}": inverse[:, linear.modes + i].frobenius(), f"tail {i}": tail}
        return found

    def _sups(self, announce: Callable[[str], None] = lambda _: None) -> tuple[arb, dict[str, arb], RowBounds, arb]:
        """Over σ: Y and three blocks for the stand-ins, the gains of Ã, and Σ gain × a constraint's row beyond P."""
        parts, rows = self.parts, range(len(self.system.constraints))
        if parts.at_point is not None:
            residual_peaks = linear_peaks = RowBounds(arb(0), [arb(0)] * len(rows))
            found = [self._at(parts.at_point, [])]
        else:
            residual_peaks, linear_peaks = parts.residuals.residual_peak(), parts.derivative_peak()
            inverses = self._approx_inverses()
            nodes = self._approx_nodes(inverses, total(residual_peaks), total(linear_peaks))
            found = []
            for sigma in nodes:
                found.append(self._at(parts.sample(sigma), inverses))
                announce("bounds")  # a segment may take minutes, and its caller may want to say so

        def sup(name: str, peak: arb, degree: int = INVERSE_DEGREE) -> arb:
            return sup_between([values[name] for values in found], peak, degree)

        gains = RowBounds(sup("A", arb(0)), [sup(f"gain {i}", arb(0)) for i in rows])
        reach = total(gains.constraints[i] * sup(f"tail {i}", linear_peaks.constraints[i], 0) for i in rows)
        z = {name: sup(name, weighted(gains, linear_peaks)) for name in ("Z11", "Z12")}
        z["Z21"] = sup("Z21", linear_peaks.equations, 0)
        return sup("Y", weighted(gains, residual_peaks)), z, gains, reach

    def _variation(self, delta: Fraction) -> Fraction:
        """A bound on ‖DT(u) − DT(ū)‖ within delta of ū."""
        with working_precision():
            change = weighted(self.gains, self.parts.derivative_change(delta))
            if not change.is_finite():
                raise ErrorTooLarge(
                    f"no bound holds for the derivative of the equations within {float(ball(delta)):.1e} of ū"
                )
            return upper(change)
