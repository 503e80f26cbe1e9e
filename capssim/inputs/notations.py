"""Everyday notation that the kernel's grammar lacks, or would read as something else. docs/config.md, "Formulas".

It is rewritten or refused here, where a config is read. The text in a certificate keeps the meaning that it has.
"""

import re
from collections.abc import Collection

from ..kernel.errors import BadInput
from ..kernel.statement.expression import FUNCTIONS
from .spelling import quoted

_CALLS = "|".join((*FUNCTIONS, "sqrt", "abs"))
_POSITION = r"(?:[rzx]|x[123]|\| ?x ?\||abs\(x\))"
_POWER = r"(?:\^|\*\*) ?"
D_EXPONENT = re.compile(r"(?<![\w.])([0-9]+\.?[0-9]*|\.[0-9]+)([dD])([-+]?)((?<=[-+])[0-9]+(?![0-9.])|[0-9]+(?![\w.]))")
_POWER_OF_FUNCTION = re.compile(
    rf"(?<![a-z_])({_CALLS}) ?{_POWER}([-+]?[0-9]+|\([-+]?[0-9]+\)) ?\(", re.IGNORECASE | re.ASCII
)


def with_e_exponents(text: str, names: Collection[str] = ()) -> str:
    """Fortran's 5.0D-01 as 5.0e-01. Refused where a product with the dimension, or with a name, is as natural."""

    def rewritten(number: re.Match[str]) -> str:
        mantissa, letter, sign, digits = number.groups()
        is_fortran = letter == "D" or float(mantissa) == 1 or digits.startswith("0")
        if (sign and ("d" in names or not is_fortran)) or (not sign and f"d{digits}" in names):
            product = f"{mantissa}*{letter}{f' {sign} ' if sign else ''}{digits}"
            raise BadInput(
                f"{quoted(number[0])} is ambiguous: write {quoted(f'{mantissa}e{sign}{digits}')} for a power of ten, "
                f"or {quoted(product)}"
            )
        return f"{mantissa}e{sign}{digits}"

    return D_EXPONENT.sub(rewritten, text)


def with_powers_outside(text: str) -> str:
    """sin^2(x) as sin(x)^2."""
    for match in reversed(list(_POWER_OF_FUNCTION.finditer(text))):
        function, exponent = match[1], match[2].strip("()+")
        if exponent.startswith("-"):
            raise BadInput(
                f"{function}^{exponent[:20]}(...) may be an inverse or a reciprocal: write 1/{function}(...) for the "
                "reciprocal. Of the inverses there are atan, log and exp"
            )
        if end := _after_closing(text, match.end()):
            gap = " " * bool(re.match(r"[\w.]", text[end : end + 1]))
            text = f"{text[: match.start()]}{function}({text[match.end() : end]}^{exponent}{gap}{text[end:]}"
    return text


def _after_closing(text: str, start: int) -> int | None:
    depth = 1
    for bracket in re.compile("[()]").finditer(text, start):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return None


def _after_profile(components: Collection[str], argument: str) -> re.Pattern[str]:
    """A profile, its derivative or its modulus, perhaps with a power, and then a parenthesis that holds `argument`."""
    names = [*map(re.escape, components), *["ux"] * ("u" in components)]
    profile = rf"(?:{'|'.join(names)})(?:_x[123]?|')?"
    exponent = rf"{_POWER}[-+]?(?:[0-9.]+|(?!(?:{_CALLS})\b)[a-z]\w*|\((?:[^()]|\([^()]*\)){{0,80}}\))"
    closers = r"(?: ?[|)]){0,4}"
    return re.compile(rf"(?<![a-z_])({profile}{closers}(?: ?{exponent}{closers})?) ?\( ?{argument}", re.I | re.ASCII)


def refuse_arguments(text: str, components: Collection[str]) -> None:
    """The kernel refuses u(r), and would read u'(x) and u^3(r) as products."""
    for match in _after_profile(components, rf"({_POSITION}) ?[,)]").finditer(text):
        if match[1].lower() not in components or not match[2].isalnum():
            raise BadInput(
                f"in {quoted(match[0])}, the parenthesis may be an argument or a factor: leave it out for the "
                f"profile, or write *{match[2]} for a product"
            )


def factors_like_arguments(text: str, components: Collection[str], constants: Collection[str]) -> list[str]:
    """Such as u(2r), u'(x - 1) and V(r), each of which is a product."""
    shifted = rf"[-+]? ?[0-9.]* ?\*? ?{_POSITION}(?: ?[-+/^] ?[0-9.]+)? ?\)"
    found = [match[0] for match in _after_profile(components, shifted).finditer(text)]
    called = re.finditer(rf"(?<![a-z_])([a-z]\w*)\( ?{_POSITION} ?\)", text, re.I | re.ASCII)
    return found + [match[0] for match in called if match[1].lower() in constants]
