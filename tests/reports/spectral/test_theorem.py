from dataclasses import replace
from fractions import Fraction
from math import pi

import pytest
from cli.harness import CONFIGS, GENERAL, proved

import capssim
from capssim.kernel.interface.enclosures import Spectrum
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.theorems.certificate import Claims
from capssim.reports.characters import encodable
from capssim.reports.in_space.quantities import usual_quantities
from capssim.reports.latex import theorem_source
from capssim.reports.rounding import above
from capssim.reports.spectral.eigenvalues import spectrum_fields, spectrum_lines
from capssim.reports.summary import summary_fields, summary_row
from capssim.reports.text import theorem_lines
from capssim.storage.checking import check

THIRD = Fraction(1, 3)


def words(certificate, details=()):
    return " ".join(" ".join(theorem_lines(certificate, dict(details))).split())


def test_every_number_is_rounded_so_as_to_weaken_the_theorem():
    """Rounding to nearest would go the other way for each of these."""
    base = proved("radial")
    certificate = replace(
        base,
        bounds=replace(base.bounds, y=THIRD / 1000, z1=THIRD, z={Fraction(2): 100 * THIRD}),
        delta_min=THIRD / 100,
        delta_max=2 * THIRD,
        norm_lower=5 * THIRD,
        norm_upper=7 * THIRD,
        claims=Claims(eta=THIRD / 10),
    )
    details = {"Z22": 10 * THIRD}
    text, latex = words(certificate, details), "\n".join(theorem_source(certificate, details, "a.json"))
    for statement in (
        "‖u* − ū‖ ≤ 0.00333334.",
        "‖u − ū‖ ≤ 0.666666.",
        "1.666666666666666 ≤ ‖u*‖ ≤ 2.333333333333334.",
        "η = 0.0333334,",
        "Y 0.000333334 ",
        "Z1 0.333334 ",
        "Z22 3.33334 ",
        "Z2 33.3334 ",
    ):
        assert statement in text
        assert all(word.rstrip(".,") in latex for word in statement.split() if word[0].isdigit())
    assert summary_row(certificate)[1:] == ("0.00333334", "0.666666", "η ≤ 0.0334")


@pytest.mark.parametrize(
    ("claims", "said"),
    [
        (Claims(), set()),
        (Claims(positive=True, zeros=0), {"positive"}),
        (Claims(zeros=0), {"no zero in r > 0"}),
        (Claims(zeros=2), {"exactly 2 zeros in r > 0"}),
        (Claims(eta=THIRD), {"η"}),
    ],
)
def test_only_the_claims_of_the_certificate_are_stated(claims, said):
    text = words(replace(proved("radial"), claims=claims))
    assert {
        phrase for phrase in ("positive", "no zero in r > 0", "exactly 2 zeros in r > 0", "η") if phrase in text
    } == said


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("heat", ["on ℝ² the equation", "Z = 4π", "that are radial"]),
        ("four_dimensions", ["Z = 2^4 π^2/Γ(2)"]),
        ("fractional", ["Z5/3", "Hölder"]),
        ("half_line", ["half line x ≥ 0, with u′(0) = 0", "dμ = exp(x²/4) dx on x > 0"]),
        ("odd", ["that are odd", "no zero in x > 0", "Z = 2."]),
        ("one_zero", ["exactly 1 zero in r > 0"]),
        ("vortex", ["φ = g(r) exp(iθ) with g real", "|φ|^2 φ", "g* has no zero"]),
        ("dipole", ["cos(lθ), l = 1, 3, 5, …", "unweighted H²(ℝ²)", "φ = exp(|x|²/8) u"]),
        ("axial", ["rotations about the x3 axis, and odd in x3", "Z = 16π"]),
        ("lobes", ["odd in x3", "l = 1, 3, 5, …"]),
        ("condensate", ["β = 5", "μ ψ = −(1/2) Δψ + (1/2) |x|² ψ + β ψ^3", "∫ |ψ|² dx = 1", "U* = (ψ*, μ*)", "Z = π"]),
        ("vortex_line", ["ψ = g(ρ, x3) exp(iθ)", "even in x3", "β |ψ|^2 ψ"]),
        ("mixture", ["∫ |a|² dx = 3/5", "constants μ_a and μ_b", "a* ≠ 0 and b* ≠ 0"]),
        ("system", ["u* and v* are positive", "‖U‖² = ‖u‖² + ‖v‖²."]),
        ("unknown", ["constant σ and the constraint u(0) = 1"]),
        ("whole_line", ["on ℝ the", "with the constraint ∫ u dx = 1", "all real u ∈ H²(μ)", "‖u* − ū‖"]),
    ],
)
def test_the_setting_of_each_kind_of_problem(name, phrases):
    text = words(proved(name))
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("name", CONFIGS | GENERAL)
def test_no_markup_is_left_in_the_text(name):
    assert not set("${}«»\0") & set(words(proved(name)))


