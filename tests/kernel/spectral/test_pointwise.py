from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from support import CASES, approximation, claimed, custom

from capssim.kernel.errors import BadInput
from capssim.kernel.spectral.panels import shells
from capssim.kernel.spectral.pointwise import coordinates
from capssim.kernel.theorems.values import enclose_values

SUP_CONSTANTS = {1: 1.5675282, 2: 1.2825498, 3: 1.4749677}


def certificate_of(name, delta=F(1, 100)):
    return claimed(CASES[name].problem, CASES[name].approximation, delta)


def reported_profile(case, point):
    """u, or φ for Schrödinger; for a vortex, its radial factor."""
    x, y, height = np.array([*point, 0, 0][:3], dtype=float)
    r, root = np.linalg.norm([x, y, height]), 0
    for (l, k, m), c in case.approximation.coefficients.items():
        if case.problem.subspace.is_single:
            angular = np.sign(x) if case.symmetry == ("odd",) else 1
        else:
            angular = oracle.harmonic(case.d, l, k, np.arctan2(np.hypot(x, y), height), np.arctan2(y, x))
        root += float(c) * angular * oracle.mode(case.d, l, m, np.array([r]), float(case.scale))[0].item()
    weight = 1 if case.parameters["equation"] == "schrodinger" else np.exp(-(r**2) / 8)
    return weight * root**case.power, weight


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name].d <= 3])
def test_enclosures_are_the_profile_plus_or_minus_the_sharp_error(name):
    case = CASES[name]
    points = [[F(0)] * 3, [F(1, 3), F(-2), F(3, 4)], [F(5, 2) * (1 if case.problem.has_kink else -1), F(1), F(-1)]]
    points = [point[: case.d] for point in points]
    for point, (low, high) in zip(points, enclose_values(certificate_of(name), points), strict=True):
        value, weight = reported_profile(case, point)
        assert float(low + high) / 2 == pytest.approx(value, abs=1e-10)
        assert float(high - low) / 2 == pytest.approx(SUP_CONSTANTS[case.d] * weight / 100, rel=1e-6)


@pytest.mark.parametrize("d", [1, 2])
def test_the_worst_error_of_norm_delta_all_but_reaches_the_end(d):
    peaks = np.array([oracle.mode(d, 0, m, np.zeros(1))[0].item() / (d / 2 + m) for m in range(200)])
    ((low, high),) = enclose_values(claimed(custom("u", d), approximation({0: 0}), 1), [[F(0)]])
    assert np.linalg.norm(peaks) < high == -low < 1.01 * np.linalg.norm(peaks)


def test_enclosures_keep_the_accuracy_of_delta():
    ((low, high),) = enclose_values(certificate_of("heat", F(1, 10**40)), [[F(1, 3)]])
    assert F(2, 10**40) < high - low < F(3, 10**40)


@pytest.mark.parametrize(
    ("name", "point", "expected"),
    [
        ("heat", (F(1, 2),), (F(1, 2), 0)),
        ("weighted", (2,), (2, 0, 0)),
        ("dipole", (0,), (0, 0)),
        ("burgers", (0,), (0,)),
        ("burgers", (F(-1, 2),), None),
        ("heat", (F(-1, 2),), None),
        ("heat", (1, 2, 3), None),
        ("weighted", (1, 2), None),
        ("dipole", (1,), None),
    ],
)
def test_a_radius_stands_for_a_point_only_where_the_direction_is_irrelevant(name, point, expected):
    if expected:
        assert coordinates(certificate_of(name), point) == expected
    else:
        with pytest.raises(BadInput):
            coordinates(certificate_of(name), point)


def test_the_error_takes_the_upper_end_of_the_constant(monkeypatch):
    monkeypatch.setattr(shells, "sup_constant", lambda d: arb(2, 1))
    ((low, high),) = enclose_values(claimed(custom("u"), approximation({0: 0}), 1), [[F(0)]])
    assert low <= -3 < 3 <= high
