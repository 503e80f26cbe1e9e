import numpy as np
import pytest
from flint import arb
from support import is_sharp

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.bounds.blocks import defect


@pytest.mark.parametrize("gain", [None, 3])
@pytest.mark.parametrize("mode_radius, constraint_radius", [(0.5, 0), (0, 0.5)])
def test_y_covers_the_radii_of_the_residual_and_of_the_constraints(gain, mode_radius, constraint_radius):
    """Ã = diag(3, 1, 5), whose last column is the constraint's. The worst vector has each at its upper end."""
    inverse, mode, constraint = FloatBalls.exact(np.diag([3.0, 1.0, 5.0])), 1 + mode_radius, 1 + constraint_radius
    found = defect(inverse, arb(4), [arb(1, mode_radius), arb(0)], [arb(1, constraint_radius)], gain and arb(gain))
    assert is_sharp(found.upper(), ((3 * mode) ** 2 + (5 * constraint) ** 2 + 4 - mode**2) ** 0.5, 1.35)
