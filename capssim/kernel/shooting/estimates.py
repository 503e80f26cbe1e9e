"""All that the method computes from a problem and ū, and the check of what a certificate says of it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property

from ..arithmetic.balls import largest, upper, working_precision
from ..errors import ErrorTooLarge, NotProved
from ..interface.claims import Claims, require
from ..interface.enclosures import Interval
from ..interface.method import Details
from ..statement.definedness import enclosure, with_steps
from ..statement.expression import Expr, R, Symbol
from ..statement.system import functionals
from .critical_points import count_critical_points
from .equation.complex_parts import real_and_imaginary
from .equation.ode import Ode
from .matching import Enclosure, Matching, TubeTooNarrow
from .piece import Setting
from .profile import Profile, Settings
from .series.numbers import Unbounded
from .signs import Signs, count_zeros, is_nonzero


class ShootingEstimates:
    """Making one proves that exactly one solution lies in the tube, within `delta` of ū. It is that solution too."""

    def __init__(
        self,
        ode: Ode,
        profile: Profile,
        settings: Settings,
        known: Mapping[Symbol, tuple[Fraction, Fraction]] | None = None,
        powers: int = 1,
    ) -> None:
        """The last two are for a curve, as `Setting` takes them."""
        self.ode, self.settings = ode, settings
        with working_precision(settings.precision):
            self.enclosure = Enclosure(Matching.on(Setting(ode, profile.constants, settings, known, powers), profile))
        if not self.enclosure.fits:
            raise TubeTooNarrow("the error of ū is not shown to lie inside the tube")
        self.delta = self.enclosure.delta
        self._value = cache(self.enclosure.value)

    @cached_property
    def details(self) -> Details:
        found = self.enclosure
        origin, *steps, tail = found.distances
        with working_precision():
            errors = {"origin": upper(origin), "steps": upper(largest(steps)), "tail": upper(tail)}
            return {"Y": upper(found.unit * float(found.defects.max())), "Z": found.rate} | errors

    def signs(self, name: str) -> Signs:
        require(self.ode.parts[name] == (name,), "a complex component has no sign")
        return count_zeros(self.enclosure, name)

    @cached_property
    def critical_points(self) -> int:
        require(len(self.ode.parts) == 1, "claims.critical_points belongs to one equation")
        require(not self.enclosure.matching.setting.centre.spans, "claims.critical_points belongs to a single solution")
        return count_critical_points(self.enclosure)

    def _is_positive(self, name: str) -> bool:
        with suppress(NotProved):
            return self.signs(name).positive
        return False

    def strongest_claims(self) -> Claims:
        """A proposal, which `check_claims` then checks."""
        names = tuple(self.ode.parts)
        if len(names) > 1:
            nonzero = tuple(name for name in names if is_nonzero(self.enclosure, name))
            return Claims(nonzero_components=nonzero, positive_components=tuple(filter(self._is_positive, names)))
        with suppress(NotProved):
            signs = self.signs(names[0])
            return Claims(signs.positive, signs.zeros)
        return Claims()

    def check_claims(self, claims: Claims, zeros: int | None) -> None:
        """`zeros` is the count that the problem asks for."""
        names = list(self.ode.parts)
        if not any(is_nonzero(self.enclosure, name) for name in names):
            raise ErrorTooLarge("the solution may be u = 0")
        self._check_series_start()
        for key, holds in (("nonzero_components", self._is_nonzero), ("positive_components", self._is_positive)):
            for name in getattr(claims, key):
                require(len(names) > 1, f"claims.{key} belongs to a system")
                require(name in names and holds(name), f"claims.{key} cannot be shown of each that it names")
        if claims.positive or (zeros, claims.zeros) != (None, None):
            require(len(names) == 1, "claims.positive and zeros belong to one equation")
            signs = self.signs(names[0])
            for key, count in (("problem.zeros", zeros), ("claims.zeros", claims.zeros)):
                require(count in (None, signs.zeros), f"{key} is {count}, but the solution has {signs.zeros} zeros")
            require(signs.positive or not claims.positive, "claims.positive is false: the solution is not positive")

    def _is_nonzero(self, name: str) -> bool:
        return is_nonzero(self.enclosure, name)

    def _check_series_start(self) -> None:
        """u ~ c·r^k says nothing if c = 0, nor of a term that is smaller than it. A free u(0) may be 0."""
        for direction, end in ((1, self.ode.origin), (-1, self.ode.tail)):
            for name, own in end.items():
                if own is None or not (own.exponent or own.offset):
                    continue
                if all(low <= 0 <= high for low, high in self.enclose(real_and_imaginary(own.coefficient))):
                    raise ErrorTooLarge(f"the first coefficient of {name} at an end may be 0")
                powers = [m for m in own.offset if R not in m or not m[R].logs]  # the reading has placed a logarithm
                gaps = self.enclose([(own.exponent - monomial.exponent(R)) * direction for monomial in powers])
                require(all(low > 0 for low, _ in gaps), f"at an end, the last term of {name} must be the smallest")

    def enclose(self, quantities: Sequence[Expr]) -> list[Interval]:
        return list(map(self._enclosed, quantities))

    def _enclosed(self, quantity: Expr) -> tuple[Fraction, Fraction]:
        try:
            values = {atom: self._value(atom) for atom in [*self.ode.constants, *functionals(with_steps(quantity))]}
        except Unbounded as failure:
            raise NotProved(f"the quantity has no enclosure: {failure}") from None
        with working_precision(self.settings.precision):
            if (found := enclosure(quantity, self.enclosure.matching.setting.centre.values | values)) is None:
                raise NotProved(
                    "the quantity may be undefined: a divisor, or the argument of a root or of log, may be 0"
                )
        return found
