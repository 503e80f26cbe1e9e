"""Formulas and constants, in the plain spelling that the kernel parses."""

import re
from collections.abc import Collection
from fractions import Fraction

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.statement.expression import expr, of, real
from ..kernel.statement.problem import Number, read_number
from ..kernel.statement.system import constant
from .entries import Value, as_text
from .numbers import parse_number
from .spelling import plain_formula, quoted

# 1 e-3 is no product with the constant e, nor 1 d-3 with the dimension.
_BROKEN_EXPONENT = re.compile(r"(?<![a-z_0-9])[0-9.]+ ?[ed](?![a-z_0-9]| ?\^| ?\*\*| ?[-+]?[0-9].*[a-z])")


def read_formula(value: Value, wanted: str = "a formula such as u/2 + u^3") -> str:
    text = as_text(value, wanted)
    if len(text) > limits.MAX_FORMULA_LENGTH:
        raise BadInput(f"the formula has {len(text)} characters; the limit is {limits.MAX_FORMULA_LENGTH}")
    return plain_formula(text)


def read_real(value: Value, d: int | None = None, names: Collection[str] = ()) -> Number:
    """A rational as itself, however it is written; any other constant, which may use `names`, as its formula."""
    text = as_text(value, "a number")
    try:
        return parse_number(text)
    except BadInput as error:
        formula = read_formula(text).lower()
        if not re.search(r"[a-z]|[0-9)] ?[+*^]|[0-9)] - ", formula) or _BROKEN_EXPONENT.search(formula):
            raise error from None
    known = ({"d": expr(d)} if d else {}) | {name: of(constant(name)) for name in names}
    try:
        number = real(read_number(formula, known, ""))
    except BadInput as error:
        raise BadInput(f"expected a number such as -0.25, 5/3 or sqrt(5), not {quoted(text)}: {error}") from None
    return number if isinstance(number, Fraction) else formula
