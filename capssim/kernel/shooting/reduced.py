"""A problem on ℝ^d with one harmonic, as the method `ode` takes it. docs/proofs/reduction.md."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ..arithmetic.balls import working_precision
from ..errors import BadInput
from ..interface.claims import Claims, require
from ..statement.allowance import limited_algebra
from ..statement.expression import Expr, R, Symbol, expr, of
from ..statement.system import constant
from .ends import End
from .equation.ode import Ode
from .equation.reduction import Reduction
from .estimates import ShootingEstimates
from .problem import ShootingProblem
from .series.numbers import Unbounded


def _has_order(origin: End, formula: Expr, exponent: Fraction) -> bool:
    """Whether it is O(r^k) at 0 for some k above this exponent, in all of the tube."""
    try:
        germ = origin.tube(origin.equation.converted(formula))
    except Unbounded:
        return False
    return (germ.shift + germ.series.valuation()) * origin.series.power > exponent


@dataclass(frozen=True)
class ReducedProblem(ShootingProblem):
    """heat, schrodinger, burgers, custom or gross_pitaevskii. f need not map H²(μ) to L²(μ)."""

    def _check_keys(self) -> None:
        super()._check_keys()
        if not all(subspace.is_single for subspace in self.classes.values()):
            raise BadInput(
                "the method ode needs a class with one harmonic: radial, even, odd, or a vortex with d = 2", "symmetry"
            )

    def _check_equations(self) -> None:
        super()._check_equations()
        try:
            _ = self.reading.has_source
        except ZeroDivisionError:
            raise BadInput("a term is not defined where u = 0, to which a fast tail tends", self.reading.key) from None

    @cached_property
    def reduction(self) -> Reduction:
        return Reduction(self)

    @cached_property
    def radial(self) -> Ode:  # type: ignore[override]
        with working_precision(), limited_algebra():
            return self.reduction.ode

    @cached_property
    def starts(self) -> dict[Symbol, Expr]:
        """With no trap, a state decays only where μ < 0."""
        is_free = self.reading.trap is not None and self.reading.trap.is_absent
        return super().starts | {constant(name): expr(Fraction(-1, 2)) for name in self.reading.potentials if is_free}

    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> Expr:
        with working_precision(), limited_algebra():
            return self.reduction.quantity(text, key, equation)

    def profile_at(self, point: Sequence[Fraction], name: str | None = None) -> Expr:
        """u, or φ for Schrödinger, or a condensate's ψ."""
        if (name := name or self.names[0]) not in self.names:
            raise BadInput(f"there is no component {name[:40]!r}: expected one of {', '.join(self.names)}")
        if len(point) != self.d and not (len(point) == 1 and point[0] >= 0):
            raise BadInput(f"expected {'r ≥ 0, or ' * (self.d > 1)}a point with {self.d} coordinates")
        return self.reduction.value(name, point, self.reduction.rate * (self.equation == "schrodinger"))

    def _is_flat_at_origin(self, origin: End, name: str) -> bool:
        """u′(0) = 0. Lemma 2."""
        series, place = origin.series, 1 / origin.series.power
        has_no_term = place not in range(len(origin.polynomials[name])) or place in origin.expansion.identities[name]
        has_slope = _has_order(origin, self.radial.sides[name] * of(R), Fraction(0))
        return has_slope and has_no_term and origin.remainders[name].weight * series.power > 1

    def _lies_in_h2(self, origin: End) -> bool:
        """Lemma 3. Far out it follows from the fast tail."""
        return all(_has_order(origin, image, Fraction(-self.d, 2)) for image in self.reduction.images.values())

    def _is_radial(self, name: str) -> bool:
        return self.classes[name].is_radial

    def strongest_claims(self, estimates: ShootingEstimates) -> Claims:
        claims = estimates.strongest_claims()
        return replace(
            claims,
            positive=claims.positive and self.subspace.is_radial,
            positive_components=tuple(filter(self._is_radial, claims.positive_components)),
            in_h2=self._lies_in_h2(estimates.enclosure.matching.origin),
        )

    def check_claims(self, estimates: ShootingEstimates, claims: Claims) -> None:
        require(claims.critical_points is None, "claims.critical_points belongs to `equation: ode`")
        estimates.check_claims(claims, self.zeros)
        origin = estimates.enclosure.matching.origin
        for name in filter(self._is_radial, self.names if self.d == 1 else ()):
            require(self._is_flat_at_origin(origin, name), f"{name}′(0) = 0 cannot be shown: f is too singular at 0")
        positive = self.names if claims.positive else claims.positive_components
        require(all(map(self._is_radial, positive)), "an odd profile, or a vortex, is not positive")
        require(not claims.in_h2 or self._lies_in_h2(origin), "claims.in_h2 cannot be shown: f is too singular at 0")
