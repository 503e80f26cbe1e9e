"""Each thing that the certificate of a branch says, true and false, on a branch that is known exactly."""

import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import parabola
import pytest
from flint import arb, arb_poly
from parabola import SETTINGS, certificate, estimates_of, problem, segment, term

import capssim
from capssim.inputs.config import request_from_mapping
from capssim.kernel import limits
from capssim.kernel.errors import BadInput, InvalidCertificate, NotProved
from capssim.kernel.interface import turns
from capssim.kernel.interface.claims import Claims
from capssim.kernel.interface.segments import Stretch, sign_of, stretches
from capssim.kernel.spectral.panels import folds
from capssim.kernel.spectral.panels.passages import _check_lies_on, crossed, index_is_constant, passages, proved_point
from capssim.kernel.spectral.panels.quantities import Solution
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.evaluation import Balls
from capssim.kernel.statement.expression import PI, expr, of
from capssim.kernel.statement.problem import Branch
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.statement.system import constant
from capssim.kernel.theorems import branch
from capssim.kernel.theorems.branch import check_chain, check_segment, verify_branch, verify_segment
from capssim.kernel.theorems.branch_json import format_any, parse_any

FIRST, MIDDLE, LAST = ("0.5", "0.8"), ("0.8", "1.3"), ("1.3", "1.5")


def with_middle(**changes):
    return certificate(segment(*FIRST), replace(segment(*MIDDLE), **changes), segment(*LAST))


def with_fold(**changes):
    return with_middle(folds=(replace(segment(*MIDDLE).folds[0], **changes),))


def test_the_true_certificate_verifies():
    assert len(verify_branch(certificate())) == 3


@pytest.mark.parametrize("changes", [{}, {"monotone": False, "folds": ()}])
def test_a_true_segment_passes_with_and_without_its_claim_on_folds(changes):
    whole = with_middle(**changes)
    assert check_segment(whole, 1, estimates_of(*MIDDLE)) is None and whole.has_no_other_folds == (not changes)


def plain(start=F(1), end=F(2), **changes):
    """In the constant itself: u = k·e^{−z}, in two segments."""
    own = Problem("custom", 2, Symmetry("radial"), f="u/2 + k exp(-z)/2", branch=Branch("k", start, end))
    half = (end - start) / 2
    segments = (
        replace(
            segment(*FIRST),
            start=a,
            end=a + half,
            terms=(term(a + half / 2), term(half / 2)),
            monotone=False,
            settings=Settings(4, 30, "panels"),
        )
        for a in (start, start + half)
    )
    return certificate(*segments, **({"problem": own, "along": None} | changes))


def test_a_branch_in_its_own_constant_has_no_fold_and_one_passage():
    whole = plain()
    assert check_chain(whole) is None and check_chain(plain(F(-1), F(0))) is None
    assert whole.has_no_other_folds and index_is_constant(whole) and stretches(whole) == [Stretch((0, -1), (1, 1))]
    assert [len(crossed(whole, expr(F(k)))) for k in ("0.99", 1, "1.5", 2, "2.01")] == [0, 1, 1, 1, 0]
    for k in (F(1), F(3, 2), F(7, 4)):
        (found,) = passages(whole, expr(k), lambda _, k=k: (term(k, second=F(1, 10**9)), Settings(4, 50, "panels")))
        assert found.curve.span == (expr(k), expr(k)) and F(2, 10**9) < found.delta < F(4, 10**9)


@pytest.mark.parametrize(
    ("keys", "is_constant"),
    [
        ({"g": "k psi^3"}, True),
        ({"g": "k mu psi^3", "mu": 2}, True),
        ({"g": "k exp(mu) psi^3"}, False),
        ({"g": "k psi^3", "potential": "mu exp(-r^2)"}, False),
        ({"g": {"a": "k a^3", "b": "mu_a b^3"}}, False),
    ],
)
def test_no_index_is_claimed_along_a_stretch_where_an_unknown_mu_has_a_second_role(keys, is_constant):
    config = {"equation": "gross_pitaevskii", "d": 1, "branch": {"vary": "k", "from": 1, "to": 2}} | keys
    assert index_is_constant(plain(problem=request_from_mapping(config).problem)) == is_constant


