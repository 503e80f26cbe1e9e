"""The search finds and proves profiles of many kinds, from rough starts or from none."""

from fractions import Fraction
from pathlib import Path

import pytest
import yaml

import capssim
from capssim.kernel.shooting.equation.identities import simplified
from capssim.kernel.statement.expression import R, call, of
from capssim.kernel.statement.system import field

TABLE = yaml.load(Path(__file__).with_name("profiles.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)
SECH = "ode: u'' = u - 2u^3"


def prove(keys, progress=lambda stage, detail: None):
    return capssim.prove(yaml.safe_load(f"{{equation: ode, {keys}}}"), progress=progress)


def holds(certificate, quantity, exact):
    lower, upper = capssim.evaluate(certificate, of=f"{quantity} - ({exact})")
    return lower <= 0 <= upper and upper - lower < 1000 * certificate.delta_min


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if "quick" in row else pytest.mark.slow) for name, row in TABLE.items()]
)
def test_a_profile_has_the_values_of_another_solver(name):
    row = TABLE[name]
    certificate = capssim.prove({"equation": "ode", **row["config"]})
    for quantity, value in row["values"].items():
        assert list(map(float, capssim.evaluate(certificate, of=quantity))) == pytest.approx(
            [float(value)] * 2, rel=1e-6, abs=0
        )
    assert "zeros" in row["config"] or "note" not in certificate.provenance
    assert "zeros" not in row or certificate.claims.zeros == int(row["zeros"])


@pytest.mark.parametrize(
    ("keys", "quantity", "exact"),
    [
        (SECH, "u(0)", "1"),  # the first shot is the solution
        (f"{SECH}, delta: 1e-3", "u(1)", "1/cosh(1)"),
        ("ode: u'' = sin(u), origin: pi - a r", "u(1)", "4 atan(1/e)"),
        ("d: 3, ode: Δu/2 + u/r + w u, origin: 1, unknowns: {w: -0.5}, zeros: 3", "w", "-1/32"),
        ("d: 3, ode: Δu + u^3/(1 + r^2), tail: c/r", "c", "sqrt(3)"),
        ("d: 2, ode: Δu + (1 + r^2) exp(u), tail: c - 6 log(r)", "u(1000)", "log(12) - 3 log(1000001)"),
    ],
)
def test_a_closed_form(keys, quantity, exact):
    assert holds(prove(keys), quantity, exact)


def test_a_mode_that_decays_like_an_odd_power_is_a_term_of_the_tail():
    """u = 2·atan r, in an equation that holds only even powers of r."""
    certificate = prove(
        "d: 2, ode: Δu - sin(2u)/(2r^2) + u'^2 - 4/(1 + r^2)^2, origin: a r, tail: pi, unknowns: {a: 2.1}"
    )
    assert holds(certificate, "u(100)", "2 atan(100)")


def test_a_logarithm_in_an_exponential_is_a_power():
    u, log_r = of(field("u")), call("log", of(R))
    assert simplified(call("exp", u - 2 * log_r)) == call("exp", u) / of(R) ** 2
    assert simplified(call("exp", u * log_r)) == call("exp", u * log_r)


def test_a_solution_far_from_the_start_is_said_to_be():
    certificate = prove("d: 3, ode: Δu - u + u^3, guess: 5.5")
    assert "u(0) = 4.337, not 5.5" in certificate.provenance["note"]


def test_digits_are_kept_as_the_tail_moves_out():
    """So the iterations grow like the digits, and not like their square."""
    stages = []
    keys = "ode: w'' + (4/r - r/2) w' - w + w (r w' + 3w), tail: c/r^2, guess: 2.1, delta: 1e-70"
    assert holds(prove(keys, lambda stage, _: stages.append(stage)), "w(3)", "4/11")
    assert stages.count("refine") <= 14


@pytest.mark.slow
def test_250_digits():
    certificate = prove(f"{SECH}, delta: 1e-250")
    assert certificate.delta_min <= Fraction(1, 10**250) and holds(certificate, "u(5)", "1/cosh(5)")
