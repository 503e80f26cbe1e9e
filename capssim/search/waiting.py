"""How long a wait is worded."""

from math import floor, log10

WORTH_SAYING = 4  # seconds: well below ten, since the estimate and the machine may each be out by half
TO_GO = "to go"


def remark(seconds: float) -> str:
    """To one digit, and nothing for a short wait."""
    if seconds < WORTH_SAYING:
        return ""
    amount, unit = (seconds, "s") if seconds < 95 else (seconds / 60, "min")
    return f"; about {round(amount, -floor(log10(amount))):.0f} {unit} {TO_GO}"
