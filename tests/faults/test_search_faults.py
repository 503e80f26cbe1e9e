"""Inputs on which the search crashed, refused wrongly or late, or said nothing."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import arb

import capssim
from capssim.inputs.config import load_config, request_from_mapping
from capssim.kernel.errors import NotProved, Unsupported
from capssim.search.float_range import OutOfRange, within_float64
from capssim.search.spectral.refining.refine import short_decimals
from capssim.search.spectral.rough import first_solution
from capssim.search.spectral.sizing.methods import routes

HERE = Path(__file__).parent
# Multiples of e^{−r²/4} solve this with a = 1, and the first mode at scale 1 is that function.
EIGENVALUE = {"equation": "custom", "d": 2, "f": "a u", "unknowns": {"a": 1}, "n": 2, "scale": 1}
CONDENSATE = {"equation": "gross_pitaevskii", "d": 1}


def custom(f, d=2, **keys):
    return {"equation": "custom", "d": d, "f": f} | keys


def value(certificate, text):
    low, high = capssim.evaluate(certificate, of=text)
    return pytest.approx(float(low), rel=1e-9, abs=0) if high - low < abs(low) / 10**9 else None


@pytest.mark.parametrize(
    "config, d",
    [(HERE / "conserved_mass_d4.yaml", 4), (custom("5u/2", 5, constraints=["integral(u) = 1"]), 5)],
    ids=["d = 4", "d = 5"],
)
def test_a_conserved_mass_gives_the_heat_kernel_in_high_dimensions(config, d):
    assert value(capssim.prove(config), "integral(u^2)") == (8 * math.pi) ** (-d / 2)


def test_a_conserved_mass_may_have_a_gradient_term_in_three_dimensions():
    """f is 3u/2 + div(x·u²/2), so u′ + ru/2 + ru²/2 = 0, and 1/u + 1 is a multiple of e^{r²/4}."""
    certificate = capssim.prove(custom("3u/2 + r u u' + 3u^2/2", 3, constraints=["integral(u) = 1"]))
    assert value(certificate, "(1/u(2) + 1)/(1/u(0) + 1)") == math.e


@pytest.mark.parametrize("name", ["exact_in_basis", "close_roots"])
def test_a_solution_that_the_basis_holds_exactly_is_proved(name):
    certificate = capssim.prove(HERE / f"{name}.yaml")
    assert certificate.delta_min < Fraction("1e-130")
    assert list(certificate.approximation.coefficients.values()) == [1] and certificate.approximation.constants == (1,)


@pytest.mark.parametrize("constraint", ["integral(u) = 1", "1e15 u(0) = 1e15"])
def test_so_it_is_with_an_integral_or_a_constraint_in_large_units(constraint):
    assert capssim.prove(EIGENVALUE | {"constraints": [constraint]}).delta_min < Fraction("1e-130")


def test_so_it_is_with_a_scale_and_a_delta_but_no_n():
    certificate = capssim.prove(custom("u/2 + exp(-r^2/4)", delta="1e-140", scale=1))
    assert certificate.delta_min <= Fraction("1e-140") and len(certificate.approximation.coefficients) == 1


def test_a_short_coefficient_is_rounded_to_itself():
    assert short_decimals([arb(1), arb(0.375)], -300.0) == [1, Fraction(3, 8)]


def unit_mu():
    return capssim.prove(CONDENSATE | {"d": 3, "beta": 10, "mass": 1}).approximation.constants[0]


def test_a_large_mass_gives_the_condensate_of_mass_one_rescaled():
    with within_float64():
        state = first_solution.rough_solution(load_config(HERE / "large_mass.yaml").problem, None)
    assert abs(state.constants[0] - unit_mu()) < 1e-4


@pytest.mark.slow
def test_a_large_mass_is_proved():
    assert abs(capssim.prove(HERE / "large_mass.yaml").approximation.constants[0] - unit_mu()) < 1e-12


@pytest.mark.parametrize(
    "config",
    [
        CONDENSATE | {"beta": 0, "mass": "1e400"},
        custom("u/2 + 1e300 u^3"),
        custom("u/2 + u^3", guess=[[0, 0, "1e300"]]),
        EIGENVALUE | {"constraints": ["u(0) = 1e-200"]},
        EIGENVALUE | {"constraints": ["exp(u(0)) = 1e300"]},
    ],
    ids=str,
)
def test_numbers_at_the_ends_of_float64_are_refused_and_no_internal_error(config):
    with pytest.raises(NotProved):
        capssim.prove(config)


@pytest.mark.parametrize("convert", [math.ceil, Fraction, lambda x: np.asarray_chkfinite([x])])
@pytest.mark.parametrize("number", [math.nan, math.inf])
def test_a_nan_or_an_infinity_that_must_be_a_number_is_a_refusal(convert, number):
    with pytest.raises(OutOfRange, match="rescale u"), within_float64():
        convert(number)


def test_another_value_error_is_not_taken_for_a_nan():
    with pytest.raises(ValueError, match="one"), within_float64():
        int("one")


@pytest.mark.parametrize(
    "config",
    [HERE / "delta_past_panels.yaml", custom("a u + u^3", delta="1e-200", branch={"vary": "a", "from": 0, "to": 0.5})],
    ids=["point", "branch"],
)
def test_a_delta_past_panels_is_refused_before_the_search(config, monkeypatch):
    monkeypatch.setattr(first_solution, "MOST_EFFORT", 1)  # any search would give up, and say so
    with pytest.raises(Unsupported, match="no δ below 4e-136: ask for a larger delta"):
        capssim.prove(config)


def test_exact_moments_alone_are_tried_for_such_a_delta():
    request = request_from_mapping(custom("u/2 + u^3", delta="1e-200"))
    assert [route.method for route in routes(request)] == ["sharp"]


def test_a_profile_too_small_for_panels_is_told_to_rescale():
    with pytest.raises(Unsupported, match="rescale"):
        capssim.prove(custom("u/2 + 1e-200 exp(-r^2)", method="panels"))


def test_the_search_says_what_it_tries_and_gives_up_within_its_effort(monkeypatch):
    monkeypatch.setattr(first_solution, "MOST_EFFORT", 10**7)
    heard = []
    with pytest.raises(NotProved, match="gave up at its limit of 10,000,000 units of work"):
        capssim.prove(HERE / "silent_search.yaml", progress=lambda _, detail: heard.append(detail))
    way = "following the branch from u = 0, along mode 1 of u"
    assert heard[heard.index(way) :] == [
        way,
        *(f"{way}; {share}% of the search's effort is spent" for share in range(10, 100, 10)),
    ]


def test_the_effort_is_charged_only_to_the_first_solution(monkeypatch):
    """Refining this one costs more than the limit here."""
    monkeypatch.setattr(first_solution, "MOST_EFFORT", 10**7)
    assert capssim.prove(custom("u/2 + u^3", n=400, method="panels", precision=60)).claims.positive
