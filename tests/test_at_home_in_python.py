"""`sample`, `theorem`, `plot(ax=)`, and how enclosures and certificates print, for each method and for curves."""

import random
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from unittest.mock import Mock

import mpmath
import numpy as np
import pytest
from click.testing import CliRunner

import capssim
from capssim.cli import main
from capssim.reports.figures import Figure
from capssim.reports.rounding import Enclosure
from capssim.storage import checking

RELEASED = Path(__file__).parent / "released"
FILES = {
    "moments": RELEASED / "format-1/heat_odd.json",
    "dipole": RELEASED / "format-1/dipole.json",
    "system": RELEASED / "programs/system.json",
    "curve": RELEASED / "programs/branch.json",
}
SOLITON = {"equation": "ode", "ode": "u'' - u + 2u^3 = 0", "guess": 1}  # 1/cosh(r)
KINDS = [*FILES, "ode"]


@cache
def verified(kind):
    return capssim.prove(SOLITON) if kind == "ode" else capssim.verify(FILES[kind])


def where(certificate):
    branch = certificate.problem.branch
    return branch and {branch.vary: (branch.start + branch.end) / 2}


@pytest.mark.parametrize("kind", KINDS)
def test_samples_hold_the_values_of_evaluate_after_one_verification(kind, monkeypatch):
    certificate, radii = verified(kind), np.linspace(0, 3, 20)
    points = np.c_[radii, -radii / 3] if kind == "dipole" else radii
    options = {"component": certificate.problem.names[-1], "where": where(certificate)}
    monkeypatch.setattr(checking, "verdict", verdict := Mock(wraps=checking.verdict))
    found = capssim.sample(certificate, points, **options)
    assert verdict.call_count == 1
    value = capssim.evaluate(certificate, points[7], **options)
    ((lower, upper),), (value,) = (found, value) if kind == "curve" else ([found], [value])
    assert lower.shape == upper.shape == (20,)
    assert float(lower[7]) <= value.lower < float(np.nextafter(lower[7], np.inf))
    assert float(np.nextafter(upper[7], -np.inf)) < value.upper <= float(upper[7])


def hold_the_soliton(samples, radii, k):
    with mpmath.workdps(50):
        exact = [mpmath.mpf(k) / mpmath.cosh(mpmath.mpf(k) * mpmath.mpf(str(r))) for r in radii]
        return all(low <= x <= high < low + 1e-11 for low, high, x in zip(*samples, exact, strict=True))


def test_samples_hold_a_known_solution():
    r = np.linspace(0, 30, 50)
    assert hold_the_soliton(capssim.sample(verified("ode"), r), r, "1")
    assert capssim.sample(verified("ode"), []).lower.shape == (0,)


@pytest.mark.slow
def test_a_curve_by_shooting_is_at_home_too():
    branch = {"vary": "k", "from": 1, "to": "1.002"}
    curve = capssim.prove(SOLITON | {"ode": "u'' = k^2 u - 2u^3", "guess": "k/cosh(k r)", "branch": branch})
    (samples,) = capssim.sample(curve, r := np.linspace(0, 5, 20), where={"k": "1.001"})
    assert hold_the_soliton(samples, r, "1.001") and curve._repr_markdown_().startswith("**Theorem**")
    capssim.plot(curve, ax=(ax := Figure().add_subplot()))
    assert ax.has_data()


@pytest.mark.parametrize("points", [1, "12", [np.nan], [-1], np.zeros((2, 3)), np.zeros((2, 2, 2)), [None]])
def test_bad_points_are_refused(points):
    with pytest.raises(capssim.BadInput):
        capssim.sample(verified("ode"), points)


@pytest.mark.parametrize("ask", [capssim.theorem, lambda certificate: capssim.sample(certificate, [1])])
def test_a_false_certificate_has_no_theorem_and_no_samples(ask):
    with pytest.raises(capssim.InvalidCertificate):
        ask(replace(verified("moments"), delta_min=Fraction(1, 10**90)))


@pytest.mark.parametrize(("kind", "latex"), [("moments", False), ("curve", True), ("ode", False), ("ode", True)])
def test_the_theorem_is_what_show_prints(kind, latex, tmp_path):
    capssim.save(verified(kind), path := tmp_path / "a.json")
    shown = CliRunner().invoke(main, ["show", str(path), *["--latex"] * latex])
    assert shown.stdout == capssim.theorem(path, latex) + "\n"


