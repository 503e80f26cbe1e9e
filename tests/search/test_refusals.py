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
        ({"equation": "custom", "d": 3, "f": "0.9 u + u^5"}, "lost the branch as it grew.*may be no solution"),
        ({"equation": "burgers", "n": 0}, "raise n"),
        ({"equation": "custom", "d": 1, "f": "u/2 - u u'"}, "found no nonzero solution.*half line.*symmetry: none"),
        ({"equation": "custom", "d": 2, "f": "u/2 - u^3/(4 - u^2)"}, r"the term .*\(4 - u\^2\).* has a divisor"),
        ({"equation": "custom", "d": 2, "f": {"u": "u/2 + u^3", "v": "v/2 - v^3"}}, "component that is 0, such as v"),
        ({"equation": "custom", "d": 2, "f": {"u": "v", "v": "u"}}, "linear with no source"),
        ({"equation": "gross_pitaevskii", "d": 3, "beta": -8}, r"folds back at beta ≈ -7\.23, before .* -8.*collapses"),
        (TRAP | {"omega": "-5/2", "symmetry": "none", "guess": "dipole"}, "rotation moves.*not isolated.*dipole"),
        (
            TRAP | {"d": 3, "p": 3, "omega": "-2.6", "symmetry": "none", "guess": {"axial": "odd"}, "n": 6},
            "rotation.*axial",
        ),
    ],
)
def test_a_refusal_gives_its_reason(config, reason):
    with pytest.raises(NotProved, match=reason):
        capssim.prove(config)


@pytest.mark.parametrize(
    "config",
    [
        {"equation": "custom", "d": 1, "f": "u/2 - 2u^3", "symmetry": "odd"},  # which 2x/(x² + 6) solves
        HEAT | {"d": 3, "p": 7},
        HEAT | {"d": 1, "zeros": 0},
        {"equation": "custom", "d": 2, "f": "u/4"},  # which a Kummer function solves, with the tail r^(-1/2)
        {"equation": "custom", "d": 2, "f": "u + exp(-z)"},
    ],
)
def test_no_solution_means_none_in_the_weighted_space(config):
    with pytest.raises(NotProved, match=r"in H²\(μ\).*decay more slowly.*not excluded"):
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


def test_a_vector_field_that_a_rotation_moves_is_not_isolated():
    """(u, v) turns with x, and its divergence drives w."""
    f = {"u": "u/2 + (u^2 + v^2) u + w_x1/9", "v": "v/2 + (u^2 + v^2) v + w_x2/9", "w": "u_x1 + v_x2"}
    guess = {"u": [[0, 0, 1]], "v": [[0, 0, "0.5"]], "w": [[1, 0, "-0.3"]]}
    with pytest.raises(NotProved, match="rotation moves"):
        capssim.prove({"equation": "custom", "d": 2, "f": f, "guess": guess, "symmetry": "none", "n": 8})
