"""A stored curve against its closed form, and its forgeries. It is u = k·sech(kr), with m = k(2 − k)."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache

import mpmath
import pytest
from certificate_kinds import SCHEMA
from jsonschema import Draft202012Validator
from kernel.shooting.test_forged_profiles import FORGERIES, kind, leaves, nudged
from ode_cases import holds, mp, stored, text_of

from capssim.inputs.config import request_from_mapping
from capssim.kernel import limits
from capssim.kernel.arithmetic.balls import ball
from capssim.kernel.errors import BadInput, InvalidCertificate, NotProved, Unsupported
from capssim.kernel.shooting.curves.passages import passages
from capssim.kernel.shooting.ends import End
from capssim.kernel.shooting.piece import Setting
from capssim.kernel.shooting.profile import Settings
from capssim.kernel.shooting.remainders import NoContraction
from capssim.kernel.shooting.signs import keeps_its_zeros
from capssim.kernel.statement.expression import expr
from capssim.kernel.statement.system import constant
from capssim.kernel.theorems.branch import check_chain, check_segment, verify_branch, verify_segment
from capssim.kernel.theorems.branch_json import format_any, parse_any

pytestmark = pytest.mark.usefixtures("precise")
CURVE = parse_any(text_of("sech_curve"))
PINNED, BETWEEN, FOLDED = 0, 2, 5  # segments
ONE, SIGMAS = Fraction(1), [Fraction(k, 5) for k in range(-5, 6)]


@cache
def estimates(index):
    return CURVE.family.estimate(CURVE.curves[index], CURVE.segments[index].settings)


def true_k(index, sigma):
    a, b, c, level = map(mp, estimates(index).arc.section(sigma))
    return mpmath.findroot(lambda k: (a + b) * k + c * k * (2 - k) - level, mp(CURVE.curves[index][0].constants[0]))


def is_near(near, sigma, value):
    return holds(near.polynomial(ball(sigma)), value, mp(near.error))


def with_segment(index, **changes):
    segments = list(CURVE.segments)
    segments[index] = replace(segments[index], **changes)
    return replace(CURVE, segments=tuple(segments))


def with_ripple(index, size):
    """A high power of τ on the first step, whose slope is far above its size. Returns that slope too."""
    first, *others = CURVE.segments[index].terms
    (row,), length = first.steps[0].polynomials, first.nodes[1] - first.nodes[0]
    step = replace(first.steps[0], polynomials=((*row[:-1], row[-1] + size),))
    forged = with_segment(index, terms=(replace(first, steps=(step, *first.steps[1:])), *others))
    return forged, size * (len(row) - 1) * 2 / length


def test_the_stored_curve_verifies_and_has_its_fold_at_1():
    verify_branch(CURVE)
    (fold,) = CURVE.segments[FOLDED].folds
    assert CURVE.complete and CURVE.has_no_other_folds and CURVE.folds == [fold] and not CURVE.has_exact_fold_count
    assert fold.lower < 1 < fold.upper and true_k(FOLDED, fold.start) < 1 < true_k(FOLDED, fold.end)
    assert [estimates(index).arc.pinned is None for index in (PINNED, BETWEEN)] == [False, True]


def test_a_curve_is_written_as_it_was_read_and_meets_the_schema():
    assert parse_any(format_any(CURVE)) == CURVE
    document, validator = json.loads(text_of("sech_curve")), Draft202012Validator(SCHEMA)
    document["segments"] = [own | {"terms": own["terms"][:2]} for own in document["segments"][FOLDED:][:1]]
    validator.validate(document)
    assert not validator.is_valid(document | {"along": "k"})
    del document["segments"][0]["settings"]["sections"]
    assert not validator.is_valid(document)


@pytest.mark.parametrize("index", [PINNED, BETWEEN, FOLDED])
def test_a_segment_holds_the_true_constants(index):
    found = estimates(index)
    for sigma in SIGMAS:
        k, (profile,) = true_k(index, sigma), found.arc.part(sigma, sigma).terms
        assert all(
            abs(mp(c) - x) <= mp(found.delta) for c, x in zip(profile.constants, (k, k, k * (2 - k)), strict=True)
        )
        assert is_near(found.varied, sigma, k * (2 - k))


@pytest.mark.parametrize("index", [BETWEEN, FOLDED])
def test_the_slope_holds_the_difference_quotients(index):
    found, step = estimates(index), Fraction(1, 10**20)
    *normal, level = ((b - a) / 2 for a, b in zip(*found.arc.sections, strict=True))
    for sigma in SIGMAS:
        k, later = true_k(index, sigma), true_k(index, sigma + step)
        speed = mp(level) - sum(mp(weight) * c for weight, c in zip(normal, (k, k, k * (2 - k)), strict=True))
        assert is_near(found.slope, sigma, (later * (2 - later) - k * (2 - k)) / mp(step) / speed)


def test_delta_and_the_distance_at_a_join_bound_the_derivative_too():
    forged, slope = with_ripple(FOLDED, Fraction(1, 10**10))
    assert forged.family.estimate(forged.curves[FOLDED], forged.segments[FOLDED].settings).delta > slope * 0.99
    assert slope * 0.99 < forged.family.distance_at_join(forged, FOLDED) < slope * 1.01


def test_the_end_of_a_segment_beside_a_pinned_one_has_a_solution():
    ((low, high),) = CURVE.solution(BETWEEN, -ONE).enclose([CURVE.problem.quantity("k")])
    assert mp(low) <= true_k(BETWEEN, -ONE) <= mp(high)


JOINT = CURVE.segments[BETWEEN].settings.sections[0][-1] / CURVE.segments[BETWEEN].settings.sections[0][-2]


@pytest.mark.parametrize(
    ("m", "sides"), [("0.998", []), ("0.999", [-1]), (JOINT, [-1, 1]), ("0.9999", [-1, 1]), ("1.001", [])], ids=str
)
def test_each_passage_is_found_and_holds_the_closed_form(m, sides):
    found = passages(CURVE, expr(Fraction(m)))
    assert len(found) == len(sides)
    for passage, side in zip(found, sides, strict=True):
        k = 1 + side * mpmath.sqrt(1 - mp(Fraction(m)))
        values = passage.enclose([CURVE.problem.quantity(text) for text in ("k", "u(1)")])
        for (low, high), true in zip(values, (k, k / mpmath.cosh(k)), strict=True):
            assert mp(low) <= true <= mp(high) and high - low < 1e-9


def test_the_passages_through_a_fold_are_not_counted():
    with pytest.raises(NotProved, match="too near a fold"):
        passages(CURVE, expr(1))


@pytest.mark.parametrize(
    ("text", "is_continuous"), [("u(1)/k", True), ("1/(k - 1)", False), ("|k - 1|/(k - 1)", False)]
)
def test_a_pole_or_a_jump_is_not_continuous(text, is_continuous):
    assert estimates(FOLDED).is_continuous(CURVE.problem.quantity(text)) == is_continuous


def renumbered(segments):
    """So that only the planes and the solutions can show what is wrong."""
    own = (replace(segment, start=Fraction(k), end=Fraction(k + 1)) for k, segment in enumerate(segments))
    return replace(CURVE, segments=tuple(own))


@pytest.mark.parametrize("order", [(0, 1, 2, 4, 5, 6), (0, 1, 2, 4, 3, 5, 6)], ids=["gap", "swapped"])
def test_a_missing_or_swapped_segment_is_caught(order):
    segments = [CURVE.segments[k] for k in order]
    for forged in (replace(CURVE, segments=tuple(segments)), renumbered(segments)):
        with pytest.raises(InvalidCertificate, match="gap after segment 3: the planes differ"):
            check_chain(forged)


def test_a_segment_of_another_curve_does_not_join():
    with pytest.raises(InvalidCertificate, match="not shown to join"):
        check_chain(with_ripple(3, Fraction(1, 10**7))[0])


def test_a_segment_with_another_tube_at_an_end_does_not_join():
    def lighter(end):
        return replace(end, remainders=tuple(replace(own, weight=own.weight - 1) for own in end.remainders))

    with pytest.raises(InvalidCertificate, match="different radii, orders or weights"):
        check_chain(with_segment(3, terms=tuple(replace(x, tail=lighter(x.tail)) for x in CURVE.curves[3])))


@pytest.mark.parametrize(("kept", "message"), [(slice(1, None), "reach `from`"), (slice(-1), "reach the end")])
def test_a_curve_must_reach_both_of_its_ends(kept, message):
    with pytest.raises(InvalidCertificate, match=message):
        check_chain(replace(CURVE, segments=CURVE.segments[kept]))


def test_a_segment_that_runs_against_its_planes_is_refused():
    """It is the same set of solutions, and would let a curve double back with no fold."""
    arc, settings = estimates(FOLDED).arc.part(ONE, -ONE), CURVE.segments[FOLDED].settings
    forged = with_segment(FOLDED, terms=arc.terms, settings=replace(settings, sections=arc.sections), folds=())
    with pytest.raises(InvalidCertificate, match="not shown to move along the curve"):
        verify_segment(forged, FOLDED)


def test_a_pinned_segment_must_have_the_constant_of_its_planes():
    first, *others = CURVE.curves[PINNED]
    moved = replace(first, constants=(*first.constants[:-1], first.constants[-1] + Fraction(1, 1000)))
    with pytest.raises(InvalidCertificate, match="does not have the m of its planes"):
        verify_segment(with_segment(PINNED, terms=(moved, *others)), PINNED)


FOLD, TENTH = CURVE.folds[0], Fraction(1, 10)
FOLDS = {
    "moved": ([replace(FOLD, start=FOLD.start + TENTH, end=FOLD.end + TENTH)], "not shown to be monotone"),
    "hidden": ([], "not shown to be monotone"),
    "invented": ([FOLD, replace(FOLD, start=TENTH, end=2 * TENTH, lower=0)], "does not turn back"),
    "lowered": ([replace(FOLD, upper=1 - Fraction(1, 10**30))], "does not hold the parameter"),
    "raised": ([replace(FOLD, lower=ONE)], "does not hold the parameter"),
    "twice": ([FOLD, FOLD], "must lie apart"),
}


@pytest.mark.parametrize("name", FOLDS)
def test_a_forged_fold_of_an_arc_is_caught(name):
    folds, message = FOLDS[name]
    with pytest.raises(NotProved, match=message):
        check_segment(with_segment(FOLDED, folds=tuple(folds)), FOLDED, estimates(FOLDED))


def test_a_curve_claims_no_critical_points():
    with pytest.raises(NotProved, match="belongs to a single solution"):
        check_segment(replace(CURVE, claims=replace(CURVE.claims, critical_points=0)), FOLDED, estimates(FOLDED))


def test_zeros_are_carried_along_a_curve_only_with_no_source():
    def enclosure(name):
        return stored(name).method.solution(stored(name)).enclosure

    assert keeps_its_zeros(enclosure("sech"), "u") and not keeps_its_zeros(enclosure("choquard"), "v")


def test_the_work_on_a_segment_is_limited(monkeypatch):
    from capssim.kernel.shooting.admissible import work

    segment = CURVE.segments[FOLDED]
    single = work(estimates(FOLDED).ode, segment.terms[0], segment.settings.precision)
    monkeypatch.setattr(limits, "MAX_SHOOTING_WORK", 2 * single)
    with pytest.raises(InvalidCertificate, match="work on a segment"):
        check_chain(CURVE)


def test_a_drift_that_vanishes_is_left_out_only_on_its_good_side():
    """Ginzburg–Landau's oscillating mode grows for ε > 0, and decays fast for ε < 0."""
    config = {"equation": "ode", "d": 3, "origin": "a", "tail": "gamma r^(-1 - i/kappa)"}
    config |= {"ode": "(1 - i eps) laplace(Q) + i kappa (r Q' + Q) - Q + |Q|^2 Q = 0", "unknowns": {"a": 2, "kappa": 1}}
    ode = request_from_mapping(config | {"branch": {"vary": "eps", "from": 0, "to": 1}}).problem.radial
    profile, small = stored("nls_3d").approximation, Fraction(1, 10**6)

    def rate(start):
        known = {constant("eps"): (start, small)}
        return End(Setting(ode, profile.constants, Settings(128, small**2), known, 2), profile.tail).rate()

    assert rate(Fraction(0)) < 1
    with pytest.raises(NoContraction):
        rate(-small)


