"""The inequalities of `check`, on estimates that are given."""

from dataclasses import replace
from fractions import Fraction as F
from types import SimpleNamespace

import pytest
from capssim.kernel.bounds.estimates import Estimates
from flint import arb
from support import approximation, claimed, custom

from capssim.kernel.errors import BadInput, InvalidCertificate, NotProved
from capssim.kernel.spectral.envelope import Envelope
from capssim.kernel.spectral.estimates import Bounds
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.theorems import certificate
from capssim.kernel.theorems.certificate import Claims, check, verify

HAIR = F(1, 10**30)
Y, Z1, SMALLEST, GREATEST = F(1, 32), F(1, 4), F(1, 8), F(1, 2)


def estimates():
    """Ω(δ) = δ."""
    return Estimates(Bounds(Y, Z1, {}), (F(2), F(3)), None, {}, SimpleNamespace(variation=lambda delta: delta))


def stated(y=Y, z1=Z1, least=SMALLEST, most=GREATEST, **fields):
    """An even p, which the method `panels` takes as it is."""
    true = {"delta_max": GREATEST, "norm_lower": 2 - SMALLEST, "norm_upper": 3 + SMALLEST}
    bare = claimed(custom("u^2 - |u| u"), approximation({0: 1}), SMALLEST)
    return replace(bare, bounds=Bounds(y, z1, {}, (least, most)), **true | fields)


@pytest.mark.parametrize(
    ("holds", "fails", "cause"),
    [
        ({}, {"y": Y - HAIR}, "bounds.Y is below"),
        ({}, {"z1": Z1 - HAIR}, "bounds.Z1 is below"),
        ({}, {"least": SMALLEST - HAIR}, "bounds.Zmin is below"),
        ({}, {"most": GREATEST - HAIR}, "bounds.Zmax is below"),
        ({"y": F(5, 64) - HAIR}, {"y": F(5, 64)}, "fails at delta.min"),
        ({"least": F(1, 2) - HAIR}, {"least": F(1, 2)}, "fails at delta.min"),
        ({"most": F(3, 4) - HAIR}, {"most": F(3, 4)}, "fails at delta.max"),
        ({"delta_max": SMALLEST}, {"delta_max": SMALLEST - HAIR}, "≤ delta.max fails"),
        ({}, {"delta_min": F(0)}, "0 < delta.min"),
        ({"norm_lower": HAIR}, {"norm_lower": F(0)}, "may be u = 0"),
        ({}, {"norm_lower": 2 - SMALLEST + HAIR}, "norm.lower is above"),
        ({}, {"norm_upper": 3 + SMALLEST - HAIR}, "norm.upper is below"),
        ({}, {"claims": Claims(eta=F(1))}, "claims.eta"),
    ],
)
def test_each_inequality_holds_at_its_edge_and_fails_past_it(holds, fails, cause):
    check(stated(**holds), estimates())
    with pytest.raises(NotProved, match=cause):
        check(stated(**fails), estimates())


def test_bounds_without_the_growth_are_refused():
    with pytest.raises(NotProved, match="must hold exactly Y, Z1, Zmin, Zmax"):
        check(replace(stated(), bounds=Bounds(Y, Z1, {})), estimates())


def test_verify_recomputes_and_checks(monkeypatch):
    found = estimates()
    monkeypatch.setattr(certificate, "estimate", lambda *_: found)
    assert verify(stated()) is found
    with pytest.raises(InvalidCertificate, match="bounds.Y is below"):
        verify(stated(y=F(0)))


def test_verify_turns_bad_input_into_a_verdict(monkeypatch):
    def refuse(*_):
        raise BadInput("no such class")

    monkeypatch.setattr(certificate, "estimate", refuse)
    with pytest.raises(InvalidCertificate, match="no such class"):
        verify(stated())


def test_by_exact_moments_every_z_is_compared_and_an_even_power_needs_positivity():
    bounds = Bounds(Y, Z1, {F(2): F(1, 100)})
    found = Estimates(bounds, (F(2), F(3)), Envelope([0.0], [arb(0)], [arb(0)], 1), {})
    true = replace(stated(), problem=custom("u^3"), approximation=approximation({0: -1}), bounds=bounds)
    check(true, found)
    with pytest.raises(NotProved, match="bounds.Z2 is below"):
        check(replace(true, bounds=Bounds(Y, Z1, {F(2): F(0)})), found)
    with pytest.raises(NotProved, match="an even p requires"):
        check(replace(true, problem=Problem("heat", 2, Symmetry("radial"), p=F(2), epsilon=1)), found)
