"""Each claim is checked against what the sign prover finds, which is replaced here. test_signs.py tests that."""

from fractions import Fraction as F
from types import SimpleNamespace

import pytest
from general_cases import problem_of

from capssim.inputs.config import request_from_mapping
from capssim.kernel.errors import ErrorTooLarge, NotProved
from capssim.kernel.interface.claims import Claims
from capssim.kernel.spectral.claims import check_claims
from capssim.kernel.spectral.moments import estimates as moments
from capssim.kernel.spectral.panels import estimates as panels
from capssim.kernel.spectral.zeros import Signs
from capssim.search.spectral.sizing.choose_claims import strongest_claims

DELTA = F(1, 100)


class Settable(panels.PanelEstimates):
    """Takes the attributes that a test sets."""


@pytest.fixture
def found(monkeypatch):
    """Estimates by panels, whose signs a test sets."""
    estimates = Settable(None, None, {}, 1, {"u": F(1), "v": F(1)})
    estimates.positive, estimates.signs = [], Signs(2, True)
    prover = SimpleNamespace(positive=lambda: estimates.positive, zeros=lambda name: {"u": estimates.signs}[name])
    monkeypatch.setattr(panels, "SignProver", lambda uniform, delta: {(1, DELTA): prover}[uniform, delta])
    return estimates


def verdict(problem, found, **claimed):
    try:
        check_claims(problem, None, found, DELTA, Claims(**claimed))
    except NotProved as refusal:
        return str(refusal)
    return "holds"


def test_the_components_of_a_system(found):
    problem, found.positive = problem_of({"u": "u", "v": "v"}), ["v"]
    assert strongest_claims(problem, None, found, DELTA) == Claims(
        nonzero_components=("u", "v"), positive_components=("v",)
    )
    assert verdict(problem, found, nonzero_components=("u", "v"), positive_components=("v",)) == "holds"
    for claimed in ({"positive_components": ("u", "v")}, {"nonzero_components": ("w",)}, {"positive": True}):
        assert "cannot be shown" in verdict(problem, found, **claimed)
    assert "cannot be proved" in verdict(problem, found, zeros=2)
    found.least_norms["v"] = DELTA
    assert "cannot be shown" in verdict(problem, found, nonzero_components=("v",))
    assert verdict(problem, found, nonzero_components=("u",)) == "holds"
    with pytest.raises(ErrorTooLarge, match="the component v may be 0"):
        strongest_claims(problem, None, found, DELTA)


def test_positivity_beside_a_source(found):
    problem = problem_of("u/2 + exp(-z)")
    assert strongest_claims(problem, None, found, DELTA) == Claims()
    assert (verdict(problem, found), verdict(problem, found, positive=True)) == (
        "holds",
        "claims.positive cannot be shown",
    )
    found.positive = ["u"]
    assert strongest_claims(problem, None, found, DELTA) == Claims(positive=True)
    assert verdict(problem, found, positive=True) == "holds"
    assert "cannot be proved" in verdict(problem, found, zeros=0)
    assert "belongs to a system" in verdict(problem, found, positive_components=("u",))
    assert "belongs to the Schrödinger" in verdict(problem, found, eta=F(1))


def test_a_count_of_zeros_is_checked_in_the_problem_and_in_the_claims(found):
    problem = problem_of("u/2 + u^3", zeros=2)
    assert strongest_claims(problem, None, found, DELTA) == Claims(zeros=2)
    assert verdict(problem, found, zeros=2) == verdict(problem, found) == "holds"
    assert verdict(problem, found, zeros=1) == "claims.zeros is 1, but the solution has 2 zeros"
    assert "claims.positive is false" in verdict(problem, found, positive=True)
    found.signs = Signs(0, True)
    assert verdict(problem, found) == "problem.zeros is 2, but the solution has 0 zeros"
    for symmetry, is_positive in (("radial", True), ({"vortex": 1}, False)):
        problem = problem_of("u/2 + u^3", zeros=0, symmetry=symmetry)
        assert strongest_claims(problem, None, found, DELTA) == Claims(is_positive, 0)
        assert (verdict(problem, found, positive=True) == "holds") == is_positive


def test_exact_moments_count_the_zeros_for_every_claim_of_sign(monkeypatch):
    subspace, found = problem_of("u").subspace, moments.MomentEstimates(None, None, {}, 1)
    problem = SimpleNamespace(zeros=None, has_countable_zeros=True, subspace=subspace, profiles=["u"], equation="")
    monkeypatch.setattr(moments, "count_zeros", lambda *_: Signs(0, False))
    assert strongest_claims(problem, None, found, DELTA) == Claims()
    assert verdict(problem, found) == "holds" and "is false" in verdict(problem, found, positive=True)
    with pytest.raises(NotProved, match="an even p requires"):
        check_claims(problem, None, found, DELTA, Claims(), needs_positivity=True)
    monkeypatch.setattr(moments, "count_zeros", lambda *_: Signs(0, True))
    check_claims(problem, None, found, DELTA, Claims(), needs_positivity=True)
    problem.has_countable_zeros = False
    assert verdict(problem, found) == "holds"


def test_a_class_whose_signs_cannot_be_proved_gives_no_claim(found, monkeypatch):
    def refuse(*_):
        raise NotProved("no")

    monkeypatch.setattr(panels, "SignProver", refuse)
    assert strongest_claims(problem_of("u/2 + exp(-z)"), None, found, DELTA) == Claims()


def test_eta(found):
    """For d = 2, η = δ·√(7π)."""
    problem = request_from_mapping({"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": -2}).problem
    found.signs = Signs(0, True)
    eta = strongest_claims(problem, None, found, DELTA).eta
    assert float(eta) == pytest.approx(0.046894721, rel=1e-5)
    assert verdict(problem, found, eta=eta) == "holds"
    assert "too small" in verdict(problem, found, eta=F("0.04689472"))
