"""A statement that can be posed in H²(μ), which the spectral methods need."""

from dataclasses import dataclass
from fractions import Fraction

from .. import limits
from ..arithmetic.balls import working_precision
from ..errors import BadInput, Unsupported
from ..statement.allowance import limited_algebra
from ..statement.expression import Value
from ..statement.problem import Statement
from ..statement.system import System, functionals
from .posedness import check_posed, require_within_reach


@dataclass(frozen=True)
class Problem(Statement):
    """Making one also refuses an f that is not seen to be a C¹ map from H²(μ) to L²(μ)."""

    @property
    def suits_moments(self) -> bool:
        """Whether the methods of format 1 reach the problem, given a suitable power in ū = Ū^k."""
        if not self.is_plain or (self.d >= 4 and self.right_side.degree > Fraction(self.d, self.d - 2)):
            return False
        return not any(term.absolute for term in self.right_side.terms) or (self.subspace.is_radial and not self.zeros)

    def require_supported(self) -> None:
        """Refuse a well-posed problem that no spectral method reaches."""
        if not self.suits_moments:
            with working_precision(), limited_algebra():
                require_within_reach(self.system, self.starting_ranges)

    def _check_equations(self) -> None:
        system = self.reading.unchecked_system
        if system.trap is not None and system.trap.is_absent:
            raise BadInput("with no trap there is no basis of the oscillator, which the spectral methods need", "trap")
        if self.branch is not None and not system.is_round:
            raise BadInput(
                "a branch needs a round trap and a real profile: `capssim sweep` proves single states", "branch"
            )
        if self.is_plain:
            if self.f is not None and abs(self.right_side.shift) > limits.MAX_MAGNITUDE:
                raise BadInput(f"the coefficient of u is past the limit of ±{limits.MAX_MAGNITUDE}", "f")
            return
        if self.potential is not None:
            check_posed(self.reading.potential_system, self.starting_ranges, "potential")
        check_posed(system, self.starting_ranges, self.reading.key)

    @staticmethod
    def _check_constraints(system: System) -> None:
        if system.d > 3 and any(isinstance(atom, Value) for atom in functionals(system.constraints)):
            raise Unsupported("for d ≥ 4 a point value is no continuous function on H²(μ): constrain an integral")
