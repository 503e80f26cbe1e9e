"""The checks that come before any computation: the shape of ū, and the limits on size."""

from fractions import Fraction
from itertools import pairwise

from .. import limits
from ..errors import BadInput, Unsupported
from .equation.ode import Ode
from .profile import FREE, Profile, Series, Settings

_MOST_POWER = 8  # τ = r^±8
_LEAST_PRECISION = 64


def _expect(holds: bool, expected: str) -> None:
    if not holds:
        raise BadInput(f"expected {expected}")


def _check_series(ode: Ode, series: Series, is_origin: bool) -> None:
    power, where = series.power, "the origin" if is_origin else "the tail"
    is_small = 0 < abs(power.numerator) <= _MOST_POWER and power.denominator <= limits.MAX_ROOT
    _expect(
        is_small and (power > 0) == is_origin, f"a small {'positive' if is_origin else 'negative'} power for {where}"
    )
    _expect(len(series.remainders) == len(ode.parts), f"one remainder for each component at {where}")
    polynomials = dict(zip(ode.sides, series.polynomials, strict=True))
    for (name, parts), own in zip(ode.parts.items(), series.remainders, strict=True):
        is_fast = not is_origin and ode.tail[name] is None
        lengths = {len(polynomials[part]) for part in parts}
        _expect(len(lengths) == 1 and (lengths == {0}) == is_fast, f"a series at {where} exactly where it is not fast")
        _expect(own.free in FREE and 0 <= own.steepness < own.weight <= 2 * limits.MAX_ORDER, "another remainder")
        _expect(len(parts) == 2 or not own.root[1], "a real root for a real component")
        _expect(max(map(abs, own.root)) <= limits.MAX_RADIUS**8, "a smaller root")
        # With a free mode, or a weight that admits one, the class at the origin would be larger than is stated.
        _expect(
            not is_origin or (own.free, own.root, own.steepness) == ("none", (0, 0), 0), "no free mode at the origin"
        )


def work(ode: Ode, profile: Profile, precision: int) -> int:
    """About in proportion to the time of a verification."""
    formulas = sum(side.size for side in (*ode.sides.values(), *ode.guards)) + 20 * len(ode.constraints) + 20
    orders = [24 + max(map(len, piece.polynomials)) for piece in profile.pieces]
    return len(ode.sides) * sum(n * n * (formulas * (precision + 256) // 8 + len(ode.sides) * n) for n in orders)


def check_admissible(ode: Ode, profile: Profile, settings: Settings) -> None:
    pieces = profile.pieces
    _expect(
        _LEAST_PRECISION <= settings.precision <= limits.MAX_PRECISION, f"a precision from 64 to {limits.MAX_PRECISION}"
    )
    _expect(0 < settings.tube <= 1, "a tube above 0, up to 1")
    _expect(len(profile.constants) == len(ode.unknowns), f"{len(ode.unknowns)} constants")
    _expect(all(len(piece.polynomials) == len(ode.sides) for piece in pieces), f"{len(ode.sides)} polynomials a piece")
    _check_series(ode, profile.origin, True)
    _check_series(ode, profile.tail, False)
    nodes = profile.nodes
    _expect(all(a < b for a, b in pairwise([Fraction(0), *nodes])), "radii that increase from above 0")
    _expect(bool(profile.steps) and nodes[-1] == profile.tail.radius, "a last step that ends where the tail starts")
    offsets = 2 * len(ode.sides) * len(profile.steps) + sum(
        len(w) for end in (profile.origin, profile.tail) for w in end.polynomials
    )
    for what, size, limit in (
        ("the order", max(len(w) for piece in pieces for w in piece.polynomials), limits.MAX_ORDER),
        ("the number of steps", len(profile.steps), limits.MAX_STEPS),
        ("the radius of the tail", nodes[-1], limits.MAX_RADIUS),
        ("the reciprocal of the first radius", 1 / nodes[0], limits.MAX_RADIUS**8),
        ("the number of matching equations", offsets, limits.MAX_OFFSETS),
        ("the work", work(ode, profile, settings.precision), limits.MAX_SHOOTING_WORK),
    ):
        if size > limit:
            raise Unsupported(f"{what} is past the limit of {limit:.3g}")
