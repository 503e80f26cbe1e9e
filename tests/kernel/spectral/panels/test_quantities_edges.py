"""A sign may be used only where the certificate claims it."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from general_cases import problem_of, together
from support import claimed

from capssim.kernel.interface.claims import Claims
from capssim.kernel.spectral.panels.quantities import Solution


@pytest.mark.parametrize(
    ("f", "claims", "positive"),
    [
        ("u", Claims(), []),
        ("u", Claims(positive=True), ["u"]),
        ({"u": "u", "v": "v"}, Claims(nonzero_components=("u", "v"), positive_components=("v",)), ["v"]),
    ],
)
def test_a_component_is_positive_only_if_that_is_claimed(f, claims, positive):
    problem = problem_of(f)
    certificate = claimed(problem, together(*[{0: 1}] * len(problem.names)), F(1, 10**6))
    assert list(Solution.of(replace(certificate, claims=claims)).positive) == positive
