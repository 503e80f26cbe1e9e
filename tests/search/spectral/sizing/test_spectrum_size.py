"""The spectrum's default width is met, for tall profiles and for systems."""

import pytest

import capssim
from capssim.search.spectral.sizing.spectrum_size import default_width, enclose_spectrum


@pytest.mark.parametrize(
    "config, known",
    [
        ({"equation": "heat", "d": 3, "p": 3, "epsilon": -1}, [1]),  # of the shift in time
        ({"equation": "custom", "d": 2, "f": {"u": "u/2 + u^3", "v": "3v/2 - |v|^(2/3) v"}}, [1, 1]),  # one for each
    ],
    ids=str,
)
def test_the_default_width_is_met(config, known):
    certificate = capssim.prove(config)
    spectrum = enclose_spectrum(certificate, 4 * len(known) - 1)
    assert spectrum.width <= default_width(certificate.problem)
    assert [1 for lower, upper in spectrum.eigenvalues if lower <= 1 <= upper] == known
