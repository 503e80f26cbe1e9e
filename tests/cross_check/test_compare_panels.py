"""The plain rule agrees with the panels on each kind of problem, and notices a slip in any part that it compares."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import numpy as np
import pytest
from flint import arb
from support import heat

import capssim
from capssim.cross_check import compare_routes
from capssim.cross_check.spectral.moments.by_gauss import TooManyNodes
from capssim.cross_check.spectral.panels import method as compare_panels
from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.spectral.panels import functionals
from capssim.kernel.spectral.panels.discretisation import Discretisation
from capssim.kernel.spectral.panels.gram_panels import Eigenbasis
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import expr
from capssim.kernel.statement.subspaces import polar

CUSTOM = {"equation": "custom", "d": 2, "delta": "1e-4"}
KINDS = {
    "a kink at a zero": {"equation": "heat", "d": 1, "p": 4, "epsilon": -1, "zeros": 1, "delta": "1e-3"},
    "a system with masses": {"equation": "gross_pitaevskii", "d": 2, "delta": "1e-6"}
    | {"g": {"a": "(9 a^2 + 4 b^2) a", "b": "(4 a^2 + 7 b^2) b"}, "mass": {"a": "0.6", "b": "0.4"}},
    "a point value": CUSTOM | {"f": "c exp(-z) exp(u)", "unknowns": {"c": "0.4"}, "constraints": ["u(0) = 1"]},
    "a conserved mass": CUSTOM | {"d": 1, "f": "u/2 - u u'", "symmetry": "none", "constraints": ["integral(u) = 1"]},
    "a gradient in the plane": CUSTOM
    | {"f": "u/4 - u u_x1/2 + (1 + x2) exp(-z)/2", "symmetry": "none", "delta": "1e-2"},
}


@cache
def proved(kind):
    return capssim.prove(KINDS[kind])


@pytest.mark.parametrize("kind", KINDS)
def test_the_routes_agree(kind):
    lines = compare_routes(proved(kind))
    assert len(lines) == 4 + len(proved(kind).problem.system.constraints) and "finite differences" in lines[-2]


def test_a_segment_is_compared_between_its_nodes():
    problem = capssim.prove(CUSTOM | {"f": "c exp(-z) exp(u)", "parameters": {"c": "0.4"}})
    varied = request_from_mapping(
        CUSTOM | {"f": "c exp(-z) exp(u)", "branch": {"vary": "c", "from": "0.3", "to": "0.5"}}
    ).problem
    u = problem.approximation
    slope = replace(u, coefficients={mode: c / 4 for mode, c in u.coefficients.items()})
    curve = Curve([u, slope], (expr(F(3, 10)), expr(F(1, 2))))
    assert len(compare_panels.compare_on_panels(varied.system, curve, problem.settings)) == 4


def tall(kind, **setting):
    own = proved(kind)
    return replace(own, settings=replace(own.settings, inverse_n=4, **setting))


def test_a_band_is_left_out_and_hides_no_slip(monkeypatch):
    banded, linear = tall("a kink at a zero", inverse_reach=60), Discretisation.linear
    assert compare_routes(banded)[4:] == ["the band, past level 4: not compared"]
    monkeypatch.setattr(
        Discretisation, "linear", lambda *x: replace(own := linear(*x), diagonal=off(own.diagonal, 1.2))
    )
    with pytest.raises(capssim.InvalidCertificate, match="disagree on the Jacobian"):
        compare_routes(banded)


def test_an_inverse_that_stops_at_a_degree_is_compared():
    case = heat(2, 3, -1, {(1, 0, 0): 3, (3, 0, 0): 1}, ("alternating", 1))
    settings = Settings(4, 24, "panels", inverse_l=3)
    assert len(compare_panels.compare_on_panels(case.problem.system, Curve([case.approximation]), settings)) == 4


def off(values, by=1.01):
    return values * FloatBalls.exact(np.array(by))


def without_outgoing(linear):
    return replace(linear, couplings=[replace(c, outgoing=off(c.outgoing, 0.25)) for c in linear.couplings])


SLIPS = {
    "‖R‖²": ("a point value", Discretisation, "residual", lambda found: (found[0] * 1.01, *found[1:])),
    "P R": ("a kink at a zero", Eigenbasis, "project", lambda found: found + FloatBalls.exact(np.array(0.01))),
    "constraint 1": ("a system with masses", functionals.Integrated, "value", lambda found: found + arb(10) ** -6),
    "the Jacobian": (
        "a point value",
        functionals.PointValue,
        "gradient",
        lambda found: found._replace(head={"u": off(found.head["u"])}),
    ),
    "beyond the inverse": ("a conserved mass", Discretisation, "linear", without_outgoing),
}


@pytest.mark.parametrize("place", SLIPS)
def test_a_slip_is_noticed(place, monkeypatch):
    kind, owner, name, change = SLIPS[place]
    certificate, original = proved(kind), getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: change(original(*arguments)))
    with pytest.raises(capssim.InvalidCertificate, match=f"cross-check: .*{place}"):
        compare_routes(certificate)


def test_a_wrong_angular_derivative_is_noticed(monkeypatch):
    certificate, original = proved("a gradient in the plane"), polar.wave_table
    monkeypatch.setattr(
        polar, "wave_table", lambda k, at, derivative=False: original(k, at, derivative) * (1 - 2 * derivative)
    )
    with pytest.raises(capssim.InvalidCertificate, match="disagree"):
        compare_routes(certificate)


def test_a_grid_past_the_limit_is_declined_and_no_verdict_is_given_on_the_certificate(monkeypatch):
    monkeypatch.setattr(compare_panels, "MAX_POINTS", 100)
    with pytest.raises(TooManyNodes, match="its limit is 100") as refusal:
        compare_routes(proved("a point value"))
    assert refusal.value.exit_status == 3
