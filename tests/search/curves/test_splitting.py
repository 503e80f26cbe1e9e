"""Pieces that are too long are cut before the kernel runs, into parts that it proves."""

from fractions import Fraction as F

import numpy as np
import pytest

from capssim.inputs.config import request_from_mapping
from capssim.kernel.stages import silent
from capssim.search.curves import covering
from capssim.search.curves.covering import Proved, cover
from capssim.search.curves.planning import plan_branch
from capssim.search.curves.splitting import MOST_PARTS, even_cuts


def widths(cuts):
    return np.diff([-1, *cuts, 1])


def test_a_piece_that_fits_is_not_cut():
    assert not len(even_cuts(2, lambda start, end: True))


def test_cuts_are_even_where_the_curve_is():
    assert widths(even_cuts(0.6, lambda start, end: True)) == pytest.approx([0.5] * 4)


def test_cuts_crowd_where_the_curve_is_hard():
    def fits(start, end):
        return np.exp(end) - np.exp(start) < 0.5

    cuts = even_cuts(2, fits)
    assert all(map(fits, [-1, *cuts], [*cuts, 1])) and len(cuts) < 6 and widths(cuts)[0] > 3 * widths(cuts)[-1]


def test_a_piece_that_fits_nowhere_is_cut_only_so_far():
    assert len(even_cuts(2, lambda start, end: False)) == MOST_PARTS - 1


def plan(config, vary, start, end):
    with np.errstate(all="ignore"):
        return plan_branch(request_from_mapping(config | {"branch": {"vary": vary, "from": start, "to": end}}), silent)


NODAL = {"equation": "schrodinger", "d": 2, "epsilon": 1, "zeros": 2, "delta": "1e-5"}
TOO_LONG = {
    "zeros that move": (NODAL, "omega", -3.6, -2.3),
    "a corner that moves": ({"equation": "heat", "d": 1, "epsilon": -1, "zeros": 1}, "p", 2.2, 2.5),
    "a corner that stays": ({"equation": "heat", "d": 1, "epsilon": 1, "symmetry": "odd"}, "p", 1.83, 1.74),
    "a width": ({"equation": "gross_pitaevskii", "d": 1, "beta": 1, "potential": "exp(-x^2/w^2)"}, "w", 1, 1.6),
}


@pytest.mark.parametrize("kind", TOO_LONG)
def test_the_ranges_that_the_kernel_would_take_are_foreseen(kind):
    found = plan(*TOO_LONG[kind])
    outcome = cover(found, found.whole, None)
    assert not outcome.is_failure and 1 < outcome.parts < 8


@pytest.mark.slow
@pytest.mark.parametrize("kind", TOO_LONG)
def test_the_kernel_fails_on_none_of_the_parts(kind):
    found = plan(*TOO_LONG[kind])
    outcome = cover(found, found.whole, None)
    outcomes = [cover(found, part, None) for part in found.cut(found.whole, outcome.parts, outcome.cuts)]
    again = [own for own in outcomes if not isinstance(own, Proved)]  # a part's own fit may see a little more
    assert len(again) <= 1 and not any(own.is_failure for own in again)


def test_a_divisor_that_may_vanish_in_the_balls_about_a_field_is_foreseen():
    config = {"equation": "custom", "d": 2, "f": "a exp(-z) exp(u/(1 + u/5))", "unknowns": {"a": 0.7}, "guess": 7}
    found = plan(config | {"constraints": ["u(0) = h"]}, "h", 7.3, 14)
    assert not cover(found, found.whole, None).is_failure


def test_a_weight_that_changes_all_the_way_out_is_refused_with_no_split():
    found = plan({"equation": "gross_pitaevskii", "d": 1, "beta": 1, "potential": "cos(k x)"}, "k", 1, 1.01)
    outcome = cover(found, found.whole, None)
    assert "may vary only in size" in outcome.reason and outcome.parts == 1


def test_zeros_that_move_too_far_get_a_shorter_segment_and_no_finer_fit(monkeypatch):
    monkeypatch.setattr(covering, "has_tight_ranges", lambda *_: True)
    found = plan(*TOO_LONG["zeros that move"])
    outcome = cover(found, found.whole, None)
    assert outcome.reason.endswith("where the sign of u matters") and outcome.parts == 2


@pytest.mark.slow
def test_a_corner_gets_more_than_the_short_budget_where_the_proof_needs_it():
    found = plan({"equation": "custom", "d": 1, "f": "u - |u'|^q"}, "q", 1.4, 1.3)
    assert cover(found, found.whole, None).segment.delta_min < F(1, 1000)
