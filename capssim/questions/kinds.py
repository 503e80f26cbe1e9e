"""The table of the kinds of certificate."""

from typing import Any

from ..kernel.theorems.branch_json import AnyCertificate
from .curve import CurveQuestions
from .interface import Questions
from .point import PointQuestions

KINDS: dict[str, type[Questions[Any]]] = {"point": PointQuestions, "curve": CurveQuestions}


def ask(certificate: AnyCertificate) -> Questions[Any]:
    return KINDS[certificate.kind](certificate)
