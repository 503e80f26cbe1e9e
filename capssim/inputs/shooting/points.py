"""Where a radial profile is looked at: a real part of a component, and a radius."""

from fractions import Fraction

from ...kernel.errors import BadInput
from ...kernel.shooting.problem import OdeProblem
from ..numbers import parse_number
from ..spelling import expected_one_of, plain_formula, quoted

MAX_DECADES = 300


def chosen_parts(problem: OdeProblem, text: str | None) -> list[str]:
    """Those of the component that is named, or the one that is named as re(u) or im(u), or else all."""
    ode = problem.radial
    if text is None:
        return list(ode.sides)
    choices = {part: (part,) for part in ode.sides} | ode.parts
    if (name := plain_formula(text).lower().replace(" ", "")) not in choices:
        raise BadInput(f"there is no component {quoted(text)}; {expected_one_of(name, choices)}")
    return list(choices[name])


def parse_radius(text: str) -> Fraction:
    r = parse_number(text)
    if r and not Fraction(1, 10**MAX_DECADES) <= r <= 10**MAX_DECADES:
        raise BadInput(f"expected one radius r: 0, or from 1e-{MAX_DECADES} to 1e{MAX_DECADES}, not {quoted(text)}")
    return r
