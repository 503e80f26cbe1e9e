"""What a user asks for, read from text."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ..inputs.numbers import parse_number, parse_whole
from ..inputs.spelling import plain as spelled_plainly
from ..kernel.arithmetic.exact import decimal_text
from ..kernel.errors import BadInput
from ..kernel.interface.method import Quantity
from ..kernel.limits import MAX_FREQUENCY
from ..reports.text import plain
from .interface import MAX_EIGENVALUES, MIN_EIGENVALUES, Oscillation, Questions, SpectrumWishes

MAX_GUESS = 500


class Asked(NamedTuple):
    """`key` is the name of a component, or the text of a quantity as it was typed."""

    key: str
    label: str
    quantity: Quantity


def read_quantities(questions: Questions[Any], texts: Sequence[str]) -> list[Asked]:
    problem, method, reporter = questions.certificate.problem, questions.certificate.method, questions.reporter
    spelled = [reporter.read_quantity(problem, text) for text in texts]
    return [
        Asked(text, plain(reporter.quantity_name(problem, own)), method.quantity(problem, own))
        for text, own in zip(texts, spelled, strict=True)
    ]


def read_values(questions: Questions[Any], at: str, names: Sequence[str]) -> list[Asked]:
    """Those of these components, at the point."""
    problem, method, reporter = questions.certificate.problem, questions.certificate.method, questions.reporter
    point = reporter.read_point(problem, at)
    place = ", ".join(map(decimal_text, point))
    return [
        Asked(name, plain(reporter.value_name(problem, name, place)), method.profile_at(problem, point, name))
        for name in names
    ]


def read_component(questions: Questions[Any], component: str | None) -> str:
    """The one real function that is named, by default the first."""
    names = questions.reporter.components(questions.certificate.problem, component)
    if component is not None and len(names) > 1:
        raise BadInput(f"an enclosure is real, and this component is not: expected {' or '.join(names)}")
    return names[0]


def _read_complex(text: str) -> complex:
    tight = "".join(spelled_plainly(text).lower().split())
    if not tight.endswith(("i", "j")):
        tight += "+0i"
    cut = max((sign.start() for sign in re.finditer(r"(?<![e^])[-+]", tight)), default=0)
    real, imaginary = tight[:cut] or "0", tight[cut:-1].removesuffix("*")
    with suppress(BadInput):
        parts = parse_number(real), parse_number(imaginary + "1" * (imaginary in ("", "+", "-")))
        if max(map(abs, parts)) <= MAX_GUESS:
            return complex(*parts)
    raise BadInput(f"expected a frequency such as 2.04+0.15i, with no part above {MAX_GUESS}")


def read_oscillation(bogoliubov: bool, degree: str | None, near: str | None) -> Oscillation | None:
    if not bogoliubov:
        if (degree, near) != (None, None):
            raise BadInput("`degree` and `near` belong to `bogoliubov`")
        return None
    try:
        whole = parse_whole("0" if degree is None else degree, 0, MAX_FREQUENCY)
    except BadInput:
        raise BadInput(f"expected an angular degree from 0 to {MAX_FREQUENCY}") from None
    return Oscillation(whole, None if near is None else _read_complex(near))


def read_spectrum_wishes(
    count: str, full: bool, width: str | None, oscillation: Oscillation | None = None
) -> SpectrumWishes:
    try:
        eigenvalues = parse_whole(count, 1, MAX_EIGENVALUES)
    except BadInput:
        raise BadInput(f"expected a count of eigenvalues from 1 to {MAX_EIGENVALUES}") from None
    wanted = None if width is None else parse_number(width)
    if wanted is not None and wanted <= 0:
        raise BadInput("expected a positive width, such as 1e-6")
    if oscillation is not None and full:
        raise BadInput("Bogoliubov frequencies are listed for one angular degree: give `degree` in the place of `full`")
    if oscillation is not None and oscillation.near is not None and eigenvalues not in (1, MIN_EIGENVALUES):
        raise BadInput("`near` gives one frequency, so it takes no `count`")
    return SpectrumWishes(eigenvalues, full, wanted, oscillation)
