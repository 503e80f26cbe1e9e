import mpmath
import pytest
from flint import ctx


@pytest.fixture
def precise():
    """For tests that call the kernel's inner functions, which work at their caller's precision."""
    saved, ctx.prec = ctx.prec, 200
    with mpmath.workdps(50):
        yield
    ctx.prec = saved
