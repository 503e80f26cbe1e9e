"""What has no proof is refused, with the reason and what to change."""

import pytest

import capssim
from capssim.inputs.coefficients import format_coefficients
from capssim.kernel.errors import NotProved

HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
TRAP = {"equation": "schrodinger", "d": 2, "epsilon": -1}


@pytest.mark.parametrize(
    "config, reason",
    [
        (HEAT | {"epsilon": 1}, r"Poincaré.*a = 1/2.*λ = 1 .*p < 2"),
        (HEAT | {"d": 1, "zeros": 0}, r"first eigenfunction.*p > 3"),
        (TRAP | {"omega": 0}, r"Poincaré.*omega < -1"),
        (TRAP | {"omega": -3, "zeros": 1}, r"Sturm.*omega < -3"),
        (TRAP | {"omega": -2, "symmetry": "dipole"}, r"Poincaré.*omega < -2"),
        (TRAP | {"omega": -2, "epsilon": 1}, r"focusing.*omega > -1"),
        (HEAT | {"d": 3, "p": 5}, "Pohozaev"),
        ({"equation": "custom", "d": 2, "f": "u"}, "not isolated"),
        ({"equation": "custom", "d": 2, "f": "u + (1 - z)*exp(-z)"}, "Fredholm.*not isolated"),
        ({"equation": "custom", "d": 2, "f": "3/2*u + exp(-z)", "symmetry": {"dihedral": 1}}, "Fredholm"),
        ({"equation": "custom", "d": 2, "f": "u/2 + u^3 - u^5"}, "found no nonzero solution"),
        (HEAT | {"p": "7/3", "symmetry": {"dihedral": 1}}, "odd integer"),
        (HEAT | {"d": 4, "p": "5/2", "method": "paper", "n": 20}, r"d/\(d-2\).*leave method out"),
        (HEAT | {"p": "2.7182", "method": "paper", "n": 20}, "smaller denominator"),
        (HEAT | {"d": 3, "zeros": 3}, "too tall"),
        (HEAT | {"n": 3}, r"Y \+ ∫𝒵 < δ fails.*raise n"),
        (HEAT | {"n": 30, "inverse_n": 2}, "Z₁ < 1 fails.*raise inverse_n"),
        (HEAT | {"delta": "1e-30", "precision": 53}, "leave precision out"),
        (HEAT | {"guess": [[0, 0, 0]]}, "u = 0"),
        ({"equation": "custom", "d": 2, "f": "u/2 + 1e900*u^3"}, "float64"),
    ],
)
def test_a_refusal_gives_its_reason(config, reason):
    with pytest.raises(NotProved, match=reason):
        capssim.prove(config)


@pytest.mark.parametrize("key, reason", [("guess", "with 1 zeros, not 0"), ("profile", "has 1 zeros")])
def test_a_profile_with_other_zeros_never_passes(tmp_path, key, reason):
    config = TRAP | {"omega": -4}
    nodal = capssim.prove(config | {"zeros": 1, "n": 30})
    (path := tmp_path / "nodal.txt").write_text(format_coefficients(nodal.approximation, nodal.problem))
    with pytest.raises(NotProved, match=reason):
        capssim.prove(config | {key: str(path)})


def test_zero_never_passes(tmp_path):
    (path := tmp_path / "zero.txt").write_text("0 0 1e-9\n")
    with pytest.raises(NotProved, match="may be u = 0"):
        capssim.prove(HEAT | {"profile": str(path)})


def test_a_singular_linearisation_is_named(tmp_path):
    """With a = λ₀, u = 0 is a bifurcation point."""
    (path := tmp_path / "flat.txt").write_text("0 0 1e-6\n")
    with pytest.raises(NotProved, match="not isolated"):
        capssim.prove({"equation": "custom", "d": 2, "f": "u + u^3 - u^5", "profile": str(path)})
