"""The theorem and its bounds as LaTeX, in ASCII, for any article with or without packages."""

import re
from fractions import Fraction

from ..inputs.spelling import GREEK, GREEK_CAPITALS
from ..kernel.statement.expression import FUNCTIONS
from ..kernel.theorems.branch_json import AnyCertificate
from .interface import Quantities, Sentence
from .theorem import BOUNDS_HEADER, UNVERIFIED, bound_notes, bound_rows, theorem_of

# In characters, for the line of a plain article, which holds 69 digits.
LONGEST_DISPLAY = 64
LONGEST_TITLE = 52  # in bold, after "Theorem 10"
_WORD = re.compile("«([^»]*)»")
_LONG_DIGITS = re.compile(r"[0-9]{20,}")

_SYMBOLS = str.maketrans({
    "−": "-", "·": r"\cdot ", "′": "'", "″": "''", "²": "^2", "³": "^3", "*": r"^\star ", "…": r"\dots ",
    "‖": r"\|", "Ũ": r"\tilde{U}", "𝐔": r"\mathbf{U}",
    "≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "∈": r"\in ", "∫": r"\int ", "Σ": r"\sum ", "Δ": r"\Delta ",
    "∂": r"\partial ",
    "∇": r"\nabla ", "ℝ": r"\mathbb{R}", "ū": r"\bar{u}", "Ū": r"\bar{U}", "√": r"\sqrt",
    "→": r"\to ", "∞": r"\infty ", "ℓ": r"\ell ",
    **{letter: rf"\{name} " for name, letter in (GREEK | GREEK_CAPITALS).items()},
    "ε": r"\varepsilon ", "φ": r"\varphi ",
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
    certificate: AnyCertificate,
    details: dict[str, Fraction] | None,
    name: str,
    standalone: bool = False,
    quantities: Quantities | None = None,
) -> list[str]:
    """`details` come from the kernel's check of the certificate in the file `name`; None says that there was none."""
    theorem = theorem_of(certificate, quantities)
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
        *(r"\item " * bool(sentence.words) + _sentence(sentence) for sentence in theorem.conclusions),
        r"\end{enumerate}",
        r"\end{theorem}",
        r"\begin{table}[ht]",
        r"\centering",
        r"\begin{tabular}{lll}",
        r"\hline",
        " & ".join(BOUNDS_HEADER) + r" \\",
        r"\hline",
        *(
            rf"${math_source(symbol)}$ & ${math_source(value)}$ & {_marked(meaning)} \\"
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
    words, formula = _marked(sentence.words), math_source(sentence.formula)
    if len(sentence.formula) > LONGEST_DISPLAY:  # a display cannot break across lines, and inline mathematics can
        return rf"{words} \begin{{center}}${formula}$\end{{center}}"
    return rf"{words} \[ {formula} \]" if formula else words


def _marked(text: str) -> str:
    return (
        re.sub(r"\$([^$]*)\$", lambda math: f"${math_source(math[1])}$", text).replace("ö", r"\"o").replace("–", "--")
    )


def math_source(formula: str) -> str:
    """The words step aside meanwhile, since a user's name may hold digits and an e."""
    words = iter(_WORD.findall(formula))
    return re.sub("@", lambda _: _word(next(words)), _symbols(_WORD.sub("@", formula)))


def _word(word: str) -> str:
    command = "\\" + word if word in FUNCTIONS and word != "atan" else r"\mathrm{" + word.replace("_", r"\_") + "}"
    return command if word in FUNCTIONS else rf"\,{command}\,"


def _symbols(formula: str) -> str:
    text = re.sub(r"(?<=[0-9])e(-?[0-9]+)", r" \\times 10^{\1}", formula)
    text = re.sub(r"\(([0-9]{1,19})/([0-9]{1,19})\) ", r"\\frac{\1}{\2} ", text)
    if _LONG_DIGITS.search(text):  # neither a number nor an exponent breaks across lines by itself
        text = _LONG_DIGITS.sub(lambda digits: r"\allowbreak".join(re.findall(".{1,5}", digits[0])), text)
    else:
        text = re.sub(r"exp\(([^()]*)\)", r"e^{\1}", text)
    text = text.replace("exp(", r"\exp(").replace("cos(", r"\cos(").replace(" d", r" \, d")
    text = re.sub("(.)\u0304", r"\\bar{\1}", text).translate(_SYMBOLS)
    return re.sub(r" +(?=[ )},^])", "", text).strip()