def test_an_eigenvalue_around_zero_is_undecided():
    spectrum = Spectrum([(Fraction(-2), Fraction(-1)), (Fraction(0), Fraction(1, 10)), (Fraction(1), Fraction(2))])
    assert spectrum_fields(spectrum)["morse_index"] is None
    lines = spectrum_lines(spectrum, proved("radial").problem, full=False)
    assert [line.split()[-1] for line in lines[4:7]] == ["negative", "undecided", "positive"]
    assert lines[-1].startswith("Morse index: undecided, from 1 to 2.")


def test_the_norm_of_eta_is_defined():
    assert "∫ (|w|² + |∇w|² + |Δw|²) dx ≤ η²." in words(proved("radial"))


def test_the_blocks_are_those_of_the_truncated_profile_and_the_truncation_has_a_row():
    details = check(proved("radial")).details
    text = words(proved("radial"), details)
    assert text.count("block of DT(Ũ)") == 4 and "Ũ is ū with its smallest coefficients dropped" in text
    assert details["truncation"] > 0 and f"{above(details['truncation'])} truncation: ‖DT(ū) − DT(Ũ)‖" in text
    assert "\\" not in encodable(text, "ascii")


@pytest.mark.parametrize("name", ["four_dimensions", "heat", "fractional"])
def test_the_bounds_for_an_even_power_are_said_to_be_those_of_the_plain_power(name):
    even, latex = name == "four_dimensions", "\n".join(theorem_source(proved(name), {}, "a.json"))
    assert ("the map T with u^2 in the place of |u| u" in words(proved(name))) == even == ("in the place of" in latex)


def test_json_gives_the_equation_as_understood():
    vortex = Problem("custom", 2, Symmetry("vortex", 1), f="5/4*u + u^3")
    assert summary_fields(replace(proved("vortex"), problem=vortex))["equation"].endswith("= (5/4) u + |u|^2 u")


def test_the_norm_states_the_weight_of_each_constant():
    certificate = proved("mixture")
    weighted = replace(certificate, settings=replace(certificate.settings, weights=(Fraction(1, 4), Fraction(1))))
    assert "‖U‖² = ‖a‖² + ‖b‖² + (1/4)² |μ_a|² + |μ_b|²." in words(weighted)


@pytest.mark.parametrize(("d", "z", "text"), [(1, 1, "1"), (2, pi, "π"), (3, 2 * pi, "2π"), (4, pi**2, "π^2/Γ(2)")])
def test_the_norm_that_is_stated_for_a_condensate_is_the_certificates(d, z, text):
    """With β = 0, ψ is a Gaussian of mass 1 and Hψ = (d/2)ψ."""
    certificate = capssim.prove({"equation": "gross_pitaevskii", "d": d, "beta": 0})
    assert f"H = (−Δ + {'x²' if d == 1 else '|x|²'} + {d})/4" in words(certificate)
    assert f"‖ψ‖² = ∫ |Hψ|² dx/Z, where Z = {text}." in words(certificate)
    assert float(certificate.norm_lower) == pytest.approx(d / 2 / z**0.5, rel=1e-9)


def test_a_quoted_number_is_rounded_outwards():
    lines = theorem_lines(proved("heat"), {}, quantities={"u(0)": (-THIRD, THIRD), "p": (THIRD, THIRD)})
    assert {"−0.33334 ≤ u(0) ≤ 0.33334,", "0.3333333333333333 ≤ p ≤ 0.3333333333333334."} <= set(map(str.strip, lines))


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("system", ["L − f′(u*, v*)", "Jacobian"]),
        ("unknown", ["L − f′(u*)", "with σ held fixed, and no constraint"]),
        ("lattice", ["+ V + g′(ψ*) − μ*", "units of the trap", "with μ held fixed"]),
    ],
)
def test_the_spectrum_says_which_operator_it_means(name, phrases):
    spectrum, problem = Spectrum([(THIRD, THIRD)]), proved(name).problem
    for text in (
        " ".join(spectrum_lines(spectrum, problem, full=False)),
        spectrum_fields(spectrum, problem)["operator"],
    ):
        assert [phrase for phrase in phrases if phrase not in text] == []


def test_with_mu_given_the_mass_is_defined_and_quoted():
    certificate = capssim.prove({"equation": "gross_pitaevskii", "d": 1, "beta": 2, "mu": 1, "delta": "1e-4"})
    assert "mass = ∫ |ψ|² dx" in words(certificate) and "‖ψ* − ψ̄‖" in words(certificate)
    assert usual_quantities(certificate.problem) == ["psi(0)", "mass", "energy", "rms"]
