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
_KEY_SPELLINGS = {"ε": "epsilon", "ω": "omega", "δ": "delta", "x₃": "x3", "x_3": "x3"}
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
    """As `plain`, with the braces of e^{-z} as parentheses."""
    return plain(text).replace("{", "(").replace("}", ")")


def plain_key(text: str) -> str:
    key = re.sub("[- ]", "_", plain(text).casefold())
    return _KEY_SPELLINGS.get(key, key)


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