def shifted(text):
    return str(Fraction(text) + Fraction(1, 100))


OF_A_CURVE = {
    **{key.replace("approximation", "segments.terms"): forge for key, forge in FORGERIES.items()},
    **{f"segments.{key}": forge for key, forge in FORGERIES.items() if key.startswith(("settings", "delta"))},
    "problem.branch.vary": lambda _: "k",
    "problem.branch.from": lambda _: "0.99",
    "problem.branch.until": lambda _: "k = 2",
    "along": lambda _: "k",
    "complete": lambda _: "yes",
    "segments.from": shifted,
    "segments.to": shifted,
    "segments.settings.sections": nudged,
    "segments.monotone": lambda _: False,
    "segments.folds.from": shifted,
    "segments.folds.to": lambda text: str(Fraction(text) - Fraction(1, 100)),
    "segments.folds.lower": nudged,
    "segments.folds.upper": lambda text: str(Fraction(text) - Fraction(1, 10**10)),
}


def fields_of_curve():
    document = json.loads(text_of("sech_curve"))
    paths = leaves({key: value for key, value in document.items() if key != "segments"})
    paths += leaves(document["segments"][FOLDED], ("segments", FOLDED))
    return [path for path in paths if (kind(path), path[-1]) != ("problem.unknowns", 1)]


FIELDS = fields_of_curve()
QUICK = {kind(path): path for path in FIELDS}.values()


@pytest.mark.parametrize(
    "path",
    [pytest.param(path, marks=() if path in QUICK else pytest.mark.slow) for path in FIELDS],
    ids=lambda path: ".".join(map(str, path)),
)
def test_a_forged_field_of_an_arc_is_caught(path):
    document = holder = json.loads(text_of("sech_curve"))
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = OF_A_CURVE[kind(path)](holder[path[-1]])
    with pytest.raises((BadInput, InvalidCertificate, Unsupported)):
        forged = parse_any(json.dumps(document))
        verify_segment(forged, FOLDED)
        check_chain(forged)
