"""Numbers that leave float64 end a search with a refusal, and never with an internal error."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..kernel.errors import Unsupported


class OutOfRange(Unsupported):
    """An infinity or a NaN that the search could not step round."""


@contextmanager
def within_float64() -> Iterator[None]:
    """Arrays overflow in silence, since an iteration that does so is simply abandoned."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (OverflowError, ValueError) as error:
        # Python and scipy have no class of their own for a NaN that must be a number. Any other ValueError is a fault.
        if not (isinstance(error, OverflowError | np.linalg.LinAlgError) or "NaN" in str(error)):
            raise
        raise OutOfRange(
            "the search left the range of float64: rescale u so that the profile and the coefficients of f are nearer 1"
        ) from None
