"""The float64 side: where a curve is found to end, and what it is followed along."""

from fractions import Fraction

import numpy as np
import pytest

from capssim import BadInput, NotProved
from capssim.inputs.config import request_from_mapping
from capssim.kernel.stages import silent
from capssim.search.curves.parametrisation import _blend
from capssim.search.curves.planning import Piece, plan_branch


def plan(f, branch, **keys):
    with np.errstate(all="ignore"):
        return plan_branch(
            request_from_mapping({"equation": "custom", "d": 1, "f": f, "branch": branch} | keys), silent
        )


def gaussian(constraint, branch, start):
    """u = c·exp(−z), with the constraint between c = u(0) and a."""
    return plan("c exp(-z)/2", {"vary": "a"} | branch, unknowns={"c": start}, constraints=[constraint])


def test_a_curve_with_no_fold_is_followed_along_its_constant_from_end_to_end():
    found = gaussian("u(0) = a^2", {"from": 1, "to": "sqrt(2)"}, 1)
    assert (found.along, found.whole, found.obstacle) == (None, Piece(1, "sqrt(2)"), None)


def test_to_is_reached_through_two_folds_and_no_cut_falls_near_them():
    found = gaussian("(u(0) - 2)^3 - (u(0) - 2) = a", {"from": -1, "to": 1}, 0.7)
    assert found.along == "c" and found.obstacle is None
    assert list(map(found.s_at, found.folds)) == pytest.approx([2 - 3**-0.5, 2 + 3**-0.5], abs=0.03)
    assert found.whole.start < 2 - 1.324718 and found.whole.end > 2 + 1.324718
    for parts in range(2, 12):
        cuts = [found.length_at(piece.end) for piece in found.cut(found.whole, parts)]
        assert min(abs(cut - fold) for cut in cuts for fold in found.folds) > 0.1 * cuts[-1] / parts


@pytest.mark.parametrize("start", ["0.24", "0.24999"])
def test_near_a_fold_the_first_and_the_last_piece_pass_their_ends_only_once(start):
    found = gaussian("u(0) - u(0)^2 = a", {"from": start, "until": f"a = {start}"}, 0.3)
    first, *_, last = found.first_cut(found.whole)
    for piece in (first, last):
        before, after = (c - c * c - Fraction(start) for c in (piece.start, piece.end))
        assert before * after < 0


def test_an_end_just_before_a_fold_is_not_stepped_over():
    found = gaussian("u(0) - u(0)^2 = a", {"from": 0.2, "to": 0.24999}, 0.3)
    assert (found.along, found.obstacle) == (None, None)
    assert found.knots[-1].constants[0] == pytest.approx(0.5 - 1e-5**0.5, abs=1e-5)
    assert gaussian("u(0) - u(0)^2 = a", {"from": 0.2, "until": "u(0) = 0.499"}, 0.3).along == "u(0)"


def test_until_is_looked_for_the_other_way_too():
    found = gaussian("u(0) = a", {"from": 1, "until": "u(0)^2 (3 - u(0)) = -1"}, 1)
    assert found.obstacle is None and found.knots[-1].value == pytest.approx(3.1038034, abs=1e-4)


def test_a_closed_curve_is_recognised():
    found = gaussian("(u(0) - 2)^2 + a^2 = 1", {"from": 0, "to": 2}, 1)
    assert "close up" in found.obstacle


def test_a_crossing_with_a_branch_of_less_symmetry_is_found():
    found = plan("3u/2 - u^3 + a exp(-z)", {"vary": "a", "from": 0, "to": -1}, symmetry="none", guess=1.3)
    assert "another branch near a ≈ -0.73" in found.obstacle


def test_a_part_comes_near_a_crossing_that_lies_within_the_first_steps():
    wells = {"equation": "gross_pitaevskii", "potential": "4 exp(-x^2)", "symmetry": "none"}
    found = plan(None, {"vary": "beta", "from": 0, "to": -2}, **wells)
    assert "another branch near beta ≈ -0.16" in found.obstacle and -0.16 < found.knots[-1].value < -0.13


def test_a_root_of_an_integral_ends_a_branch_but_is_not_its_parameter():
    found = gaussian("u(0) - u(0)^2 = a", {"from": 0.2, "until": "sqrt(integral(u^2)) = 1.1"}, 0.3)
    assert (found.along, found.obstacle) == ("c", None)


@pytest.mark.parametrize("constraint", ["sqrt(integral(u^2)) = a", "integral(u^2)/integral(u) = a"])
def test_a_constraint_that_no_segment_can_bound_is_refused_at_once(constraint):
    with pytest.raises(NotProved, match="polynomial in its integrals"):
        gaussian(constraint, {"from": 1, "to": 2}, 1)


def test_a_blend_is_monotone_where_no_one_quantity_is():
    angles = np.linspace(-0.5, 2.2, 20)
    text, rates = _blend(["u(0)", "a"], np.array([np.cos(angles), 100 * np.sin(angles)]).T)
    assert rates.min() > 0.1 and text.startswith("1 (u(0)) + 0.01")


def test_what_no_branch_can_use_is_refused():
    with pytest.raises(BadInput):
        plan("a u - u^3", {"vary": "a", "from": 1, "to": 2}, method="paper")
    with pytest.raises(NotProved, match="at the start of the branch.*nowhere 0"):
        plan("a u - u^3", {"vary": "a", "from": "1/4", "to": 2})