def test_a_certificate_is_read_back_whole():
    longest = with_middle(terms=(term(1, 1, 1),) * (limits.MAX_CURVE_DEGREE + 1))
    named = certificate(claims=Claims(nonzero_components=("u",)))
    one = capssim.load(Path(__file__).parents[2] / "released" / "format-1" / "vortex.json")
    general = replace(one, settings=SETTINGS, bounds=segment(*FIRST).bounds)
    for own in (
        certificate(),
        certificate(complete=False),
        with_middle(monotone=False, folds=()),
        plain(),
        longest,
        named,
        one,
        general,
    ):
        assert parse_any(format_any(own)) == own
    for own in (with_middle(terms=longest.segments[1].terms + (term(1, 1, 1),)), certificate(problem=one.problem)):
        with pytest.raises(InvalidCertificate):
            parse_any(format_any(own))


@pytest.mark.parametrize(
    ("first", "last", "reaches"),
    [
        ((-2, -1), (1, 2), True),
        ((-2, 0), (1, 2), False),
        ((-2, -1), (0, 2), False),
        ((-2, 1), (1, 2), False),
        ((-2, -1), (-1, 2), False),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_change_of_sign_must_be_certain_at_both_ends(first, last, reaches, order, monkeypatch):
    ends = iter([first, last][::order])
    monkeypatch.setattr(Solution, "enclose", lambda *_: [next(ends)])
    assert branch._holds_somewhere(certificate(), 0, expr(7)) == reaches


def test_every_join_is_checked():
    with pytest.raises(InvalidCertificate, match="segments 2 and 3"):
        check_chain(certificate(segment(*FIRST), segment(*MIDDLE), shifted(segment(*LAST), F(1, 100))))
    assert (
        check_chain(
            certificate(segment(*FIRST), segment(*MIDDLE), segment(*LAST), segment("1.5", "1.6"), complete=False)
        )
        is None
    )


def test_a_solution_on_the_branch_holds_the_true_values():
    whole = certificate()
    (height, k) = whole.solution(1, F(1, 5)).enclose([whole.problem.reading.quantity(x) for x in ("u(0)", "k")])
    assert height[0] < F("1.1") < height[1] and k[0] < F("0.99") < k[1] < k[0] + F(1, 10**6)


def shifted(own, by):
    return replace(
        own,
        terms=(
            replace(own.terms[0], constants=(own.terms[0].constants[0] + by, own.terms[0].constants[1])),
            *own.terms[1:],
        ),
    )


CHAINS = {
    "gap": lambda: certificate(segment(*FIRST), segment(*LAST)),
    "same way": lambda: certificate(segment(*FIRST), segment("0.8", "0.6")),
    "different weights": lambda: with_middle(settings=replace(SETTINGS, weights=(F(1), F(1)))),
    "not shown to join": lambda: certificate(segment(*FIRST), shifted(segment(*MIDDLE), F(1, 200)), segment(*LAST)),
    "delta.min is below": lambda: certificate(delta_min=parabola.DELTA / 2),
    "delta.max is above": lambda: certificate(delta_max=F(101, 10**4)),
    "below that of a segment": lambda: with_middle(delta_min=F(0)),
    "not positive": lambda: certificate(delta_max=F(0)),
    "delta.min ≤ delta.max": lambda: certificate(delta_max=F(1, 10**5)),
    "reach `from`": lambda: certificate(problem=problem(start="0.7")),
    "reach the end": lambda: certificate(problem=problem(until="u(0) = 1.6")),
    "reach the end of": lambda: certificate(problem=problem(end="0.7")),
    "same scale": lambda: with_middle(terms=(*segment(*MIDDLE).terms[:-1], replace(term(0, 0, 0), scale=F(2)))),
    "2 constants": lambda: with_middle(terms=(term(1, 1),)),
}


@pytest.mark.parametrize("cause", CHAINS)
def test_a_false_chain_is_rejected(cause):
    with pytest.raises(InvalidCertificate, match=cause):
        check_chain(CHAINS[cause]())


@pytest.mark.parametrize(
    "changes",
    [
        {"problem": problem(until="3/2 = u(0)")},
        {"problem": problem(until="u(0) = 1.3")},
        {"problem": problem(until="integral(u) = 18")},
        {"problem": problem(end="0.8")},
        {"problem": problem(until="u(0) = 9"), "complete": False},
    ],
)
def test_an_end_is_reached_by_its_form_or_by_a_change_of_sign(changes):
    assert check_chain(certificate(**changes)) is None


@pytest.mark.parametrize(
    ("before", "after", "joins"),
    [
        ((1, 3), (1, 3), True),
        ((1, 3), (2, 2), True),
        ((2, 2), (1, 3), True),
        ((2, 2), (2, 3), True),
        ((2, 2), (2, 2), False),
        ((F(5, 2), 3), (F(5, 2), 3), False),
    ],
)
def test_a_join_needs_one_ball_of_existence_within_the_other_of_uniqueness(before, after, joins):
    """The two ū are 0.9 units apart."""
    unit = F(1, 1000)
    parts = zip((segment(*FIRST), shifted(segment(*MIDDLE), unit * F(9, 20))), (before, after), strict=True)
    segments = [replace(own, delta_min=low * unit, delta_max=high * unit) for own, (low, high) in parts]
    radius = max(before[0], after[0]) * unit
    whole = certificate(*segments, complete=False, delta_min=radius, delta_max=radius)
    if joins:
        assert check_chain(whole) is None
    else:
        with pytest.raises(InvalidCertificate, match="join"):
            check_chain(whole)


def test_a_chain_may_run_backwards():
    assert check_chain(certificate(segment("1.5", "1.3"), segment("1.3", "0.8"), complete=False)) is None


SEGMENTS = {
    "bounds.Y": lambda: with_middle(bounds=replace(segment(*MIDDLE).bounds, y=F(0))),
    "norm.lower": lambda: certificate(norm_lower=F("0.81")),
    "norm.upper": lambda: certificate(norm_upper=F("1.29")),
    "claims.eta": lambda: certificate(claims=Claims(eta=F(1))),
    "monotone elsewhere": lambda: with_middle(monotone=False),
    "not shown to be monotone": lambda: with_middle(folds=()),
    "shown to be monotone outside": lambda: with_fold(start=F(-1, 10), end=F(0)),
    "to be monotone outside the": lambda: with_fold(start=F(-1, 5) - F(1, 10**9)),
    "lie apart": lambda: with_fold(end=F(1)),
    "apart, in order": lambda: with_fold(start=F(0)),
    "does not turn back": lambda: with_middle(folds=(*segment(*MIDDLE).folds, folds.Fold(F(0), F(1, 2), F(0), F(2)))),
    "enclosure does not hold": lambda: with_fold(upper=F(1)),
    "does not hold the parameter": lambda: with_fold(lower=1 - (parabola.WINDOW / 4) ** 2),
    "belongs to a branch that is followed": lambda: certificate(along=None),
}


@pytest.mark.parametrize("cause", SEGMENTS)
def test_a_false_segment_is_rejected(cause):
    with pytest.raises(NotProved, match=cause):
        check_segment(SEGMENTS[cause](), 1, estimates_of(*MIDDLE))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"settings": Settings(10, 64)}, "needs the method"),
        ({"terms": (term(1, 1, 1),), "end": F("0.8")}, "two ends"),
        ({"terms": (term(1, 1),)}, "constants"),
    ],
)
def test_verifying_one_segment_names_it(changes, cause):
    with pytest.raises(InvalidCertificate, match=f"segment 2: .*{cause}"):
        verify_segment(with_middle(**changes), 1)


