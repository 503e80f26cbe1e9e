"""The constants and the bounds Y and Z of the fixed-point theorem."""

from .estimates import Bounds, Estimates, divisor, estimate, norm_of_blocks

__all__ = ["Bounds", "Estimates", "divisor", "estimate", "norm_of_blocks"]
