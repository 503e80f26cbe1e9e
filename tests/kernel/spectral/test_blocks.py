import numpy as np
import pytest
from flint import arb
from support import is_sharp

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.arithmetic.norms import SpectralNorms
from capssim.kernel.spectral.blocks import Linear, blocks, defect


@pytest.mark.parametrize("gain", [None, 3])
@pytest.mark.parametrize("mode_radius, constraint_radius", [(0.5, 0), (0, 0.5)])
def test_y_covers_the_radii_of_the_residual_and_of_the_constraints(gain, mode_radius, constraint_radius):
    """Ã = diag(3, 1, 5), whose last column is the constraint's. The worst vector has each at its upper end."""
    inverse, mode, constraint = FloatBalls.exact(np.diag([3.0, 1.0, 5.0])), 1 + mode_radius, 1 + constraint_radius
    found = defect(inverse, arb(4), [arb(1, mode_radius), arb(0)], [arb(1, constraint_radius)], gain and arb(gain))
    assert is_sharp(found.upper(), ((3 * mode) ** 2 + (5 * constraint) ** 2 + 4 - mode**2) ** 0.5, 1.35)


@pytest.mark.parametrize("square, constraint", [(0, 1), (0, -1), (1, 1), (1, -1)])
def test_y_is_zero_only_if_the_constraints_hold_too(square, constraint):
    """Ã = diag(3, 5), and all of the residual lies beyond P."""
    found = defect(FloatBalls.exact(np.diag([3.0, 5.0])), arb(square), [arb(0)], [arb(constraint)])
    assert is_sharp(found.upper(), (square + 25) ** 0.5, 1.001)


@pytest.mark.parametrize("size", [1e-30, 1, 1e30])
def test_z11_is_sharp_whatever_the_size_of_a_constraint(size):
    """Ã is the inverse of J but for one entry, so ÃJ − I has the one row (2, 1)/100."""
    jacobian = FloatBalls.exact(np.array([[2.0, 1.0], [size, size]]))
    inverse = FloatBalls.exact(np.array([[1.01, -1 / size], [-1.0, 2 / size]]))
    found = blocks(Linear(FloatBalls.exact(np.array([2.0]))), jacobian, inverse, SpectralNorms())
    assert is_sharp(found["Z11"].upper(), 5**0.5 / 100, 1.001)
