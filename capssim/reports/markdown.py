"""The theorem as Markdown, with its mathematics for MathJax or KaTeX."""

import re

from ..kernel.theorems.branch_json import AnyCertificate
from .interface import Quantities, Sentence
from .latex import math_source
from .theorem import theorem_of


def theorem_markdown(certificate: AnyCertificate, quantities: Quantities) -> str:
    """Only for a certificate that the kernel has accepted."""
    theorem = theorem_of(certificate, quantities)
    blocks = [f"**Theorem** ({_marked(theorem.title)}).", *map(_sentence, theorem.setting)]
    number = 0
    for sentence in theorem.conclusions:
        number += bool(sentence.words)  # a formula alone continues the conclusion before it
        blocks.append(f"**{number}.** " * bool(sentence.words) + _sentence(sentence))
    return "\n\n".join(blocks)


def _math(formula: str) -> str:
    return math_source(formula).replace(r"\allowbreak", "")


def _marked(text: str) -> str:
    """Mathematics stands at the odd places, and the words at the even ones are not to be taken for markup."""
    parts = enumerate(text.split("$"))
    return "".join(f"${_math(part)}$" if i % 2 else re.sub(r"[\\`*_\[\]<>]", r"\\\g<0>", part) for i, part in parts)


def _sentence(sentence: Sentence) -> str:
    formula = sentence.formula and f"$${_math(sentence.formula)}$$"
    return "\n\n".join(filter(None, [_marked(sentence.words), formula]))