def test_verifying_a_branch_checks_the_chain_and_every_segment():
    for forged in (CHAINS["gap"](), certificate(norm_lower=F("0.6"))):
        with pytest.raises(InvalidCertificate):
            verify_branch(forged)


def test_a_window_and_a_slope_take_the_weight_of_the_constant(monkeypatch):
    estimates = estimates_of(*MIDDLE)
    assert folds.window_range(estimates, F(1, 8), F(1, 5), F(1, 5)) == pytest.approx((F("0.74"), F("1.24")))
    asked = []
    monkeypatch.setattr(folds, "tangent_error", lambda *given: asked.append(given[1:]) or arb(2, 1))
    bounds = segment(*MIDDLE).bounds
    assert 6 <= folds.slope_error(estimates, bounds) < 6.001 and asked == [(bounds.z1, bounds.growth[0])]


@pytest.mark.usefixtures("precise")
@pytest.mark.parametrize(
    ("coefficients", "error", "sign"),
    [
        ([1, 0, 1], 0.99, 1),
        ([1, 0, 1], 1, 0),
        ([-1, 0, -1], 0.99, -1),
        ([-0.01, 0, 1], 0, 0),
        ([2, 1], 0.99, 1),
        ([2, -1], 1.01, 0),
    ],
)
def test_the_sign_of_all_that_is_near_a_polynomial(coefficients, error, sign):
    assert turns.sign_throughout(arb_poly(coefficients), arb(error), F(-1), F(1)) == sign


def test_the_sign_of_a_constant():
    assert [sign_of(x) for x in (of(PI) - 3, 3 - of(PI), of(PI) - of(PI))] == [1, -1, 0]
    with pytest.raises(NotProved, match="told apart"):
        sign_of(problem().number("sin(pi)", "branch"))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("complete",), False),
        (("along",), 1),
        (("segments",), []),
        (("format",), "capssim-certificate/1"),
        (("extra",), 1),
        (("segments", 1, "monotone"), False),
        (("segments", 1, "folds", 0, "lower"), 1),
        (("problem", "branch"), None),
    ],
)
def test_a_malformed_file_is_refused(path, value):
    place = document = json.loads(format_any(certificate()))
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(InvalidCertificate):
        parse_any(json.dumps(document))


