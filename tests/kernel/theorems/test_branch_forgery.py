"""δ holds between the nodes, and no false statement about a branch verifies."""

import json
import random
from dataclasses import replace
from fractions import Fraction as F
from math import hypot

import pytest
from branch_cases import distance_from_gaussian, proved

import capssim
from capssim import InvalidCertificate
from capssim.kernel.arithmetic.balls import largest
from capssim.kernel.spectral.panels import uniform
from capssim.kernel.spectral.panels.method import Family
from capssim.kernel.statement.approximation import Mode
from capssim.kernel.statement.curve import combination
from capssim.kernel.theorems.branch import verify_segment
from capssim.kernel.theorems.branch_json import format_any, parse_any

_ESTIMATES = {}


@pytest.fixture
def remembered_estimates(monkeypatch):
    """Most forgeries leave ū alone."""
    estimate = Family.estimate

    def remembering(family, curve, settings, *others):
        key = repr((family, curve.terms, curve.span, settings))
        if key not in _ESTIMATES:
            _ESTIMATES[key] = estimate(family, curve, settings, *others)
        return _ESTIMATES[key]

    monkeypatch.setattr(Family, "estimate", remembering)


def random_places(certificate):
    generator = random.Random(14)
    for segment, curve in zip(certificate.segments, certificate.curves, strict=True):
        for sigma in (F(-1), F(1), *(F(generator.randint(-(10**6), 10**6), 10**6) for _ in range(25))):
            yield (
                segment,
                float(segment.start + (segment.end - segment.start) * (1 + sigma) / 2),
                curve.at(sigma).terms[0],
            )


def test_delta_holds_at_random_values_and_is_not_idle():
    shares = [distance_from_gaussian(u, 1, k) / own.delta_min for own, k, u in random_places(proved("widening"))]
    assert 0.1 < max(shares) < 1


def test_delta_holds_through_a_fold_which_is_enclosed():
    certificate = proved("parabola")
    assert certificate.along == "c" and certificate.has_no_other_folds
    for segment, c, u in random_places(certificate):
        errors = (w * (x - y) for w, x, y in zip(segment.settings.weights, u.constants, (c, c - c * c), strict=True))
        assert hypot(distance_from_gaussian(u, c, 1), *errors) < segment.delta_min
    (fold,) = certificate.folds
    assert fold.lower < F(1, 4) < fold.upper < fold.lower + F(1, 10**6)


def with_bump(certificate, bump):
    """Adds the lowest mode, times a Chebyshev series, to the first segment."""
    segment = certificate.segments[0]
    mode = replace(segment.terms[0], coefficients={Mode(0, 0, 0): F(1)})
    terms = [*segment.terms, *[combination([mode], [F(0)])] * (max(bump) + 1 - len(segment.terms))]
    terms = tuple(combination([term, mode], [F(1), bump.get(k, F(0))]) for k, term in enumerate(terms))
    return replace(certificate, segments=(replace(segment, terms=terms), *certificate.segments[1:]))


def test_a_curve_that_is_right_at_the_nodes_of_its_fit_and_wrong_between_them_is_rejected():
    certificate = proved("pitchfork")
    degree, size = len(certificate.segments[0].terms), 3 * certificate.delta_min
    with pytest.raises(InvalidCertificate, match="segment 1: bounds.Y"):
        capssim.verify(with_bump(certificate, {degree + 1: size, degree - 1: -size}))


def test_the_bound_covers_an_error_that_vanishes_at_every_node_of_the_kernel(monkeypatch):
    certificate, size, nodes = proved("pitchfork"), F(1, 10**4), uniform.chebyshev_nodes
    monkeypatch.setattr(uniform, "chebyshev_nodes", lambda count: nodes(min(count, 8)))
    forged, settings = with_bump(certificate, {8: size}), certificate.segments[0].settings
    assert forged.family.estimate(forged.curves[0], settings).bounds.y > size / 2
    monkeypatch.setattr(uniform, "sup_between", lambda values, *_: largest(values))
    assert forged.family.estimate(forged.curves[0], settings).bounds.y < size / 20


def test_two_segments_from_different_branches_are_rejected(remembered_estimates):
    certificate = proved("pitchfork")
    first, *others = certificate.segments
    mirrored = replace(first, terms=tuple(combination([term], [F(-1)]) for term in first.terms))
    forged = replace(certificate, segments=(mirrored, *others), claims=replace(certificate.claims, positive=False))
    assert others and verify_segment(forged, 0)
    with pytest.raises(InvalidCertificate, match="segments 1 and 2 are not shown to join"):
        capssim.verify(forged)


def scaled(factor):
    return lambda text: str(F(text) * F(factor))


def shifted(step):
    return lambda text: str(F(text) + F(step))


def forged(name, changes):
    """Each path leads to a value, a function of the old value, or None for no field."""
    document = json.loads(format_any(proved(name)))
    turning = next((str(i) for i, segment in enumerate(proved(name).segments) if segment.folds), "")
    for path, change in changes.items():
        path = path.replace("FOLD", turning)
        *parents, last = (int(key) if key.lstrip("-").isdigit() else key for key in path.split("."))
        holder = document
        for key in parents:
            holder = holder[key]
        if change is None:
            del holder[last]
        else:
            holder[last] = change(holder[last]) if callable(change) else change
    return parse_any(json.dumps(document))


