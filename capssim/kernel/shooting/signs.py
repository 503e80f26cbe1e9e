"""The zeros of a real component on (0, ∞). docs/proofs/shooting.md, "Zeros"."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import NamedTuple

from flint import arb, arb_poly

from ..arithmetic.balls import ball, working_precision
from ..errors import ErrorTooLarge
from ..statement.expression import Base, Expr, Power, R, Symbol, of
from ..statement.invariance import zeroed
from ..statement.system import constant, field
from .ends import End
from .equation.ode import value_of
from .matching import Enclosure
from .remainders import least
from .series.numbers import Unbounded

MOST_HALVINGS, MOST_INTERVALS = 60, 400  # on one step


class Signs(NamedTuple):
    """Each zero is simple."""

    zeros: int
    starts_positive: bool

    @property
    def positive(self) -> bool:
        return self.starts_positive and not self.zeros


def _sign(value: arb) -> int:
    return 1 if value > 0 else -1 if value < 0 else 0


def signs_on_step(value: tuple[arb_poly, arb], slope: tuple[arb_poly, arb]) -> Iterator[int]:
    """The signs of a function, from left to right. Between the intervals that have one, it is strictly monotone."""
    pending = [(Fraction(0), Fraction(1))]
    for _ in range(MOST_INTERVALS):
        middle, half = pending.pop()
        interval = arb_poly([ball(middle), ball(half)])
        own, slopes = (_sign(polynomial(interval)(arb(0, 1)) + arb(0, 1) * rest) for polynomial, rest in (value, slope))
        if own:
            yield own
        elif not slopes:
            if half < Fraction(1, 2**MOST_HALVINGS):
                break
            pending += [(middle + half / 2, half / 2), (middle - half / 2, half / 2)]
        if not pending:
            return
    raise ErrorTooLarge("the zeros cannot be counted: somewhere neither u nor u′ is larger than its error")


def _sign_of_series(end: End, part: str) -> int:
    """On all of an end, for a component that is not fast."""
    asymptote = end.equation.asymptotes[part]
    first = next(iter(asymptote.offset)).exponent(R) if asymptote.offset else asymptote.exponent
    try:
        return end.tube(end.equation.converted(of(field(part)) * of(R, Power(-first)))).series.sign()
    except Unbounded:
        return 0


def _sign_by_form(tail: End, formula: Expr, signs: Mapping[str, int]) -> int:
    """s, if s times each term is ≥ 0 in all of the tail, where the components have these signs. Else 0."""

    def sign_of(base: Base, power: Power) -> int:
        if of(base, power).is_constant:
            return _sign(tail.setting.wide(of(base, power)))
        if power.logs or not power.signed:
            return int(not power.logs)
        return signs.get(base.name, 0) if isinstance(base, Symbol) and not base.axis else 0

    found = {prod((sign_of(*factor) for factor in m.items()), start=1 if c > 0 else -1) for m, c in formula.items()}
    return found.pop() if len(found) == 1 else 0


def _sign_of_fast_tail(enclosure: Enclosure, part: str, asking: tuple[str, ...] = ()) -> int:
    """With no source, by Lemma 6 of docs/proofs/ends.md; with one, by Lemma 4 of reduction.md."""
    tail, ode = enclosure.matching.tail, enclosure.matching.setting.ode
    side = tail.equation.sides[part]
    try:
        by_value = tail.tube.derivative(side, field(part))  # so no power of it has an exponent that may be ≤ 0
        source = zeroed(side, [field(part), field(part, 1), *map(constant, ode.vanishing)])
        if part not in tail.free:
            return 0
        if not source:
            return _sign(enclosure.offsets[enclosure.matching.columns[-1]].balls()[tail.count + tail.free.index(part)])
        asking += (part,)
        others = {s.name for s in source.symbols("field") if s.name in tail.equation.fast and s.name not in asking}
        push = -_sign_by_form(tail, source, {name: _sign_of_fast_tail(enclosure, name, asking) for name in others})
        with tail.setting.wide.precision(tail.terms):
            is_restoring = not by_value.is_zero and least(by_value, by_value.shift) > 0
    except (ZeroDivisionError, Unbounded):
        return 0
    start = _sign(enclosure.value(value_of(field(part), tail.series.radius)))
    return push if is_restoring and start == push else 0


def count_zeros(enclosure: Enclosure, part: str) -> Signs:
    matching = enclosure.matching
    variables, is_fast = matching.setting.ode.variables, part in matching.tail.equation.fast
    with working_precision(matching.setting.centre.bits):
        signs = [_sign_of_series(matching.origin, part)]
        last = _sign_of_fast_tail(enclosure, part) if is_fast else _sign_of_series(matching.tail, part)
        if not signs[0] or not last:
            raise ErrorTooLarge(f"the zeros cannot be counted: the sign of {part} is not known in the tail, or near 0")
        for step, columns in zip(matching.steps, matching.columns[1:], strict=False):
            found = step.enclosures(enclosure.offsets[columns], enclosure.unit)
            signs += signs_on_step(*(found[variables.index(field(part, axis))] for axis in (0, 1)))
    return Signs(sum(left != right for left, right in pairwise([*signs, last])), signs[0] > 0)


def keeps_its_zeros(enclosure: Enclosure, part: str) -> bool:
    """Whether their number is the same for all σ of a curve. docs/proofs/curves.md, Lemma 5."""
    matching = enclosure.matching
    ode, tail = matching.setting.ode, matching.tail
    try:
        tail.tube.derivative(tail.equation.sides[part], field(part))  # so no power of it has an exponent ≤ 0
        has_source = bool(zeroed(ode.sides[part], [field(part), field(part, 1), *map(constant, ode.vanishing)]))
    except (ZeroDivisionError, Unbounded):
        return False
    has_no_late_zero = part in tail.free if part in tail.equation.fast else _sign_of_series(tail, part)
    return bool(not has_source and has_no_late_zero and _sign_of_series(matching.origin, part))


def is_nonzero(enclosure: Enclosure, name: str) -> bool:
    """By its value or its slope at some node."""
    matching = enclosure.matching
    parts, variables = matching.setting.ode.parts[name], matching.setting.ode.variables
    with working_precision(matching.setting.centre.bits):
        for step, columns in zip(matching.steps, matching.columns[1:], strict=False):
            found = zip(variables, step.enclosures(enclosure.offsets[columns], enclosure.unit), strict=True)
            if any(abs(polynomial[0]) > rest for variable, (polynomial, rest) in found if variable.name in parts):
                return True
    return False
