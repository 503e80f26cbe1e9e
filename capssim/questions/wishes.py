"""What a user asks for, read from text."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..inputs.numbers import parse_number, parse_whole
from ..kernel.arithmetic.exact import decimal_text
from ..kernel.errors import BadInput
from ..kernel.interface.method import Quantity
from ..reports.text import plain
from .interface import MAX_EIGENVALUES, Questions, SpectrumWishes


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


def read_spectrum_wishes(count: str, full: bool, width: str | None) -> SpectrumWishes:
    try:
        eigenvalues = parse_whole(count, 1, MAX_EIGENVALUES)
    except BadInput:
        raise BadInput(f"expected a count of eigenvalues from 1 to {MAX_EIGENVALUES}") from None
    wanted = None if width is None else parse_number(width)
    if wanted is not None and wanted <= 0:
        raise BadInput("expected a positive width, such as 1e-6")
    return SpectrumWishes(eigenvalues, full, wanted)
