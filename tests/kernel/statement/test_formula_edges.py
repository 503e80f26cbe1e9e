"""The parser's refusals, each beside the nearest formula that it accepts."""

import pytest
from support import parse_formula

from capssim.kernel.errors import BadInput
from capssim.kernel.limits import MAX_EXPONENT, MAX_FORMULA_LENGTH, MAX_MAGNITUDE, MAX_NESTING, MAX_TERMS
from capssim.kernel.statement import formula


def nested(depth):
    return "(" * depth + "u" + ")" * depth


def weighted_terms(count):
    return "+".join(f"u*exp(-{k}*z)" for k in range(count))


PAIRS = {
    "sign": ("u^2*u^(2/3)", "u*u^(2/3)*u", "ambiguous"),
    "length": ("u".ljust(MAX_FORMULA_LENGTH), "u".ljust(MAX_FORMULA_LENGTH + 1), "characters"),
    "rate": (f"u*exp(-{MAX_MAGNITUDE}*z)", f"u*exp(-{MAX_MAGNITUDE + 1}*z)", "rate"),
    "nesting": (f"{nested(MAX_NESTING)}+{nested(MAX_NESTING)}", f"(u)+{nested(MAX_NESTING + 1)}", "nesting"),
    "power of u": (f"u^{MAX_EXPONENT} + u^0*u", f"u^{MAX_EXPONENT}*u", "a power of u or r"),
    "power of r": (f"u + r^{MAX_EXPONENT}", f"u + r^{MAX_EXPONENT}*r", "a power of u or r"),
    "terms": (weighted_terms(MAX_TERMS), weighted_terms(MAX_TERMS + 1), "terms"),
    "product of numbers": ("1e-9999*1e-2000*u", "1e-9999*1e-2100*u", "a number is past"),
    "power of a number": ("2^-39999*u", "4^-20001*u", "this power is past"),
    "power of one": ("1^-40000*u", "1^-40001*u", "this power is past"),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_edge_of_each_refusal(name):
    accepted, refused, cause = PAIRS[name]
    assert parse_formula(accepted, 1).terms
    with pytest.raises(BadInput, match=cause):
        parse_formula(refused, 1)


def test_small_numbers_count_as_work(monkeypatch):
    monkeypatch.setattr(formula, "MAX_WORK", 100)
    with pytest.raises(BadInput, match="limit on work"):
        parse_formula("(1 + u)^20", 1)
