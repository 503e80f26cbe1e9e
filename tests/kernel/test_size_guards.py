"""Each guard on a certificate's size, with its limit lowered to the edge of a small one."""

from fractions import Fraction as F

import pytest
from support import approximation, claimed, custom

from capssim.kernel import limits
from capssim.kernel.errors import BadInput, InvalidCertificate, Unsupported
from capssim.kernel.spectral.moments.cost import expansion_bits, work
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.theorems.certificate import check_admissible
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate


def small():
    return claimed(custom("u^3"), approximation({0: F(5, 4), 1: F(1, 3)}), 1)


@pytest.mark.parametrize(
    ("limit", "needed", "cause"),
    [
        ("MAX_MODES", lambda text: 2, "rows"),
        ("MAX_COEFFICIENT_BITS", lambda text: 3 + 3 + 1 + 2, "bits"),
        ("MAX_CERTIFICATE_BYTES", len, "bytes"),
        ("MAX_NESTING", lambda text: 4, "nested"),
    ],
)
def test_limits_on_the_text(monkeypatch, limit, needed, cause):
    text = format_certificate(expected := small())
    monkeypatch.setattr(limits, limit, needed(text))
    assert parse_certificate(text) == expected
    monkeypatch.setattr(limits, limit, needed(text) - 1)
    with pytest.raises(InvalidCertificate, match=cause):
        parse_certificate(text)


def test_too_many_tokens(monkeypatch):
    monkeypatch.setattr(limits, "MAX_JSON_TOKENS", 5)
    with pytest.raises(InvalidCertificate, match="5"):
        parse_certificate(format_certificate(small()))


def test_a_bound_for_every_term_and_whole_power_and_no_more():
    def with_bounds(count):
        return format_certificate(small()).replace('"Y":', "".join(f'"Z{k + 2}": "1", ' for k in range(count)) + '"Y":')

    most = limits.MAX_TERMS + limits.MAX_EXPONENT
    assert list(parse_certificate(with_bounds(most)).bounds.z) == list(range(2, most + 2))
    with pytest.raises(InvalidCertificate, match="more fields"):
        parse_certificate(with_bounds(most + 1))


def test_a_repeated_mode():
    with pytest.raises(InvalidCertificate, match="repeats a mode"):
        parse_certificate(format_certificate(small()).replace("[0, 0, 1,", "[0, 0, 0,"))


@pytest.mark.parametrize(
    ("key", "accepted", "refused"),
    [
        ("inverse_n", 0, -1),
        ("inverse_n", limits.MAX_INVERSE_N, limits.MAX_INVERSE_N + 1),
        ("precision", limits.MIN_PRECISION, limits.MIN_PRECISION - 1),
        ("precision", limits.MAX_PRECISION, limits.MAX_PRECISION + 1),
        ("method", "paper", "other"),
    ],
)
def test_settings(key, accepted, refused):
    usual = {"inverse_n": 4, "precision": 64}
    assert getattr(Settings(**usual | {key: accepted}), key) == accepted
    with pytest.raises(BadInput, match=key):
        Settings(**usual | {key: refused})


@pytest.mark.parametrize(
    ("limit", "needed"),
    [("MAX_INVERSE_ORDER", lambda *_: 5), ("MAX_EXPANSION_BITS", expansion_bits), ("MAX_WORK", work)],
)
def test_limits_on_the_computation(monkeypatch, limit, needed):
    inputs = small().problem, small().approximation
    monkeypatch.setattr(limits, limit, needed(*inputs, 64, 4))
    check_admissible(*inputs, Settings(4, 64))
    monkeypatch.setattr(limits, limit, needed(*inputs, 64, 4) - 1)
    with pytest.raises(Unsupported, match="limit"):
        check_admissible(*inputs, Settings(4, 64))


@pytest.mark.parametrize(
    ("key", "accepted", "refused"),
    [
        ("precision", limits.MIN_PANEL_PRECISION, limits.MIN_PANEL_PRECISION - 1),
        ("weights", (F(1, limits.MAX_WEIGHT),), (F(1), F(1, limits.MAX_WEIGHT + 1))),
        ("weights", (F(limits.MAX_WEIGHT),), (F(limits.MAX_WEIGHT + 1),)),
        ("inverse_l", 2, 1),
        ("inverse_l", 2 * limits.MAX_INVERSE_N, 2 * limits.MAX_INVERSE_N + 1),
        ("inverse_reach", 5, 4),
        ("inverse_reach", limits.MAX_INVERSE_REACH, limits.MAX_INVERSE_REACH + 1),
    ],
)
def test_settings_that_only_the_panels_take(key, accepted, refused):
    usual = {"inverse_n": 4, "precision": 64}
    assert getattr(Settings(**usual | {key: accepted}, method="panels"), key) == accepted
    for method, value in (("panels", refused), ("sharp", accepted)):
        with pytest.raises(BadInput, match=key):
            Settings(**usual | {key: value}, method=method)