FORGERIES = {
    "a gap": ("pitchfork", {"segments.1.from": shifted("-1e-12")}, "gap after segment 1"),
    "an overlap": ("pitchfork", {"segments.1.from": shifted("1e-12")}, "gap after segment 1"),
    "no first segment": ("pitchfork", {"segments.0": None}, "not shown to reach `from`"),
    "no last segment": ("pitchfork", {"segments.-1": None}, "not shown to reach the end"),
    "no segment": ("pitchfork", {"segments": []}, "segments"),
    "reversed segments": ("pitchfork", {"segments": lambda own: own[::-1]}, "gap"),
    "a farther end": ("pitchfork", {"problem.branch.to": "1.07"}, "not shown to reach the end"),
    "a farther start": ("pitchfork", {"problem.branch.from": "1.6"}, "not shown to reach `from`"),
    "a stretched range": ("pitchfork", {"problem.branch.from": "1.5001", "segments.0.from": "1.5001"}, "bounds.Y"),
    "another equation": ("pitchfork", {"problem.f": "a u - 1.001 u^3"}, "bounds.Y"),
    "no branch": ("pitchfork", {"problem.branch": None, "problem.parameters": [["a", "1.5"]]}, "no branch"),
    "format 1": ("pitchfork", {"format": "capssim-certificate/1"}, "."),
    "delta.min": ("pitchfork", {"delta.min": scaled("0.99")}, "delta.min is below"),
    "delta.max": ("pitchfork", {"delta.max": scaled("1.01")}, "delta.max is above"),
    "norm.lower": ("pitchfork", {"norm.lower": scaled("1.2")}, "norm.lower"),
    "norm.upper": ("pitchfork", {"norm.upper": scaled("0.9")}, "norm.upper"),
    "claims.zeros": ("pitchfork", {"claims.zeros": 1}, "claims.zeros is 1"),
    "claims.eta": ("pitchfork", {"claims.eta": "1"}, "claims.eta"),
    "a segment's delta.min": ("pitchfork", {"segments.1.delta.min": scaled("0.9")}, "segment 2: Y"),
    "a segment's delta.max": ("pitchfork", {"segments.1.delta.max": scaled(2)}, "segment 2: bounds.Zmax"),
    **{
        f"bounds.{key}": ("pitchfork", {f"segments.1.bounds.{key}": scaled("0.99")}, f"segment 2: bounds.{key}")
        for key in ("Y", "Z1", "Zmin", "Zmax")
    },
    "a smaller inverse": ("pitchfork", {"segments.0.settings.inverse_n": 3}, "segment 1: bounds"),
    "another method": ("pitchfork", {"segments.0.settings.method": "sharp"}, "."),
    "one term's scale": ("pitchfork", {"segments.0.terms.1.scale": "7"}, "same scale"),
    "monotone with no along": ("pitchfork", {"segments.0.monotone": True}, "monotone belongs"),
    "a fold moved up": (
        "parabola",
        {"segments.FOLD.folds.0.lower": shifted("1e-6"), "segments.FOLD.folds.0.upper": shifted("1e-6")},
        "enclosure does not hold",
    ),
    "a narrowed fold": ("parabola", {"segments.FOLD.folds.0.upper": "0.25"}, "enclosure does not hold"),
    "a moved window": (
        "parabola",
        {"segments.FOLD.folds.0.from": shifted("0.1"), "segments.FOLD.folds.0.to": shifted("0.1")},
        "not shown to be monotone",
    ),
    "a hidden fold": ("parabola", {"segments.FOLD.folds": None}, "not shown to be monotone"),
    "an invented fold": (
        "parabola",
        {"segments.FOLD.folds": lambda own: [*own, {"from": "0.98", "to": "0.99", "lower": "0", "upper": "1"}]},
        "does not turn back",
    ),
    "a fold with no monotone": ("parabola", {"segments.FOLD.monotone": None}, "must be monotone"),
    "no along": ("parabola", {"along": None}, "constants"),
    "another along": ("parabola", {"along": "1.001 c", "complete": None}, "bounds.Y"),
    "another until": ("parabola", {"problem.branch.until": "u(0) = 0.8"}, "not shown to reach the end"),
    "other weights": ("parabola", {"segments.0.settings.weights.1": scaled(100)}, "weights|bounds"),
}


@pytest.mark.parametrize("name", ["pitchfork", "parabola"])
def test_the_certificates_that_are_forged_verify(name, remembered_estimates):
    assert capssim.verify(forged(name, {})) == proved(name)


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forgery_is_rejected(forgery, remembered_estimates):
    name, changes, reason = FORGERIES[forgery]
    with pytest.raises(InvalidCertificate, match=reason):
        capssim.verify(forged(name, changes))


def test_a_weaker_statement_verifies(remembered_estimates):
    assert not capssim.verify(forged("pitchfork", {"segments.-1": None, "complete": None})).complete
    unclaimed = capssim.verify(forged("parabola", {"segments.FOLD.monotone": None, "segments.FOLD.folds": None}))
    assert not unclaimed.has_no_other_folds
