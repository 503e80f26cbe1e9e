"""Borders, systems with two classes, and units, on linear problems whose eigenvalues are known."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from support import approximation, claimed

from capssim.inputs.config import request_from_mapping
from capssim.kernel.errors import BadInput, BasisTooSmall
from capssim.kernel.spectral.panels.spectrum import Operator

pytestmark = pytest.mark.usefixtures("precise")


def pair(d=2, classes=None, l=0, delta=F(1, 10**9), **options):
    """S = L − 1/2 on both components, each of which is the lowest eigenfunction of its class."""
    config = {"equation": "custom", "d": d, "f": {"u": "u/2", "v": "v/2"}} | ({"symmetry": classes} if classes else {})
    u = replace(approximation({0: 1}), further=(approximation({(l, 0, 0): 1}),))
    return Operator(claimed(request_from_mapping(config).problem, u, delta), **options)


@pytest.mark.parametrize(("fixed", "spare"), [(["u"], 1e-6), (["u", "v"], 0.02)])
def test_a_border_holds_for_every_normal_within_delta(fixed, spare):
    """On the line φ* may be (1 ± 2δ)ψ₀, and Sψ₀ = 0. So each border has the eigenvalues ±(1 ± 2δ)."""
    operator = pair(d=1, delta=F(1, 50))
    lows, highs = np.array(operator._bracket(operator.problem.classes, 4, 1, fixed)[: len(fixed)], dtype=float).T
    assert (-1.04 - spare <= lows).all() and (lows <= -1.04).all()
    assert (highs >= -0.96).all() and (highs <= -0.96 + spare).all()


def test_the_lowest_class_decides_what_lies_beyond_the_basis():
    """The third eigenvalue is the third radial one, which two levels do not hold."""
    operator = pair(classes={"u": "radial", "v": {"vortex": 12}}, l=12)
    with pytest.raises(BasisTooSmall):
        operator._bracket(operator.problem.classes, 1, 3)
    found = operator.spectrum(5, 3).eigenvalues
    assert np.array(found, dtype=float) == pytest.approx(np.array([[0.5] * 2, [1.5] * 2, [2.5] * 2]))


def test_trials_and_the_full_spectrum_need_every_class_to_fit():
    asked = []
    operator = pair(classes={"u": "radial", "v": "dipole"}, l=1, trials=lambda *request: asked.append(request) or [])
    assert operator.spectrum(4, 1).morse_index == 0 and not asked
    with pytest.raises(BadInput, match="radial"):
        operator.spectrum(4, 1, full=True)


def test_both_ends_of_a_condensates_eigenvalue_are_in_its_units():
    """With β = 0 they are 1 + 2m − μ."""
    problem = request_from_mapping({"equation": "gross_pitaevskii", "d": 2, "beta": 0, "mu": 2}).problem
    found = Operator(claimed(problem, approximation({0: 1}), F(1, 10**9))).spectrum(5, 2).eigenvalues
    assert np.array(found, dtype=float) == pytest.approx(np.array([[-1, -1], [1, 1]]))
