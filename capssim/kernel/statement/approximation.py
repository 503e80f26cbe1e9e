"""The approximate solution ū, exactly. docs/proofs/mathematics.md, "The approximation"."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .. import limits
from ..arithmetic.exact import ratio_text
from ..errors import BadInput
from .problem import Statement
from .subspaces import Harmonic, Lattice


class Mode(NamedTuple):
    """The harmonic (l, k), with k = 0 unless d = 3, and the radial index m."""

    l: int
    k: int
    m: int

    @property
    def harmonic(self) -> Harmonic:
        return Harmonic(self.l, self.k)


KINK_DEGREE = 3
"""On the half line, modes of this degree supply the odd powers |x|³, |x|⁵, …; |x| itself would break u′(0) = 0."""


@dataclass(frozen=True)
class Approximation:
    """e^{z/2}ū = Ū^power, where Ū = Σ c · √(m!/Γ(m+l+α+1)) · y^{l/2} L_m^{(l+α)}(y) e^{−y/2} · Y at y = scale·z.

    That is the first component. A system has `further` ones, and `constants` are the values of the unknowns.
    """

    coefficients: dict[Mode, Fraction]
    scale: Fraction = Fraction(1)
    power: int = 1
    further: tuple["Approximation", ...] = ()
    constants: tuple[Fraction, ...] = ()

    def __post_init__(self) -> None:
        if not Fraction(1, limits.MAX_SCALE) <= self.scale <= limits.MAX_SCALE:
            raise BadInput(f"expected a scale from 1/{limits.MAX_SCALE} to {limits.MAX_SCALE}")
        if not 1 <= self.power <= limits.MAX_POWER:
            raise BadInput(f"expected a power from 1 to {limits.MAX_POWER}")
        if not 1 <= len(self.coefficients) <= limits.MAX_MODES:
            raise BadInput(f"expected from 1 to {limits.MAX_MODES} coefficients")
        for mode in self.coefficients:
            check_indices(mode)

    @property
    def components(self) -> list["Approximation"]:
        return [Approximation(self.coefficients, self.scale, self.power), *self.further] if self.further else [self]

    @property
    def degree(self) -> int:
        """The degree of Ū's polynomial part in r."""
        return max(mode.l + 2 * mode.m for mode in self.coefficients)

    def check_lies_in(self, problem: Statement, unknowns: int) -> None:
        """ū must lie in the problem's class."""
        if (len(self.components), len(self.constants)) != (len(problem.classes), unknowns):
            raise BadInput(f"expected ū with {len(problem.classes)} components and {unknowns} constants")
        for name, component in zip(problem.classes, self.components, strict=True):
            for harmonic in {mode.harmonic for mode in component.coefficients}:
                check_harmonic(harmonic, problem, name)
            if component.power > 1 and not all(subspace.is_radial for subspace in problem.classes.values()):
                raise BadInput("a power other than 1 needs a radial profile")
        if not problem.system.is_round and len({component.scale for component in self.components}) > 1:
            raise BadInput("in this trap, all components must have the same scale", "scale")
        if lattice := problem.symmetry.lattice:
            self._check_lies_in_lattice(lattice)

    def _check_lies_in_lattice(self, lattice: Lattice) -> None:
        """Where the class has just one of e^{±ilθ}, the coefficient of the sine is ± that of the cosine."""
        cosines, sines = (part.coefficients for part in self.components)
        for l, _, m in (*cosines, *sines):
            if (sign := lattice.tie(l)) and sines.get(Mode(l, -1, m), 0) != sign * cosines.get(Mode(l, 0, m), 0):
                raise BadInput(f"the modes with l = {l}, m = {m} hold exp({-sign * l}iθ), which lies outside the class")

    def check_fits(self, problem: Statement) -> None:
        """For exact moments, every term of f(ū) must also be a polynomial in Ū."""
        self.check_lies_in(problem, 0)
        for term in problem.right_side.terms:
            if term.power.denominator > 1 and self.power * (term.power - 1) % 2:
                p = ratio_text(term.power)[:40]  # str() refuses a long integer
                raise BadInput(f"the exponent p = {p} needs ū = Ū^k with k(p-1) an even integer, and k is {self.power}")

    def exponents_needing_positivity(self, problem: Statement) -> set[Fraction]:
        """The even p for which the kernel works with u^p in the place of |u|^{p−1}u."""
        terms = problem.right_side.terms
        return {term.power for term in terms if term.absolute and self.power * (term.power - 1) % 2}


def check_indices(mode: Mode) -> None:
    if min(mode.l, mode.m, mode.k + mode.l) < 0 or mode.l // 2 + mode.m > limits.MAX_N + limits.MAX_FREQUENCY:
        raise BadInput(f"expected indices that are not negative, at most {limits.MAX_N} levels above the lowest")


def check_harmonic(harmonic: Harmonic, problem: Statement, name: str | None = None) -> None:
    """For the component of this name, by default the first."""
    subspace = problem.subspace if name is None else problem.classes[name]
    if harmonic.k not in subspace.orders(harmonic.l) and not (problem.has_kink and harmonic == Harmonic(KINK_DEGREE)):
        breach = "the boundary condition u'(0) = 0 or " if problem.has_kink else ""
        raise BadInput(f"a mode with l = {harmonic.l}, k = {harmonic.k} lies outside {breach}the symmetry class")
