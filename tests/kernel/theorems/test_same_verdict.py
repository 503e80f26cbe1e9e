"""A verdict depends on the certificate alone: not on the BLAS, on what came before, or on the caller's contexts."""

import decimal
import json
import platform
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from certificate_kinds import HEAT, KINDS, changed, proof_of, prove, run_python, text_of
from flint import ctx

import capssim
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import CapssimError, InvalidCertificate
from capssim.kernel.spectral.estimates import named
from capssim.kernel.spectral.moments import gauss
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate

ELSEWHERE = """
import json, sys
from threadpoolctl import threadpool_info
from capssim.kernel.theorems.certificate import named, verify
from capssim.kernel.theorems.certificate_json import parse_certificate
from capssim.kernel.errors import InvalidCertificate

def verdict(text):
    try:
        return {name: float(value) for name, value in named(verify(parse_certificate(text)).bounds).items()}
    except InvalidCertificate as refusal:
        return str(refusal).split(" the recomputed")[0]

verdicts = [verdict(text) for text in json.load(open(sys.argv[1]))]
blas = [library for library in threadpool_info() if library["internal_api"] == "openblas"]
print(json.dumps({"verdicts": verdicts, "blas": blas[0] if blas else {}}))
"""
OLDEST_KERNEL = {"x86_64": "Nehalem", "AMD64": "Nehalem", "aarch64": "ARMV8", "arm64": "ARMV8"}


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """True certificates, one with matrices large enough for threads, and then a false one."""
    large = prove(HEAT | {"n": 30, "inverse_n": 160}).certificate
    z1 = proof_of("polar").estimates.bounds.z1 * Fraction(9999, 10000)
    texts = [*map(text_of, KINDS), format_certificate(large), json.dumps(changed("polar", {"bounds.Z1": z1}))]
    path = tmp_path_factory.mktemp("batch") / "certificates.json"
    path.write_text(json.dumps(texts))
    return path


@pytest.fixture(scope="module")
def on_one_thread(batch):
    return run_python(ELSEWHERE, batch)


def assert_same(first, second):
    *true, false = second["verdicts"]
    assert false == first["verdicts"][-1] == "bounds.Z1 is below"
    for bounds, expected in zip(true, first["verdicts"][:-1], strict=True):
        assert isinstance(bounds, dict), bounds
        assert bounds == pytest.approx(expected, rel=1e-6, abs=0)  # far inside the slack of 1e-3


def test_two_blas_threads(batch, on_one_thread):
    result = run_python(ELSEWHERE, batch, environment={"OPENBLAS_NUM_THREADS": "2"})
    if result["blas"].get("num_threads") != 2:
        pytest.skip("numpy's BLAS does not offer two threads here")
    assert_same(on_one_thread, result)


def test_another_openblas_kernel(batch, on_one_thread):
    result = run_python(ELSEWHERE, batch, environment={"OPENBLAS_CORETYPE": OLDEST_KERNEL.get(platform.machine(), "")})
    if result["blas"].get("architecture") == on_one_thread["blas"].get("architecture"):
        pytest.skip("numpy's BLAS offers no other kernel here")
    assert_same(on_one_thread, result)


def findings(certificate):
    estimates = verify(certificate)
    return named(estimates.bounds), estimates.norm


@pytest.mark.parametrize("kind", ["radial", "polar"])
def test_two_precisions_in_either_order(kind):
    low, high = (parse_certificate(json.dumps(changed(kind, {"settings.precision": bits}))) for bits in (53, 1500))
    gauss._standard_rule.cache_clear()
    low_first = findings(low), findings(high)
    gauss._standard_rule.cache_clear()
    high_first = findings(high), findings(low)
    assert low_first == high_first[::-1]
    assert low_first[0] != low_first[1]


def test_threads_do_not_disturb_each_others_precision():
    certificates = [proof_of(kind).certificate for kind in ("radial", "polar", "fractional p", "schrodinger")]
    before = flint_state()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(findings, certificates)) == list(map(findings, certificates))
    assert flint_state() == before


def flint_state():
    return {name: getattr(ctx, name) for name in ("prec", "dps", "cap", "threads", "pretty")}


@pytest.fixture
def upset_contexts():
    """Call it to become a caller with the most awkward settings."""
    saved = flint_state()

    def upset(prec):
        ctx.prec, ctx.cap, ctx.threads, ctx.pretty = prec, 1, 2, False
        np.seterr(all="raise")
        traps = [decimal.Inexact, decimal.Rounded, decimal.FloatOperation]
        decimal.setcontext(decimal.Context(prec=2, rounding=decimal.ROUND_UP, Emax=3, Emin=-3, traps=traps))

    with np.errstate(), decimal.localcontext():
        yield upset
    for name in ("prec", "cap", "threads", "pretty"):
        setattr(ctx, name, saved[name])


def refusal(call):
    with pytest.raises(CapssimError) as caught:
        call()
    return str(caught.value)


@pytest.mark.parametrize(("kind", "prec"), [("radial", 2), ("radial", 3000), ("polar", 2), ("fractional p", 7)])
def test_the_callers_contexts_neither_matter_nor_change(upset_contexts, kind, prec):
    certificate = proof_of(kind).certificate
    forged = json.dumps(changed(kind, {"bounds.Y": "1e-30"}))
    calls = [
        lambda: format_certificate(capssim.prove(KINDS[kind])),
        lambda: findings(parse_certificate(text_of(kind))),
        lambda: capssim.verify(certificate, cross_check=True),
        lambda: capssim.evaluate(certificate, "1, 0.5"),
        lambda: capssim.spectrum(certificate, width=1),
        lambda: refusal(lambda: capssim.verify(parse_certificate(forged))),
        lambda: refusal(lambda: capssim.prove(KINDS[kind] | {"n": 1, "delta": "1e-30"})),
        lambda: refusal(lambda: capssim.evaluate(certificate, "1, 2, 3")),
    ]
    expected = [call() for call in calls]
    gauss._standard_rule.cache_clear()
    upset_contexts(prec)
    before = flint_state(), np.geterr(), repr(decimal.getcontext())
    for call, result in zip(calls, expected, strict=True):
        assert call() == result
        assert (flint_state(), np.geterr(), repr(decimal.getcontext())) == before


def test_underflow_in_the_kernel_does_not_reach_the_callers_numpy(upset_contexts):
    upset_contexts(53)
    tiny = FloatBalls.exact(np.array([1e-300]))
    with working_precision():
        assert (tiny * tiny).rad[0] > 0


@pytest.mark.parametrize("stage", ["quadrature", "bounds"])
@pytest.mark.parametrize("failure", [KeyboardInterrupt, InvalidCertificate])
def test_an_interruption_leaves_the_precision_as_it_was(upset_contexts, stage, failure):
    certificate = proof_of("radial").certificate

    def interrupt(name):
        if name == stage:
            raise failure

    upset_contexts(77)
    with pytest.raises(failure):
        verify(certificate, interrupt)
    assert ctx.prec == 77
