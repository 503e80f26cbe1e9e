"""The estimates for all σ of an arc: the solutions, the slope of the constant that varies, and their signs."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from flint import arb_poly

from ...arithmetic.balls import ball, upper, working_precision
from ...errors import ErrorTooLarge, NotProved
from ...interface.claims import require
from ...interface.turns import Near
from ...statement.expression import Expr
from ...statement.system import constant
from ..equation.ode import Ode
from ..estimates import ShootingEstimates
from ..matching import radii_for
from ..profile import Settings
from ..series.numbers import Unbounded
from ..signs import Signs, keeps_its_zeros
from ..tables import product_bound, split
from .arcs import Arc, followed, spans_of


class ArcEstimates(ShootingEstimates):
    """`ode` is the problem's own, in which `varied` has no value. `powers` of σ are kept, by default all of ū's."""

    def __init__(self, ode: Ode, varied: str, arc: Arc, settings: Settings, powers: int | None = None) -> None:
        self.arc, self._problem = arc, (ode, varied)
        self._powers = powers = powers or len(arc.terms)
        if arc.pinned is None:
            super().__init__(followed(ode, varied), arc.profile, settings, spans_of(*arc.sections), powers)
        else:  # the constant is no unknown, so the tube has no width in it, and it may stand at the edge of its range
            start, end = arc.pinned
            even = [(start + end) / 2, (end - start) / 2, *[0] * len(arc.terms)][: len(arc.terms)]
            require([term.constants[-1] for term in arc.terms] == even, f"ū does not have the {varied} of its planes")
            profile = replace(arc.profile, constants=arc.profile.constants[:-1])
            super().__init__(ode, profile, settings, {constant(varied): arc.pinned}, powers)
        self.delta = max(self.delta, upper(self.enclosure.excursion))

    def part(self, start: Fraction, end: Fraction) -> "ArcEstimates":
        """Of the same solutions, since they lie in the same tube."""
        return ArcEstimates(
            *self._problem, self.arc.part(start, end), self.settings, self._powers if start < end else 1
        )

    @cached_property
    def varied(self) -> Near:
        """The constant that varies."""
        found = self.enclosure
        with working_precision(self.settings.precision):
            values = arb_poly([ball(term.constants[-1]) for term in self.arc.terms])
            if self.arc.pinned is not None:
                return Near(values, Fraction(0))
            return Near(values, upper(found.unit * float(found.offsets.magnitude()[len(self.ode.constants) - 1])))

    def check_heading(self) -> None:
        """That the planes move along their normals, so that the next segment goes on in the same direction. Lemma 3."""
        (*first, first_level), (*last, last_level) = self.arc.sections
        values = self.enclosure.matching.setting.wide.values
        with working_precision():
            turns = (
                ball(b - a) * values[symbol] for symbol, a, b in zip(self.ode.constants, first, last, strict=False)
            )
            require(ball(last_level - first_level) - sum(turns) > 0, "the planes are not shown to move along the curve")

    @cached_property
    def slope(self) -> Near:
        """A positive multiple of each difference quotient of the constant that varies, between near values of σ."""
        if self.arc.pinned is not None:
            return Near(arb_poly([ball(self.arc.sections[0][-2])]), Fraction(0))
        found, row = self.enclosure, len(self.ode.constants) - 1
        tangent = found.inverse[:, -1]
        errors = product_bound(found.contraction, radii_for(tangent.magnitude(), found.contraction))
        return Near(arb_poly(split(tangent)[0][:, row].tolist()), Fraction(float(errors[row])))

    @cached_property
    def _middle(self) -> ShootingEstimates:
        return self.part(Fraction(0), Fraction(0))

    def signs(self, name: str) -> Signs:
        """Those at σ = 0, if no zero can come or go."""
        if len(self.arc.terms) == 1:
            return super().signs(name)
        signs = self._middle.signs(name)
        if not keeps_its_zeros(self.enclosure, name):
            raise ErrorTooLarge("the number of zeros is not shown to stay the same along the segment")
        return signs

    def is_continuous(self, quantity: Expr) -> bool:
        """It is if it has slopes on the whole tube."""
        try:
            self.enclosure.matching.quantity(quantity).slopes.magnitude()
        except (Unbounded, NotProved):
            return False
        return True
