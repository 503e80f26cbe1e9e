"""A solution that lies in a given plane among the constants, and that can be moved to the next plane."""

from bisect import bisect_left
from copy import copy
from fractions import Fraction

import numpy as np

from ....kernel.arithmetic.balls import working_precision
from ....kernel.shooting.curves.arcs import spans_of
from ....kernel.shooting.equation.ode import Ode
from ....kernel.shooting.matching import Matching
from ....kernel.shooting.piece import Setting
from ....kernel.shooting.profile import Profile, Section, Series, Settings
from ....kernel.shooting.series.numbers import Unbounded
from ....kernel.stages import silent
from ....kernel.statement.expression import Expr
from ..drafts import DraftEnd
from ..end_sizes import EndSizer
from ..modes import plan_end
from ..refining import DRAFT_TUBE, Diverged, Guess, Refinement
from ..trajectories import Curve, FloatOde

MOST_ITERATIONS = 9


class Follower(Refinement):
    """It starts from a ū, with new steps and with its ends at these radii. `ode` has the plane for a constraint."""

    def __init__(
        self,
        ode: Ode,
        start: Profile,
        section: Section,
        digits: float,
        radii: tuple[Fraction, Fraction],
        marches: bool = True,
    ) -> None:
        self.ode, self.section, self.constants, self.progress = ode, section, start.constants, silent
        self.digits = self.achieved = digits
        self.height = float(np.log10(max(abs(float(row[0])) for step in start.steps for row in step.polynomials)))
        self.setting = self._setting()
        given = self._ends(start.origin, start.tail)
        self.origin, self.tail = (self.sizer.moved(end, radius) for end, radius in zip(given, radii, strict=True))
        self.steps = list(self._march(*radii, self._guess(start, *given), 6)) if marches else []

    def _setting(self) -> Setting:
        return Setting(self.ode, self.constants, Settings(self.bits, DRAFT_TUBE), spans_of(self.section, self.section))

    def _ends(self, origin: Series, tail: Series) -> list[DraftEnd]:
        """With the modes that they have at the present constants."""
        constants = np.array(self.constants, dtype=float)
        plans = [plan_end(self.ode, own.power, constants.tolist()) for own in (origin, tail)]
        self.system = FloatOde(*plans)
        self.sizer = EndSizer(self.system, Curve(np.zeros(0), np.zeros((0, 0)), constants))
        ends = (DraftEnd(self.setting, own, plan) for own, plan in zip((origin, tail), plans, strict=True))
        return [self.sizer.moved(end, end.series.radius) for end in ends]

    def _guess(self, start: Profile, origin: DraftEnd, tail: DraftEnd) -> Guess:
        nodes = start.nodes

        def guess(r: Fraction) -> list[Fraction]:
            if not nodes[0] < r < nodes[-1]:
                return self._guess_from(origin if r <= nodes[0] else tail)(r)
            index = bisect_left(nodes, r) - 1
            ends = [float(node) for node in nodes[index : index + 2]]
            own = [np.polynomial.Polynomial(list(map(float, row)), ends) for row in start.steps[index].polynomials]
            return [Fraction(polynomial.deriv(order)(float(r))) for order in (0, 1) for polynomial in own]

        return guess

    def settle(self, digits: float, keeps_ends: bool = False) -> int:
        """Newton's method, to so many digits. Returns the number of its steps, or raises Diverged."""
        before = -np.inf
        for count in range(1, MOST_ITERATIONS + 1):
            try:
                had = self._newton()
                if had < max(min(before, 3), 0):
                    break
                if had >= min(digits / 2 + 1, digits) and had + 11 >= digits and not self._refitted(keeps_ends):
                    return count
            except Unbounded:
                break
            before = had
        raise Diverged("Newton's method did not converge")

    def _refitted(self, keeps_ends: bool) -> bool:
        self.origin, self.tail = self._ends(self.origin.series, self.tail.series)
        if not keeps_ends:
            return self._adapt()
        count = len(self.steps)
        self.steps = [own for step in self.steps for own in self._split(step)]
        return len(self.steps) > count

    def moved_to(self, section: Section) -> "Follower":
        """A copy, which is not yet settled."""
        other = copy(self)
        other.section, other.height = section, max(step.height for step in self.steps)
        other._rebuild(self.origin.series, [step.stride for step in self.steps], self.tail.series)
        return other

    def value(self, quantity: Expr) -> float:
        with working_precision(self.bits):
            return float(Matching(self.setting, self.origin, self.steps, self.tail).quantity(quantity).values[0])
