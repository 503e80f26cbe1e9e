"""Turns typography into ASCII, one listed character at a time: Unicode's own NFKC would turn 10² into 102."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches

from ..kernel.errors import BadInput
from .encodings import UNKNOWN_CHARACTER

_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff]")
_SPACES = re.compile("[\f\v\xa0\u2000-\u200a\u202f\u205f\u3000]")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SUPERSCRIPT_RUN = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_RAISED_POINT = re.compile(r"[0-9][·⋅∙](?!10[\^⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹])[0-9]")  # 0·5 is a half in British print
_SYMBOLS = {
    **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)},  # full-width forms
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63"), "-"),
    **dict.fromkeys(map(ord, "·⋅∙×∗"), "*"),
    **dict.fromkeys(map(ord, "⁄∕÷"), "/"),
    **dict.fromkeys(map(ord, "′’ʹ´"), "'"),
    **{ord(part): f"({unicodedata.normalize('NFKD', part).replace('⁄', '/')})" for part in "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"},
    ord("∣"): "|",
    ord("ₓ"): "_x",
}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_END_OF_SUBSCRIPT = re.compile(r"(?<=[₀-₉])(?=[a-zA-Z0-9])")  # x₁u is a product
GREEK = {unicodedata.name(x).split()[-1].lower().replace("lamda", "lambda"): x for x in "αβγδεζηθικλμνξπρστυφχψω"}
# Δ, Σ and Π are left out: in a formula they are operators.
GREEK_CAPITALS = {name.capitalize(): small.upper() for name, small in GREEK.items() if small in "γθλξφψω"}
_GREEK_NAMES = {letter: name for name, letter in (GREEK | GREEK_CAPITALS).items()}
_GREEK_NAMES |= {"µ": "mu", "ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "ϱ": "rho", "\u2126": "Omega"}
_GREEK_LETTER = re.compile(f"[{''.join(_GREEK_NAMES)}]")
_ROOT = re.compile(r"√ ?(?:(?=\()|([0-9.]+|[a-z]+)(?![\w.^']))")  # √2x is left to be refused
_NEAR_MISSES = {
    "dim": "d",
    "dimension": "d",
    "eps": "epsilon",
    "sign": "epsilon",
    "power": "p",
    "exponent": "p",
    "w": "omega",
    "rhs": "f",
    "tol": "delta",
    "tolerance": "delta",
    "modes": "n",
    "nls": "schrodinger",
    "gp": "gross_pitaevskii",
    "gpe": "gross_pitaevskii",
    "params": "parameters",
    "constants": "parameters",
    "v": "potential",
    "full": "none",
}


def plain_spaces(text: str) -> str:
    """Without invisible characters, and with every kind of space as the plain one."""
    return _SPACES.sub(" ", _INVISIBLE.sub("", text))


def plain(text: str) -> str:
    """Mathematics in ASCII, on one line. A character with no certain ASCII spelling stays, to be refused later."""
    if not text.isascii():
        require_known_characters(text)
        if _RAISED_POINT.search(text):
            raise BadInput(f"in {quoted(text)}, a raised dot between digits is ambiguous: write . or *")
        text = _SUPERSCRIPT_RUN.sub(_exponent, plain_spaces(text).translate(_SYMBOLS))
    return " ".join(text.split())


def _exponent(run: re.Match[str]) -> str:
    digits = run[0].translate(_SUPERSCRIPTS)
    # Without the parentheses, u²3 would become u^23.
    would_merge = re.match(r"[0-9.]|[eE][-+]?[0-9]", run.string[run.end() : run.end() + 3])
    return f"^({digits})" if would_merge else f"^{digits}"


def plain_formula(text: str) -> str:
    """As `plain`, with names for Greek letters, ∇ and √, and the braces of e^{-z} as parentheses."""
    text = (
        _GREEK_LETTER.sub(_greek_name, _END_OF_SUBSCRIPT.sub(" ", plain(text)).translate(_SUBSCRIPTS))
        .replace("{", "(")
        .replace("}", ")")
    )
    text = _ROOT.sub(lambda root: f" sqrt({root[1]})" if root[1] else " sqrt", text)
    return " ".join(text.replace("∇", "grad ").split())


def _greek_name(letter: re.Match[str]) -> str:
    """σu is a product, and μ_a one name."""
    before, after = letter.string[: letter.start()], letter.string[letter.end() : letter.end() + 1]
    joins = re.search(r"[a-zA-Z][0-9]*$", before[-40:])
    return " " * bool(joins) + _GREEK_NAMES[letter[0]] + " " * after.isalpha()


def plain_key(text: str) -> str:
    key = _GREEK_LETTER.sub(lambda letter: _GREEK_NAMES[letter[0]], plain(text).casefold().translate(_SUBSCRIPTS))
    key = re.sub("[- ]", "_", key)
    return "x3" if key == "x_3" else key


def spelled_key(text: str) -> str:
    """As `plain_key`, but in the letter case that was typed: Γ is Gamma."""
    key = _GREEK_LETTER.sub(lambda letter: _GREEK_NAMES[letter[0]], plain(text).translate(_SUBSCRIPTS))
    key = re.sub("[- ]", "_", key)
    return key if key.lower() == plain_key(text) else plain_key(text)


def require_known_characters(text: str) -> None:
    if UNKNOWN_CHARACTER in text:
        raise BadInput(f"{quoted(text)} has a character whose meaning depends on the code page; save the file as UTF-8")


def quoted(text: str) -> str:
    """For a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def expected_one_of(word: str, choices: Collection[str]) -> str:
    """The end of a message about an unknown word, with the choice that was probably meant."""
    near = [_NEAR_MISSES[word]] if _NEAR_MISSES.get(word) in choices else get_close_matches(word[:40], list(choices), 1)
    listing = f"one of {', '.join(choices)}"
    return f"did you mean {near[0]}? Expected {listing}" if near else f"expected {listing}"
