"""Limits that apply to typed input alone. The kernel's own are in kernel/limits.py."""

from fractions import Fraction

MAX_CONFIG_BYTES = 200_000
MAX_CONFIG_VALUES = 10_000
MAX_SWEEP_VALUES = 1_000
MAX_RANGE_DIGITS = 1_200  # of a numerator or denominator in a range
MAX_COEFFICIENT_BYTES = 16_000_000
MAX_COEFFICIENT_LINES = 400_000
MAX_COEFFICIENT_EXPONENT = 3_000  # |c| ≤ 10^3000: on the half line, even and odd modes are huge and cancel
MAX_EXTENT = 1000  # of a picture or a grid
MIN_DELTA = Fraction(1, 10**1000)
