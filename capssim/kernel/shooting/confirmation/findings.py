"""Each statement of a certificate, held against the solution of a proof by shooting. docs/proofs/confirmation.md."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil

from flint import arb, arb_poly

from ... import limits
from ...arithmetic.balls import ball, lower, total, upper, working_precision
from ...errors import NotProved, Unsupported
from ...interface.claims import Claims
from ...interface.confirmation import Confirmation, Finding, Stated
from ...interface.enclosures import Interval
from ...statement.expression import Expr, R, of
from ...statement.system import constant, field
from ..admissible import check_admissible
from ..estimates import ShootingEstimates
from ..profile import Profile, Settings
from ..reduced import ReducedProblem
from ..signs import Signs, is_nonzero
from .distances import MOST_TERMS, Distances, root_of
from .waves import Wave, cancelled_bits

_NOTHING = Wave(arb_poly(), Fraction(1))


def check_size(stated: Stated) -> None:
    for u in stated.approximation.components:
        if u.power * u.degree * cancelled_bits(u) > limits.MAX_WAVE_BITS:
            raise Unsupported(f"ū, written out in powers of r, is past the limit of {limits.MAX_WAVE_BITS:.1e} bits")


def _cancelled_bits(stated: Stated, profile: Profile) -> int:
    """In ū as a polynomial, and in its Gaussian across a step. They only size the precision."""
    widest = max(b * b - a * a for a, b in pairwise(profile.nodes)) * stated.problem.reduction.stretch
    return (
        max(
            cancelled_bits(u) + min(ceil(u.power * u.scale * widest), MOST_TERMS)
            for u in stated.approximation.components
        )
        + 64
    )


def _within(claim: str, value: arb, stated: Interval, name: str = "") -> Finding:
    found = lower(value), upper(value)
    if stated[0] <= found[0] and found[1] <= stated[1]:
        return Finding(claim, True, stated, found, name)
    return Finding(claim, False if found[1] < stated[0] or stated[1] < found[0] else None, stated, found, name)


def _at_most(claim: str, size: arb, most: Fraction) -> Finding:
    """Of a size that is known to be ≥ 0."""
    found = max(lower(size), Fraction(0)), upper(size)
    return Finding(claim, True if found[1] <= most else False if found[0] > most else None, (Fraction(0), most), found)


class _Examination:
    """To be used at a precision at which the waves do not cancel."""

    def __init__(self, stated: Stated, estimates: ShootingEstimates) -> None:
        self.stated, self.estimates = stated, estimates
        self.problem: ReducedProblem = stated.problem
        self.d, self.stretch = self.problem.d, self.problem.reduction.stretch
        self.distances = Distances(estimates.enclosure, self.d, estimates.delta)
        waves = (Wave.of(u, self.d, self.stretch) for u in stated.approximation.components)
        self.waves = dict(zip(self.problem.names, waves, strict=True))

    def _square(self, formula: Expr, wave: Wave) -> arb:
        """In L²(z^α dz), which is L²(μ) for e^{−z/2} times the function."""
        distance = self.distances.between(formula, wave)
        return 2 * ball(self.stretch) ** ball(Fraction(self.d, 2)) * distance * distance

    def _degree(self, name: str) -> int:
        return self.problem.classes[name].lowest_degree

    def numbers(self) -> Iterator[Finding]:
        stated, images = self.stated, self.problem.reduction.oscillator_images
        squares = [
            self._square(images[name], wave.oscillator(self.d, self._degree(name), self.stretch))
            for name, wave in self.waves.items()
        ]
        unknowns = []
        for name, near, weight in zip(
            self.problem.system.unknowns, stated.approximation.constants, stated.weights, strict=True
        ):
            value, reach = self.distances.numbers.values[constant(name)], stated.delta_min / weight
            squares.append((error := (value - ball(near)) * ball(weight)) * error)
            unknowns.append(_within("approximation.constants", value, (near - reach, near + reach), name))
        yield _at_most("delta.min", root_of(total(squares)), stated.delta_min)
        yield _within("norm", root_of(total(self._square(image, _NOTHING) for image in images.values())), stated.norm)
        yield from unknowns
        if stated.claims.eta is not None:
            yield self._eta(stated.claims.eta)

    def _eta(self, most: Fraction) -> Finding:
        """∫|∇e|² lies between 0 and ‖e‖·‖Δe‖."""
        if self.problem.equation != "schrodinger":
            return Finding("claims.eta", None)
        phi, wave, half = of(field("u")), self.waves["u"], ball(Fraction(self.d, 2))
        laplacian = (of(R) ** 2 / 16 + Fraction(self.d, 4)) * phi - self.problem.reduction.oscillator_images["u"]
        e, bend = (
            self.distances.between(phi, wave),
            self.distances.between(laplacian, wave.laplacian(self.d, self._degree("u"))),
        )
        square = e * e + bend * bend + arb(0).union(abs(e * bend).upper())
        return _at_most("claims.eta", root_of(2 * arb.pi() ** half / half.gamma() * square), most)

    @cached_property
    def _signs(self) -> dict[str, Signs]:
        """Of the components whose zeros can be counted."""
        found = {}
        for name in self.problem.names:
            with suppress(NotProved):
                found[name] = self.estimates.signs(name)
        return found

    def _positive(self, claim: str, name: str) -> Finding:
        signs = self._signs.get(name)
        return Finding(
            claim, None if signs is None else signs.positive and self.problem.classes[name].is_radial, name=name
        )

    def _zeros(self, claim: str, count: int) -> Finding:
        stated, signs = (Fraction(count),) * 2, self._signs.get(self.problem.names[0])
        if signs is None or len(self.problem.names) > 1:
            return Finding(claim, None, stated)  # type: ignore[arg-type]
        return Finding(claim, signs.zeros == count, stated, (Fraction(signs.zeros),) * 2)  # type: ignore[arg-type]

    def shape(self) -> Iterator[Finding]:
        claims, names = self.stated.claims, self.problem.names
        if claims.positive:
            yield from (self._positive("claims.positive", name) for name in names)
        for claim, count in (("problem.zeros", self.stated.zeros), ("claims.zeros", claims.zeros)):
            if count is not None:
                yield self._zeros(claim, count)
        for name in claims.nonzero_components:
            holds = name in names and is_nonzero(self.estimates.enclosure, name)
            yield Finding("claims.nonzero_components", holds or None, name=name)
        yield from (self._positive("claims.positive_components", name) for name in claims.positive_components)


def examine(stated: Stated, profile: Profile, settings: Settings) -> Confirmation:
    """Proves a solution near `profile`, whatever that is, and holds the certificate against it. Raises NotProved."""
    problem: ReducedProblem = stated.problem
    check_size(stated)
    check_admissible(problem.radial, profile, settings)
    estimates = ShootingEstimates(problem.radial, profile, settings)
    problem.check_claims(estimates, Claims(in_h2=True))
    with working_precision(settings.precision + _cancelled_bits(stated, profile)):
        examination = _Examination(stated, estimates)
        findings = [*examination.numbers(), *examination.shape()]
    # Only within the certificate's radius of uniqueness is this solution the one that it speaks of. Lemma 2.
    distance = findings[0].found
    if distance is None or distance[1] > stated.delta_max:
        findings = [finding._replace(holds=finding.holds or None) for finding in findings]
    return Confirmation(tuple(findings))
