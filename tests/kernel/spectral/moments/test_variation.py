from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from support import CASES, custom, is_sharp

from capssim.kernel.spectral.constants import paper_sup_constant, sup_constant
from capssim.kernel.spectral.envelope import Envelope, shell_envelope
from capssim.kernel.spectral.moments.variation import potential_range, variation

pytestmark = pytest.mark.usefixtures("precise")


def flat(root, slope=0, power=1):
    return Envelope([0.0], [arb(root)], [arb(slope)], power)


def growth(constants, delta):
    return sum(float(k) * delta ** float(e) for e, k in constants.items())


@pytest.mark.parametrize(
    ("f", "power", "expected"),
    [
        ("u/2 + u^3", 1, (0.5, 12.5)),
        ("u/2 - u^3", 1, (-11.5, 0.5)),
        ("u/2 + u^3/6 - u^5/20", 1, (-3.5, 2.5)),
        ("u/2 + u^2", 1, (-3.5, 4.5)),
        ("u/2 - u^2", 1, (-3.5, 4.5)),
        ("u/2 + u^2", 2, (0.5, 8.5)),
        ("u/2 - 3*u^(5/3)/20", 3, (-0.5, 0.5)),
        ("u/2 + u^3*u'", 1, (-35.5, 36.5)),
        ("u/2 - u^3*u'", 1, (-35.5, 36.5)),
    ],
)
def test_the_range_of_the_potential_for_a_root_in_plus_or_minus_two(f, power, expected):
    assert tuple(map(float, potential_range(custom(f, d=1), flat(2, 3, power)))) == pytest.approx(expected)


@pytest.mark.parametrize("delta", [1e-3, 0.5, 30])
@pytest.mark.parametrize(
    ("f", "by_value", "by_slope"),
    [
        ("u - 2*u^2", lambda u, s: 4 * u, lambda u, s: 0),
        ("u^3 - u^6/7", lambda u, s: 3 * u**2 + 6 / 7 * u**5, lambda u, s: 0),
        ("u/4 - u^2*u'", lambda u, s: 2 * u * s, lambda u, s: u**2),
        ("u' + 5*u*u' + u^4*u'", lambda u, s: 5 * s + 4 * u**3 * s, lambda u, s: 1 + 5 * u + u**4),
    ],
)
def test_whole_powers_attain_the_bound_where_every_error_is_largest(f, by_value, by_slope, delta):
    """|φ − φ̄| ≤ Cδ and |χ − χ̄| ≤ √2·δ, while ‖h‖ ≤ 2‖Lh‖ and ‖h′‖ ≤ √2‖Lh‖."""
    for method, sup in (("sharp", sup_constant), ("paper", paper_sup_constant)):
        far = 1.5 + float(sup(1)) * delta, 2.5 + 2**0.5 * delta
        truth = 2 * (by_value(*far) - by_value(1.5, 2.5)) + 2**0.5 * (by_slope(*far) - by_slope(1.5, 2.5))
        assert growth(variation(custom(f, d=1), flat(1.5, 2.5), method), delta) == pytest.approx(truth)


@pytest.mark.parametrize("p", [F(4, 3), F(5, 3), F(5, 2), F(10, 3), F(21, 4)])
@pytest.mark.parametrize("height", [0, 1.5])
def test_fractional_powers_against_the_worst_pair_of_values(p, height):
    constants, m = variation(custom(f"u^({p})"), flat(height)), float(p - 1)
    phi = np.linspace(-height, height, 201)
    for delta in np.geomspace(1e-4, 1e4, 17):
        truth = float(p) * abs(abs(phi + float(sup_constant(2)) * delta) ** m - abs(phi) ** m).max()
        assert is_sharp(growth(constants, delta), truth, 1 if m < 1 or not height else 1.7)


@pytest.mark.parametrize(
    "name", [name for name in CASES if CASES[name].d < 3 or name in ("heat_d4", "heat_d5", "axial")]
)
def test_against_the_true_change_of_the_derivative(name):
    """No one function attains both the sup and the Poincaré constant, so sharpness is left to the tests above."""
    case = CASES[name]
    constants = variation(case.problem, shell_envelope(case.problem, case.approximation, arb(0)))
    space = case.space(16)
    modes, fields = space.modes(3), case.fields(space)
    centre = space.derivative(case.f, *fields[:2], modes)
    for scale, delta in [(1, 0.01), (2, 1), (1.5, -20)]:
        change = space.profile({modes[0]: 1}, scale)
        moved = fields + delta * change / space.norm(change[2])
        difference = (space.derivative(case.f, *moved[:2], modes) - centre) / space.eigenvalues(modes)
        assert oracle.spectral_norm(difference) <= growth(constants, abs(delta))
