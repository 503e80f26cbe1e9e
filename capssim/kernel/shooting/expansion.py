"""Which terms of the residual at an end vanish for all values of the constants. docs/proofs/ends.md, Lemma 1."""

from fractions import Fraction
from math import inf

from ..errors import Unsupported
from ..limits import MAX_RESONANCE
from ..statement.allowance import limited_algebra
from ..statement.expression import Expr, Symbol, expr, of, real
from ..statement.system import constant, field
from .equation.identities import vanishes
from .equation.rescaling import Rescaled
from .series.expanders import FormalExpander
from .series.formal import Formal
from .series.germs import Germ
from .series.numbers import Numbers

_SPARE_TERMS = 6  # for what a removable singularity cancels


class NoSeries(Unsupported):
    def __init__(self, part: str, place: str = "an end") -> None:
        super().__init__(f"at {place}, the equation has a term that no series of {part} with this start can balance")
        self.part = part


def coefficient(germ: Germ, order: int) -> Expr | None:
    """Of τ^order in a formal germ, if it is known that far."""
    if order >= germ.order:
        return None
    return expr(0) if germ.is_zero else germ.series[order - germ.shift]


def _symbol(part: str, k: int) -> Symbol:
    return constant(f"@{part}[{k}]")


class Expansion:
    """With v = Σ a_k τ^k, the k-th equation of a part is that θ²v − side has no term in τ^(k − pole).

    `leading` has its formula for k = 0. `identities` are the k for which it follows from those before it, once a₀ is
    the limit. Below τ^(−pole) there must be no term at all. All this holds for the constants within `numbers`.
    """

    def __init__(self, equation: Rescaled, numbers: Numbers, order: int = 0) -> None:
        """`known` has the coefficients at least up to this order, each as a formula in the others."""
        self.equation, self.numbers, self.order = equation, numbers, order
        self.known = {part: [limit] for part, limit in equation.limits.items()}
        self.identities: dict[str, set[int]] = {part: set() for part in self.known}
        self.leading: dict[str, Expr] = {}
        with limited_algebra():
            self.at_limit = self._expander()
            self.poles = {part: self._pole(own) for own in equation.ode.parts.values() for part in own}
            self._solve({part: self._resonances(own) for own in equation.ode.parts.values() for part in own})

    def _expander(self) -> FormalExpander:
        values, terms = {}, max(map(len, self.known.values()), default=1) + _SPARE_TERMS
        with self.numbers.precision(terms):
            for part in self.equation.sides:
                known = self.known.get(part, [])
                for axis in (0, 1):
                    series = [a * k**axis for k, a in enumerate(known)]
                    values[field(part, axis)] = Germ(Formal(series, len(known) or inf, self.numbers))
        return FormalExpander(values, self.numbers, terms, self.equation.power)

    def slope(self, part: str, by: Symbol) -> Germ:
        """A derivative of a side, at the limit."""
        return self.at_limit.derivative(self.equation.sides[part], by)

    def _pole(self, parts: tuple[str, ...]) -> int:
        slopes = (self.slope(part, field(other, axis)) for part in parts for other in parts for axis in (0, 1))
        return max([0, *(-germ.shift for germ in slopes)])

    def _resonances(self, parts: tuple[str, ...]) -> set[int]:
        """The k > 0 for which a_k drops out of its own equation."""

        def drops_out(k: int, part: str, other: str) -> bool:
            by_value, by_slope = (coefficient(self.slope(part, field(other, a)), -self.poles[part]) for a in (0, 1))
            if by_value is None or by_slope is None:
                return False
            return vanishes(by_value + k * by_slope - k * k * (part == other and not self.poles[part]))

        orders = range(1, MAX_RESONANCE + 1) if parts[0] in self.known else ()
        return {k for k in orders if all(drops_out(k, part, other) for part in parts for other in parts)}

    def _solve(self, resonances: dict[str, set[int]]) -> None:
        for k in range(max(max(own | {self.order}) for own in resonances.values()) + 1):
            for part, known in self.known.items():
                known += [of(_symbol(part, k))] * (k > 0)
            expander = self._expander() if k else self.at_limit
            for part, known in self.known.items():
                side = expander(self.equation.sides[part])
                term, order = coefficient(side, k - self.poles[part]), k - self.poles[part]
                if term is None:
                    if k == 0 or k in resonances[part]:
                        raise NoSeries(part, self._place)
                    continue
                self._record(part, k, term - (known[order] * order**2 if order > 0 else 0), k in resonances[part])
                if k == 0 and side.shift < order:
                    raise NoSeries(part, self._place)

    def _record(self, part: str, k: int, term: Expr, is_resonant: bool) -> None:
        if k == 0:
            self.leading[part] = term
        if (k == 0 or is_resonant) and vanishes(term):
            self.identities[part].add(k)
        elif is_resonant:
            raise Unsupported(
                f"the series of {part} at {self._place} has a logarithm, in the term that is "
                f"r^{k * self.equation.power} times its first; capssim proves only series in powers of r"
            )
        elif k and isinstance(pivot := real(term.derivative(_symbol(part, k))), Fraction) and pivot:
            self.known[part][k] -= term / pivot

    @property
    def _place(self) -> str:
        return "the origin" if self.equation.power > 0 else "infinity"

    def is_flat(self, part: str) -> bool:
        """Whether its side decays faster than every power, where the fast components are 0."""
        return self.at_limit(self.equation.sides[part]).is_zero
