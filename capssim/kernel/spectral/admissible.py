"""The limits on size that both methods share."""

from .. import limits
from ..errors import Unsupported
from .settings import Settings

BALL_OVERHEAD_BITS = 384  # what an Arb ball takes in memory, beyond its digits


def check_order(order: int, settings: Settings) -> None:
    if order > limits.MAX_INVERSE_ORDER:
        raise Unsupported(
            f"inverse_n = {settings.inverse_n} gives a matrix of order {order}; the limit is {limits.MAX_INVERSE_ORDER}"
        )