RISING = Stretch((0, F(-1)), (1, F(-1, 5) - parabola.WINDOW))
FALLING = Stretch((1, F(-1, 5) + parabola.WINDOW), (2, F(1)))


def test_stretches_end_at_folds_and_at_segments_that_are_not_monotone():
    assert stretches(certificate()) == [RISING, FALLING] and not index_is_constant(certificate())
    assert stretches(with_middle(monotone=False, folds=())) == [Stretch((0, -1), (0, 1)), Stretch((2, -1), (2, 1))]


@pytest.mark.parametrize(("k", "found"), [("0.7", []), ("0.84", [RISING, FALLING]), ("1.001", [])])
def test_the_stretches_that_pass_through_a_value(k, found):
    assert crossed(certificate(), expr(F(k))) == found
    assert crossed(certificate(segment(*FIRST), segment(*MIDDLE)), expr(F(k))) == found[:1]


@pytest.mark.parametrize("k", [1, 1 - F(1, 10**8), F(3, 4), F(3, 4) + F(1, 10**30)])
def test_a_value_at_a_fold_or_an_end_is_refused(k):
    with pytest.raises(NotProved, match="too near"):
        crossed(certificate(), expr(k))


def test_a_value_that_a_segment_of_unknown_shape_may_take_is_refused():
    unknown = with_middle(monotone=False, folds=())
    assert len(crossed(unknown, expr(F("0.8")))) == 2
    for k in ("0.99", "0.93"):
        with pytest.raises(NotProved, match="folds are not excluded on segment 2"):
            crossed(unknown, expr(F(k)))
    for start, end in (FIRST, ("0.8", "0.5")):  # a value in either half of the segment
        with pytest.raises(NotProved, match="folds are not excluded on segment 1"):
            crossed(certificate(replace(segment(start, end), monotone=False)), expr(F("0.78")))


def point(height, error=F(1, 10**12)):
    return term(F(height), F(height), second=error), Settings(10, 60, "panels", (F(1),))


def test_passages_are_sharp_and_in_order():
    whole = certificate()
    found = passages(whole, expr(F("0.84")), {RISING: point("0.6"), FALLING: point("1.4")}.get)
    for solution, truth in zip(found, ("0.6", "1.4"), strict=True):
        ((low, high),) = solution.enclose([whole.problem.reading.quantity("u(0)")])
        assert low < F(truth) < high and F(2, 10**12) < solution.delta < F(4, 10**12)


def test_a_point_of_the_other_stretch_is_refused():
    for height in ("0.6", "1.4"):
        with pytest.raises(NotProved, match="outside this stretch"):
            passages(certificate(), expr(F("0.84")), lambda _, height=height: point(height))


def lies_on(whole, value, u, delta, radius, weights=None):
    """Whether a solution that is claimed within delta of u is placed on the branch, given its radius of uniqueness."""
    whole = replace(whole, segments=tuple(replace(own, delta_max=radius) for own in whole.segments))
    claimed = Solution(whole.problem.system, Curve([u], (value, value)), delta, weights or {})
    try:
        _check_lies_on(whole, stretches(whole)[0], value, claimed)
    except NotProved:
        return False
    return True


@pytest.mark.parametrize("k", ["1", "1.1", "1.4", "1.5", "1.9", "2"])
def test_a_point_must_lie_in_the_ball_of_uniqueness_with_all_of_its_own(k):
    """The second mode has the eigenvalue 2, so it is 0.02 from ū."""
    given = plain(), expr(F(k)), term(F(k), second=F(1, 100)), F(1, 200)
    assert lies_on(*given, F("0.02501")) and not lies_on(*given, F("0.02499"))


@pytest.mark.parametrize(("weight", "times"), [(F(1, 2), 4), (F(8), 1)])
def test_a_point_on_a_branch_along_a_quantity_is_placed_for_every_s_that_it_may_have(weight, times):
    """c weighs 2 on the branch. s is known to C·δ, and ū moves at most at the sum of the norms of its terms."""
    delta, pace = F(1, 10**4), (1 + 4 + 0.35**2) ** 0.5 + 0.15
    given = certificate(segment(*FIRST)), expr(F("0.84")), term(F("0.6"), F("0.6")), delta
    needed = delta * F(times + 1.28255 * pace)
    verdicts = [lies_on(*given, needed * F(share), {constant("c"): weight}) for share in ("1.001", "0.999")]
    assert verdicts == [True, False]


