"""Text that is safe to print: no control characters, and nothing that the stream cannot encode."""

import unicodedata

_SPELLED = {
    "−": "-", "–": "-", "—": "-", "─": "-", "·": ".", "×": "x", "′": "'", "″": "''", "…": "...", "±": "+-",
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "∈": "in", "‖": "||", "∞": "inf", "√": "sqrt", "∫": "integral",
    "∂": "d/dx",
    "Σ": "sum", "Δ": "Laplace ", "∇": "grad ", "ū": "ubar", "Ū": "Ubar", "\u0304": "bar", "ö": "oe",
    "Ã": "A", "Ũ": "Utilde", "½": "(1/2)", "→": "->", "ℓ": "ell",
}  # fmt: skip


def printable(text: str) -> str:
    """Escape whatever could move the cursor, recolour or reorder the terminal, such as a line end in a file name."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def encodable(text: str, encoding: str) -> str:
    """Spell out each character that the encoding lacks."""
    if _fits(text, encoding):
        return text
    return "".join(character if _fits(character, encoding) else _spelled(character) for character in text)


def width(text: str) -> int:
    """In terminal cells."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelled(character: str) -> str:
    if character in _SPELLED:
        return _SPELLED[character]
    if "α" <= character <= "ω":
        return unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
    if "Α" <= character <= "Ω":
        return _spelled(character.lower()).capitalize()
    plain = unicodedata.normalize("NFKC", character)
    if not plain.isascii():
        return ascii(character)[1:-1]
    return "^" + plain if unicodedata.decomposition(character).startswith("<super>") else plain
