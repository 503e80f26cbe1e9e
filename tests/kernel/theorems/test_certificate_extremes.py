"""Numbers that the format allows and float64 does not hold must end in a refusal, and in no other exception."""

from fractions import Fraction

import numpy as np
import pytest
from certificate_kinds import document_of, verify_document

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.arithmetic.norms import largest_eigenvalue
from capssim.kernel.errors import InvalidCertificate, NotProved
from capssim.kernel.statement.subspaces import Harmonic
from capssim.kernel.statement.subspaces.spherical import Spherical


@pytest.mark.parametrize("kind", ["radial", "polar", "burgers"])
@pytest.mark.parametrize(
    ("coefficient", "cause"),
    [("1e160", "overflows float64"), ("1e400", "overflows float64"), ("1e-400", "Z|norm"), ("0", "Z|norm")],
)
def test_a_coefficient_outside_float64(kind, coefficient, cause):
    document = document_of(kind)
    document["approximation"]["coefficients"] = [[*document["approximation"]["coefficients"][0][:3], coefficient]]
    with pytest.raises(InvalidCertificate, match=cause):
        verify_document(document)


@pytest.mark.parametrize("f", ["1e9999*u^3", "1e300*u^3", "1e154*u^3", "1e9999*exp(-z)", "1000000u", "u", "0"])
def test_an_extreme_or_singular_right_side(f):
    document = document_of("source")
    document["problem"]["f"] = f
    with pytest.raises(InvalidCertificate):
        verify_document(document)


def test_an_exponent_too_long_for_str():
    document = document_of("radial")
    document["problem"]["p"] = "3." + "0" * 5000 + "1"
    with pytest.raises(InvalidCertificate, match="needs ū = Ū"):
        verify_document(document)


def test_lapack_is_never_given_an_infinity():
    with np.errstate(all="ignore"), pytest.raises(NotProved):
        largest_eigenvalue(FloatBalls.exact(np.full((3, 3), 1.2e308)))


@pytest.mark.parametrize("harmonic", [Harmonic(60), Harmonic(140), Harmonic(101, 1)])
def test_spherical_harmonics_of_high_degree_stay_narrow(harmonic):
    subspace = Spherical(harmonic.k, 0)
    with working_precision():
        table, weights = subspace.rule([harmonic], 2 * harmonic.l, 2 * harmonic.k)
        assert abs((table[0] * table[0] * weights).sum() - 1) < 1e-30
        assert subspace.grid([harmonic])[0].rad.max() < 2e-14
        assert subspace.value(harmonic, [Fraction(1), Fraction(2), Fraction(3)]).rad() < 1e-30