def test_a_point_whose_s_may_lie_past_the_stretch_is_refused():
    given = along_the_height(), expr(F("1.99")), term(F("1.99"))
    assert lies_on(*given, F(1, 200), F(1)) and not lies_on(*given, F(1, 100), F(1))


def test_a_point_whose_s_may_lie_before_the_stretch_is_refused():
    given = along_the_height(), expr(F("1.01")), term(F("1.01"))
    assert lies_on(*given, F(1, 200), F(1)) and not lies_on(*given, F(1, 100), F(1))


def test_the_rounding_of_a_value_is_added_in_the_weight_of_its_constant(monkeypatch):
    """The value is known only to ±0.1, and k weighs 1/2: ū's k is 0.05 away, and 0.1 is added."""
    scalar = Balls.scalar
    monkeypatch.setattr(Balls, "scalar", lambda self, x: arb(1.5, 0.1) if x == expr(F(3, 2)) else scalar(self, x))
    given = along_the_height(), expr(F(3, 2)), term(F(3, 2)), F(1, 10**9)
    assert lies_on(*given, F("0.1501")) and not lies_on(*given, F("0.1499"))


def test_a_point_that_is_no_solution_is_refused():
    with pytest.raises(NotProved):
        proved_point(certificate(), expr(F("0.84")), *point("0.9"))
    with pytest.raises(BadInput, match="constants"):
        proved_point(certificate(), expr(F("0.84")), term(1), point("0.6")[1])


def along_the_height():
    """The same curve followed along u(0), so that k is the only unknown, and u(0) = s the only constraint."""
    own = replace(plain().problem, branch=Branch("k", F(11, 10), until="u(0) = 2"))
    terms = term(F(3, 2), F(3, 2)), term(F(1, 2), F(1, 2))
    settings = Settings(4, 30, "panels", (F(1, 2),))
    return certificate(replace(segment(*FIRST), start=F(1), end=F(2), terms=terms, settings=settings), problem=own)


def test_a_branch_with_one_unknown():
    whole = along_the_height()
    estimates = whole.family.estimate(whole.curves[0], whole.segments[0].settings)
    assert check_chain(whole) is None and folds.slope_error(estimates, whole.segments[0].bounds) < 1e-3
    assert folds.window_range(estimates, F(1, 8), F(-1), F(0)) == pytest.approx((F(3, 4), F(7, 4)))
    (found,) = passages(whole, expr(F(5, 4)), lambda _: (term(F(5, 4), second=F(1, 10**9)), Settings(4, 50, "panels")))
    assert found.delta < F(4, 10**9)


@pytest.mark.usefixtures("precise")
def test_the_bisection_leaves_no_gap_and_gives_no_sign_when_it_runs_out(monkeypatch):
    for dip in (F(k, 16) + F(1, 97) for k in range(-16, 16)):
        x = arb(dip.numerator) / dip.denominator
        assert turns.sign_throughout(arb_poly([x * x, -2 * x, 1]), arb(1e-6), F(-1), F(1)) == 0
    monkeypatch.setattr(turns, "MAX_BISECTIONS", 1)
    assert turns.sign_throughout(arb_poly([1, 0, 1]), arb(0.5), F(-1), F(1)) == 0


@pytest.mark.parametrize(("make", "end"), [(certificate, F(3, 4)), (along_the_height, F(1))])
def test_how_near_an_end_a_value_may_lie_depends_on_the_weight_of_the_constant(make, end):
    """k weighs 1/2, so it is known to 2δ."""
    assert crossed(make(), expr(end + parabola.DELTA * F(21, 10)))
    with pytest.raises(NotProved, match="too near"):
        crossed(make(), expr(end + parabola.DELTA * F(19, 10)))


def test_the_distance_counts_by_its_upper_end_and_the_rounding_by_the_last_weight(monkeypatch):
    """k weighs 1/2, and c weighs 2."""
    scalar, value = Balls.scalar, expr(F("0.84"))
    monkeypatch.setattr("capssim.kernel.spectral.panels.passages._distance_to_segment", lambda *_: arb(1, 0.5))
    monkeypatch.setattr(Balls, "scalar", lambda self, x: arb(0.84, 0.1) if x == value else scalar(self, x))
    given = certificate(segment(*FIRST)), value, term(F("0.6"), F("0.6")), F(1, 10**9)
    verdicts = [lies_on(*given, F(radius), {constant("c"): F(2)}) for radius in ("1.601", "1.599")]
    assert verdicts == [True, False]
