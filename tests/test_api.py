from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from cli.harness import CONFIGS, IMPOSSIBLE, proved, write_config

import capssim
from capssim.kernel.stages import STAGES


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_exported_name_resolves():
    assert all(callable(getattr(capssim, name)) for name in capssim.__all__)
    assert set(capssim.__all__) <= set(dir(capssim)) and not hasattr(capssim, "nonsense")


def test_a_file_and_a_mapping_give_one_certificate_and_only_out_writes_it():
    stages = []
    assert capssim.prove(CONFIGS["radial"]) == proved("radial") and not list(Path().iterdir())
    certificate = capssim.prove(
        write_config("a.yaml", CONFIGS["radial"]), "o/", progress=lambda stage, detail: stages.append(stage)
    )
    assert certificate == proved("radial") == capssim.load("o/a.json") == capssim.verify(Path("o/a.json"))
    assert set(stages) == set(STAGES)


def test_refusals_are_exceptions():
    with pytest.raises(capssim.NotProved):
        capssim.prove(IMPOSSIBLE, "a.json")
    with pytest.raises(capssim.BadInput, match="omega"):
        capssim.prove(CONFIGS["radial"] | {"omega": "much"})
    with pytest.raises(capssim.BadInput, match="a.json"):
        capssim.verify("a.json")


def test_out_may_not_be_the_guess():
    Path("start.txt").write_text("0 0 1.5\n")
    with pytest.raises(capssim.BadInput, match="input file"):
        capssim.prove(CONFIGS["radial"] | {"guess": "start.txt"}, "start.txt")


@pytest.mark.parametrize("function", [capssim.verify, capssim.spectrum, lambda forged: capssim.evaluate(forged, 0)])
def test_a_certificate_in_memory_is_verified_too(function):
    with pytest.raises(capssim.InvalidCertificate):
        function(replace(proved("radial"), delta_min=Fraction(1, 10**200)))


def test_a_cross_check_that_fails_rejects_the_certificate(monkeypatch):
    def disagree(*_):
        raise capssim.InvalidCertificate("the routes disagree")

    monkeypatch.setattr("capssim.cross_check.spectral.moments.method._residual_lines", disagree)
    assert capssim.verify(proved("radial")) == proved("radial")
    with pytest.raises(capssim.InvalidCertificate, match="disagree"):
        capssim.verify(proved("radial"), cross_check=True)


@pytest.mark.parametrize("at", [0.1, Decimal("0.1"), Fraction(1, 10), (0.1, 0), ["0.06", Fraction(2, 25)], "0, 0.1"])
def test_a_point_is_exact_however_it_is_given(at):
    assert capssim.evaluate(proved("radial"), at) == capssim.evaluate(proved("radial"), "1/10")


def test_the_spectrum_holds_the_known_lowest_eigenvalue():
    spectrum = capssim.spectrum(proved("radial"), count=4, width=1e-3)
    low, high = spectrum.eigenvalues[0]
    assert spectrum.morse_index == 0 and len(spectrum.eigenvalues) == 4
    assert low <= Fraction("0.6240831") and Fraction("0.6240829") <= high


def test_a_certificate_that_could_not_be_read_back_is_not_saved():
    with pytest.raises(capssim.NotProved, match="read back"):
        capssim.save(replace(proved("radial"), delta_min=Fraction(1, 10**20000)), "a.json")
    assert not list(Path().iterdir())


def test_an_enclosure_far_from_the_origin_can_be_printed():
    enclosure = capssim.evaluate(proved("heat"), 300)
    assert 0 < enclosure.upper < Fraction(1, 10**4300) and repr(enclosure.upper) in str(tuple(enclosure))
    assert len(repr(enclosure)) < 50
    assert [Fraction(Decimal(f"{end}")) for end in enclosure] == list(enclosure)


def test_numpys_numbers_and_whole_floats_are_numbers():
    for at in (np.array(0.5), np.float32(0.5), np.array([0.5, 0]), [np.array(0.5), np.int64(0)]):
        assert capssim.evaluate(proved("radial"), at) == capssim.evaluate(proved("radial"), "1/2")
    assert len(capssim.spectrum(proved("radial"), count=4.0, width=np.array(1e-3)).eigenvalues) == 4
    assert capssim.prove(CONFIGS["radial"] | {"omega": np.array(-2.0), "n": np.float32(30)}) == proved("radial")


@pytest.mark.parametrize(
    "call",
    [
        lambda: capssim.spectrum(proved("radial"), count=4.5),
        lambda: capssim.spectrum(proved("radial"), count=None),
        lambda: capssim.evaluate(proved("radial"), 10**5000),
        lambda: capssim.evaluate(proved("radial"), None),
        lambda: capssim.verify({}),
        lambda: capssim.prove(3),
        lambda: capssim.save("a.json", proved("radial")),
    ],
)
def test_a_wrong_argument_is_bad_input(call):
    with pytest.raises(capssim.BadInput):
        call()


@pytest.mark.parametrize("failure", [MemoryError, ZeroDivisionError, ImportError])
def test_a_failure_of_the_machine_is_no_verdict(failure, monkeypatch):
    certificate = proved("radial")
    monkeypatch.setattr("numpy.linalg.inv", Mock(side_effect=failure))
    for call in (
        capssim.verify,
        capssim.spectrum,
        lambda c: capssim.evaluate(c, 0),
        lambda _: capssim.prove(CONFIGS["radial"]),
    ):
        with pytest.raises(capssim.NoVerdict) as raised:
            call(certificate)
        assert isinstance(raised.value.__cause__, failure)


def test_the_callers_own_errors_pass_through():
    with pytest.raises(TimeoutError):
        capssim.verify(proved("radial"), progress=Mock(side_effect=TimeoutError))
    with pytest.raises(TypeError):
        capssim.verify(proved("radial"), crosscheck=True)
