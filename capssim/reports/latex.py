"""The theorem and its bounds as LaTeX, in ASCII, for any article with or without packages."""

import re
from fractions import Fraction

from ..kernel.theorems.certificate import Certificate
from .theorem import BOUNDS_HEADER, UNVERIFIED, Sentence, bound_notes, bound_rows, theorem_of

# In characters, for the line of a plain article, which holds 69 digits.
LONGEST_DISPLAY = 64
LONGEST_TITLE = 58
_LONG_DIGITS = re.compile(r"[0-9]{20,}")

_SYMBOLS = str.maketrans({
    "−": "-", "·": r"\cdot ", "′": "'", "″": "''", "²": "^2", "³": "^3", "*": r"^\star ", "…": r"\dots ",
    "‖": r"\|", "Ũ": r"\tilde{U}",
    "≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "∈": r"\in ", "∫": r"\int ", "Σ": r"\sum ", "Δ": r"\Delta ",
    "∇": r"\nabla ", "Γ": r"\Gamma ", "ℝ": r"\mathbb{R}", "ū": r"\bar{u}", "ε": r"\varepsilon ", "η": r"\eta ",
    "θ": r"\theta ", "μ": r"\mu ", "π": r"\pi ", "ρ": r"\rho ", "φ": r"\varphi ", "ω": r"\omega ",
})  # fmt: skip
_OPENING = [
    # \newtheorem is allowed after \begin{document}, and an article's own theorem environment takes precedence.
    r"\ifdefined\theorem\else\newtheorem{theorem}{Theorem}\fi",
    r"\begingroup",
    r"\sloppy",
    r"\providecommand{\mathbb}{\mathbf}",
]
_PREAMBLE = [r"\documentclass{article}", r"\usepackage{amsmath,amssymb,amsthm}", r"\begin{document}"]


def escaped(text: str) -> str:
    """A user's text, for \\texttt. What pdflatex may have no glyph for appears as its code point."""

    def character(match: re.Match[str]) -> str:
        code = ord(match[0])
        return rf"\symbol{{{code}}}" if 32 <= code < 127 else f"[U+{code:04X}]"

    return re.sub(r"[^A-Za-z0-9 .,/()+=-]", character, text)


def theorem_source(
    certificate: Certificate, details: dict[str, Fraction] | None, name: str, standalone: bool = False
) -> list[str]:
    """`details` come from the kernel's check of the certificate in the file `name`; None says that there was none."""
    theorem = theorem_of(certificate)
    status = "not verified" if details is None else "verified by capssim"
    title, setting = theorem.title, theorem.setting
    if len(title.replace("$", "")) > LONGEST_TITLE:  # a heading cannot break across lines
        title, _, parameters = title.partition(", ")
        setting = [Sentence(f"Let {parameters}."), *setting]
    notes = "".join(f" {_sentence(note)}" for note in bound_notes(certificate, details or {}))
    lines = [
        *_OPENING,
        rf"\begin{{theorem}}[{{{_marked(title)}}}]",
        *([rf"\textbf{{{UNVERIFIED}}}"] if details is None else []),
        *map(_sentence, setting),
        r"\begin{enumerate}",
        *(rf"\item {_sentence(sentence)}" for sentence in theorem.conclusions),
        r"\end{enumerate}",
        r"\end{theorem}",
        r"\begin{table}[ht]",
        r"\centering",
        r"\begin{tabular}{lll}",
        r"\hline",
        " & ".join(BOUNDS_HEADER) + r" \\",
        r"\hline",
        *(
            rf"${_math(symbol)}$ & ${_math(value)}$ & {_marked(meaning)} \\"
            for symbol, value, meaning in bound_rows(certificate, details or {})
        ),
        r"\hline",
        r"\end{tabular}",
        rf"\caption{{Bounds for the certificate \texttt{{{escaped(name)}}} ({status}), rounded up.{notes}}}",
        r"\end{table}",
        r"\endgroup",
    ]
    return [*_PREAMBLE, *lines, r"\end{document}"] if standalone else lines


def _sentence(sentence: Sentence) -> str:
    words, formula = _marked(sentence.words), _math(sentence.formula)
    if len(sentence.formula) > LONGEST_DISPLAY:  # a display cannot break across lines, and inline mathematics can
        return rf"{words} \begin{{center}}${formula}$\end{{center}}"
    return rf"{words} \[ {formula} \]" if formula else words


def _marked(text: str) -> str:
    return re.sub(r"\$([^$]*)\$", lambda math: f"${_math(math[1])}$", text).replace("ö", r"\"o")


def _math(formula: str) -> str:
    text = re.sub(r"(?<=[0-9])e(-?[0-9]+)", r" \\times 10^{\1}", formula)
    text = re.sub(r"\(([0-9]{1,19})/([0-9]{1,19})\) ", r"\\frac{\1}{\2} ", text)
    if _LONG_DIGITS.search(text):  # neither a number nor an exponent breaks across lines by itself
        text = _LONG_DIGITS.sub(lambda digits: r"\allowbreak".join(re.findall(".{1,5}", digits[0])), text)
        text = text.replace("exp(", r"\exp(")
    else:
        text = re.sub(r"exp\(([^()]*)\)", r"e^{\1}", text)
    text = text.replace("_{trunc}", r"_{\mathrm{trunc}}")
    text = text.replace("cos(", r"\cos(").replace("sign(", r"\mathrm{sign}(").replace(" d", r" \, d")
    text = text.replace("φ̄", r"\bar{φ}").translate(_SYMBOLS)
    return re.sub(r" +(?=[ )},^])", "", text).strip()