@pytest.mark.parametrize("kind", KINDS)
def test_only_a_verified_certificate_shows_a_theorem(kind):
    certificate = verified(kind)
    assert len(repr(certificate)) < 90 and certificate.problem.equation in repr(certificate)
    assert certificate._repr_markdown_().startswith("**Theorem**")
    unchecked = [
        replace(certificate, delta_min=Fraction(1, 10**90)),
        *([capssim.load(FILES[kind])] if kind in FILES else []),
    ]
    for text in (own._repr_markdown_() for own in unchecked):
        assert "NOT VERIFIED" in text and "Theorem" not in text


def test_a_new_certificate_does_not_inherit_the_verdict_on_a_dead_one():
    for _ in range(3):
        capssim.verify(replace(verified("moments")))
        assert "NOT VERIFIED" in replace(verified("moments"))._repr_markdown_()


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        ("1.336641", "1.336649", "1.33664…"),
        ("-1.336649", "-1.336641", "-1.33664…"),
        ("0.0012341", "0.0012349", "0.001234…"),
        ("1.2341e-30", "1.2349e-30", "1.234…e-30"),
        ("12310", "12390", "1.23…e4"),
        ("1.5", "1.5001", "1.500…"),
        ("0.99999", "1.00001", "[0.99999, 1.00001]"),
        ("1.2399999999", "1.2400000001", "[1.2399999999, 1.2400000001]"),
        ("-1.2345e-9", "1.2345e-9", "[-1.3e-9, 1.3e-9]"),
        ("0.5", "0.5", "0.5"),
    ],
)
def test_an_enclosure_prints_its_certain_digits(lower, upper, text):
    enclosure = Enclosure(Fraction(lower), Fraction(upper))
    assert (str(enclosure), repr(enclosure)) == (text, f"Enclosure({text})")
    assert enclosure == (Fraction(lower), Fraction(upper)) and float(lower) <= float(enclosure) <= float(upper)


def test_what_an_enclosure_prints_holds_it():
    rng = random.Random(24)
    for _ in range(500):
        lower = Fraction(rng.randint(-(10**8), 10**8), 7) * Fraction(10) ** rng.randint(-20, 6)
        upper = lower + abs(lower) * rng.randint(1, 99) / 10 ** rng.randint(0, 12)
        if "…" in (text := str(Enclosure(lower, upper))):
            ends = sorted(Decimal(text.replace("…", rest)) for rest in ("", "9" * 30))
        else:
            ends = [Decimal(end) for end in text[1:-1].split(", ")]
        assert ends[0] <= lower < upper <= ends[1]


def test_floats_are_outward_past_their_range():
    tiny, huge = Fraction(1, 10**400), Fraction(10**400)
    assert Enclosure(tiny, huge).floats() == (0, np.inf) and Enclosure(-tiny, tiny).floats() == (-5e-324, 5e-324)
    assert Enclosure(huge, huge).floats() == (sys.float_info.max, np.inf)


@pytest.mark.parametrize("kind", KINDS)
def test_plot_draws_in_the_axes_that_it_is_given(kind):
    other, ax = (figure := Figure()).subplots(2)
    assert capssim.plot(verified(kind), ax=ax, kind="contour" if kind == "dipole" else None) is figure
    assert ax.has_data() and ax.get_xlabel() and not other.has_data() and not figure.get_suptitle()


def test_several_panels_take_several_axes():
    axes = Figure().subplots(2)
    capssim.plot(verified("system"), kind="coefficients", ax=axes)
    assert all(ax.has_data() for ax in axes)


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [("system", {"kind": "coefficients"}, "more panels"), ("dipole", {}, "contour"), ("ode", {"ax": 1}, "Axes")],
)
def test_axes_that_do_not_suit_are_refused_and_the_next_picture_has_its_own(kind, options, message):
    with pytest.raises(capssim.BadInput, match=message):
        capssim.plot(verified(kind), **{"ax": Figure().add_subplot()} | options)
    assert capssim.plot(verified("moments"))._repr_png_().startswith(b"\x89PNG")
