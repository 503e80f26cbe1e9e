"""The spectrum of one real ODE: each lemma of docs/proofs/sturm.md beside the true quantity."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import yaml
from flint import arb
from ode_cases import stored
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.special import iv, ivp
from sturm_oracle import hold, lowest

import capssim
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import BadInput, NotProved, Unsupported
from capssim.kernel.shooting.estimates import ShootingEstimates
from capssim.kernel.shooting.spectrum.barriers import NoBarrier
from capssim.kernel.shooting.spectrum.coefficients import TERMS, Linearisation
from capssim.kernel.shooting.spectrum.counts import Count, Counts, OdeSpectrum
from capssim.kernel.shooting.spectrum.zeros import shoot, transfers
from capssim.search.shooting.spectrum.layouts import Layouts
from capssim.search.shooting.spectrum.levels import enclose_spectrum, morse_index

THEOREMS = Path(__file__).parents[2] / "released" / "theorems"
WIDTH = F(1, 10**5)


def odd_b(r):
    return 6 * (2 * r / (r * r + 6)) ** 2 - 1 / 2


def collapse_a(r):
    return r / 2 - 4 / r - 4 * r / (2 + r * r)


def collapse_b(r):
    return 1 + 8 * r * r / (2 + r * r) ** 2 - 24 / (2 + r * r)


@cache
def estimates(name):
    own = stored(name)
    return ShootingEstimates(own.problem.radial, own.approximation, own.settings)


@cache
def proved(ode, **keys):
    return capssim.prove({"equation": "ode", "ode": ode} | keys)


def counts(name, full=False, **keys):
    return Counts(replace(stored(name).problem, **keys), estimates(name).enclosure, full)


def spectrum(name, wanted=3, full=False, width=WIDTH, **keys):
    return enclose_spectrum(replace(stored(name).problem, **keys), estimates(name), wanted, full, width)


# The coefficients


@cache
def spoiled():
    """ū is off in every piece, and its series are cut short, so that the offsets and the rests both count."""
    own = stored("keller_segel_collapse")

    def moved(piece):
        ((first, *others),) = piece.polynomials
        return replace(piece, polynomials=((first + F(1, 10**9), *others),))

    def cut(end, count):
        (terms,), (rest,) = end.polynomials, end.remainders
        rest = replace(rest, weight=rest.weight - len(terms) + count)
        return moved(replace(end, polynomials=(terms[:count],), remainders=(rest,)))

    profile = own.approximation
    steps = tuple(map(moved, profile.steps))
    profile = replace(profile, origin=cut(profile.origin, 16), steps=steps, tail=cut(profile.tail, 6))
    return Linearisation(ShootingEstimates(own.problem.radial, profile, own.settings).enclosure)


@pytest.mark.parametrize("place", ["origin", "step", "tail"])
def test_a_cell_holds_the_true_coefficients(place):
    nodes = spoiled().matching.nodes
    start, end = {
        "origin": (nodes[0] * F(15, 16), nodes[0]),
        "step": (nodes[1], (7 * nodes[1] + nodes[2]) / 8),
        "tail": (nodes[-1], nodes[-1] * F(17, 16)),
    }[place]
    rows, tau, half = spoiled().cell(start, end), np.linspace(-1, 1, 9), float(end - start) / 2
    r = float(start) + half * (1 + tau)
    truth = [
        half * collapse_a(r),
        half**2 * collapse_b(r),
        (half / r) ** 2,
        half**2 + 0 * r,
        half + 0 * r,
        1 / half + 0 * r,
    ]
    errors = abs(rows.mid @ tau ** np.arange(TERMS)[:, None] - truth)
    assert (errors <= rows.rad.sum(axis=1)[:, None] + 2e-15 * np.abs(truth)).all() and rows.rad.max() < 1e-5


@pytest.mark.parametrize("side", ["origin", "tail"])
@pytest.mark.parametrize("shortening", [F(1), F(4, 5)])
def test_an_end_holds_the_true_coefficients(side, shortening):
    piece = getattr(spoiled().matching, side)
    end = spoiled().end(piece, piece.series.radius * shortening ** (1 if side == "origin" else -1))
    for tau in (1.0, 0.9, 0.3):
        q = float(end.power)
        r = float(end.radius) * tau ** (1 / q)
        truths = (1 + r * collapse_a(r)) / q, (r * r * (collapse_b(r) - 2) + 6) / q**2
        for germ, truth in zip((end.A, end.B(F(2), 6)), truths, strict=True):
            value = germ.series.polynomial(arb(tau)) + arb(0, germ.series.error * tau ** float(germ.series.order))
            assert (value * tau**germ.shift + arb(0, 1e-14 * abs(truth))).contains(truth) and value.rad() < 1e-3


def blurred():
    """b = 6u² − 1/2, where each piece has the rest 1e-6. At the origin, u = r·v."""
    own = Linearisation(estimates("absorbing_odd").enclosure)
    sharp = own.fields
    own.fields = lambda piece: {symbol: (polynomial, arb(1e-6)) for symbol, (polynomial, _) in sharp(piece).items()}
    return own


@pytest.mark.parametrize("in_origin", [False, True])
def test_a_cell_allows_for_the_rest(in_origin):
    own = blurred()
    start, end = (own.matching.nodes[0] * F(9, 10), own.matching.nodes[0]) if in_origin else own.matching.nodes[2:4]
    r, half = float(end if in_origin else (start + end) / 2), float(end - start) / 2
    change = 24e-6 * r / (r * r + 6) * (r if in_origin else 1)
    assert 1 <= own.cell(start, end).rad[1, 0] / (half**2 * change) < 3


def test_a_shorter_end_allows_for_the_rest():
    own = blurred()
    series = own.matching.origin.series
    end = own.end(own.matching.origin, series.radius * F(99, 100))
    r, rest = float(end.radius), 1e-6 * 0.99 ** float(series.power * series.remainders[0].weight)
    change = r**3 * 24 * rest * r / (r * r + 6) / float(end.power) ** 2
    assert 1 <= float(end.B(F(0), 0).series.error) / change < 3


def test_a_cell_or_an_end_beyond_its_piece_is_refused():
    own, nodes = spoiled(), spoiled().matching.nodes
    for start, end in [(nodes[0] / 2, nodes[1]), (nodes[-2], 2 * nodes[-1]), (nodes[1], nodes[0]), (F(0), nodes[0])]:
        with pytest.raises(NotProved, match="one piece"):
            own.cell(start, end)
    for end, radius in [(own.matching.origin, nodes[1]), (own.matching.tail, nodes[-2])]:
        with pytest.raises(NotProved, match="within an end"):
            own.end(end, radius)


# Between the ends


def constant_cell(alpha, beta, spread=(0, 0), half=0.5):
    first = np.eye(1, TERMS)[0]
    rows, radii = [alpha, beta, 0, half**2, half, 1 / half], [*spread, 0, 0, 0, 0]
    return FloatBalls(np.outer(rows, first), np.outer(radii, first))


@pytest.mark.parametrize(
    ("alpha", "beta", "spread"),
    [(0.5, -0.9, (0, 0)), (-0.9, 9, (0, 0)), (0.3, 100, (0, 0)), (0.5, 2, (1e-6, 0)), (0, 2, (0, 1e-6))],
)
def test_a_transfer_holds_the_true_one(alpha, beta, spread):
    """With constant coefficients, the multiple is the Wronskian e^{−α}."""
    with working_precision():
        found = transfers([constant_cell(alpha, beta + 0.75, spread)], F(3), 0)[0]
    for sign in (-1, 1):
        a, b = alpha + sign * spread[0], beta + sign * spread[1]
        truth = np.exp(-a) * np.diag([1, 2]) @ expm(2 * np.array([[0, 1], [b, a]])) @ np.diag([1, 0.5])
        assert (abs(found.mid - truth) <= found.rad + 1e-15 * abs(truth)).all()
    assert beta > 9 or found.rad.max() < (1e-10 + 100 * max(spread)) * abs(truth).max()


def test_a_transfer_allows_for_the_terms_beyond_its_polynomials():
    """With β = τ¹⁴/2, they are all that the polynomials lack."""
    cell = constant_cell(0, 0, half=1.0)
    cell.mid[1, 14] = 0.5
    with working_precision():
        found = transfers([cell], F(0), 0)[0]
    flow = solve_ivp(lambda t, y: [*y[2:], *(y[:2] * t**14 / 2)], (-1, 1), [1.0, 0, 0, 1], rtol=1e-11, atol=1e-12)
    errors = abs(found.mid - flow.y[:, -1].reshape(2, 2))
    assert errors.max() > 1e-6 and (errors <= found.rad).all() and found.rad.max() < 0.02


@pytest.mark.parametrize(("alpha", "beta"), [(0, -2.5), (1.1, 0), (0, -1.01)])
def test_a_cell_that_may_hold_two_zeros_is_refused(alpha, beta):
    with working_precision(), pytest.raises(NotProved, match="too long"):
        transfers([constant_cell(alpha, beta)], F(0), 0)


def test_the_two_passes_hold_the_zeros_and_the_slope_of_a_cosine():
    with working_precision():
        matrices = transfers([constant_cell(0, -0.25, (0, 1e-8))] * 20, F(0), 0).balls().tolist()
        (zeros, low), (same, high) = (shoot(matrices, arb(0), rounded) for rounded in (arb.lower, arb.upper))
        assert zeros == same == 6 and low < -np.tan(20) < high < low + 1e-3
        with pytest.raises(NotProved, match="may vanish"):
            shoot([[[arb(0, 1e-9), arb(1)], [arb(-1), arb(0)]]], arb(0), arb.lower)


# The ends


def townes():
    certificate = proved("laplace(Q) - Q + Q^3 = 0", d=2, guess=2.2)
    return certificate.problem, certificate.method.solution(certificate)


@pytest.mark.parametrize("degree", [0, 2])
def test_the_barriers_hold_the_slope_of_the_principal_solution(degree):
    """So near 0, it is a Bessel function to many digits."""
    problem, own = townes()
    found = Counts(problem, own.enclosure, True)
    layout = Layouts(found, F(1, 100))(F(-30), degree)
    riccati = found.riccati(found.linearisation.matching.origin, layout.nodes[0], F(-30), degree)
    rate, r = np.sqrt(31 - 3 * 2.20620086465**2), float(layout.nodes[0])
    low, high = riccati.from_below(layout.below), riccati.from_above(layout.above)
    assert low < rate * ivp(degree, rate * r) / iv(degree, rate * r) < high < low + 1e-2
    for check, wrong in [(riccati.from_below, layout.above), (riccati.from_above, layout.below)]:
        with pytest.raises(NoBarrier, match="inequality"):
            check(wrong)


def test_the_larger_solution_is_no_upper_barrier():
    """It has the right inequality, but lies in no form domain."""
    own = counts("keller_segel_collapse")
    riccati = own.riccati(own.linearisation.matching.origin, F(1, 1000), F(0), 0)
    with pytest.raises(NoBarrier, match="principal"):
        riccati.from_above({0: -10.0})


def test_a_barrier_for_neumanns_condition_must_be_flat():
    own = counts("sech")
    riccati = own.riccati(own.linearisation.matching.origin, F(1, 1000), F(0), 0)
    with pytest.raises(NoBarrier, match="h′"):
        riccati.from_below({0: 0.5 / float(riccati.end.power)})


def test_a_barrier_must_hold_on_all_of_its_end():
    """Far out the defect is positive, but not at the start of the tail. So is θw, which a growing w must pay for."""
    own = counts("absorbing_odd")
    tail = own.linearisation.matching.tail
    riccati = own.riccati(tail, tail.series.radius, tail.series.radius**2 / 8, 0)
    pole = riccati.end.A.shift
    with pytest.raises(NoBarrier):
        riccati.from_below({pole: float(riccati.end.A.series.polynomial[0]) / 2})
    change = riccati.defect({3: 1e-9}).series.polynomial - riccati.defect({3: -1e-9}).series.polynomial
    assert float(change(arb(1))) == pytest.approx(2e-9 * (float(riccati.end.A.series.polynomial(arb(1))) - 3), rel=1e-3)


@pytest.mark.parametrize("level", [F(-4), F(-2), F(1, 2), F(999, 1000)])
def test_a_count_holds_on_the_shortest_cells(level):
    """The even eigenvalue of the soliton is −3, and the odd one 0."""
    own = counts("sech", True, d=1)
    for degree, eigenvalue in enumerate([-3, 0]):
        layout = Layouts(own, WIDTH)(level, degree)
        layout = layout._replace(nodes=[r for r in layout.nodes if r <= own.linearisation.matching.nodes[-1]], tail={})
        least, most = own.count(level, degree, layout)
        assert least <= (eigenvalue < level) <= most <= least + 1


def test_a_short_tail_cannot_hide_an_eigenvalue():
    """This one is so weakly bound that most of its eigenfunction lies beyond the steps."""
    problem, own = townes()
    found, level = Counts(problem, own.enclosure), F(9985, 10000)
    layout = Layouts(found, WIDTH)(level, 0)
    short = layout._replace(nodes=[r for r in layout.nodes if r <= found.linearisation.matching.nodes[-1]])
    assert (found.count(level, 0, short), found.count(level, 0, layout)) == (Count(1, 2), Count(2, 2))


# Eigenvalues


def test_a_forward_profile_that_is_odd():
    found = spectrum("absorbing_odd", 4)
    assert hold(found.eigenvalues, lowest(lambda r: r * r / 4, odd_b, 4, dirichlet=True))
    assert (found.morse_index, found.is_neumann, found.essential) == (0, False, None) and found.width <= WIDTH


def test_a_backward_profile_has_the_eigenvalue_of_its_blow_up_time():
    found = spectrum("keller_segel_collapse", width=F(1, 10**8))
    truth = lowest(lambda r: 4 * np.log(r) - r * r / 4 + 2 * np.log(2 + r * r), collapse_b, 3)
    assert hold(found.eigenvalues, truth, 1e-8) and hold(found.eigenvalues[:1], [-1], 0) and found.width <= 1e-8
    assert (
        found.morse_index
        == 1
        == morse_index(stored("keller_segel_collapse").problem, estimates("keller_segel_collapse"))
    )


def test_a_soliton_has_fewer_eigenvalues_than_were_asked_for():
    even, both = spectrum("sech"), spectrum("sech", full=True, d=1)
    assert hold(even.eigenvalues, [-3], 0) and even.is_neumann and even.morse_index == 1
    assert hold(both.eigenvalues, [-3, 0], 0) and (both.morse_index, both.undecided) == (None, 1)
    assert 1 - 1e-6 < even.essential[0] <= 1 <= even.essential[1] < 1 + 1e-12


@pytest.mark.slow
def test_a_drift_raises_the_essential_spectrum():
    """a = −1/8, and b → 1/4."""
    certificate = proved("u'' + u'/8 + u (1 - u)(u - 1/4) = 0", guess=0.65, zeros=0)
    own = Counts(certificate.problem, certificate.method.solution(certificate).enclosure)
    assert float(own.threshold) == pytest.approx(1 / 256 + 1 / 4)


def test_all_degrees_have_their_multiplicity():
    """Translations give −1/2, d times."""
    found = spectrum("heat_shrinker_d7", full=True, width=F(1, 100))
    assert hold(found.eigenvalues[1:9], [-1, *[-0.5] * 7], 0) and found.morse_index == 9 == len(found.eigenvalues) - 1


def test_no_index_is_stated_where_the_count_stops_below_zero():
    assert OdeSpectrum([(F(-2), F(-1))], (F(-1, 10**7), F(0))).morse_index is None
    assert OdeSpectrum([(F(-2), F(-1))], (F(0), F(0))).morse_index == 1


def test_an_undecided_count_lists_nothing():
    own = counts("sech")
    own.made[0] |= {F(-5): Count(0, 0), F(-3): Count(0, 1)}
    with pytest.raises(NotProved, match="not counted"):
        own.spectrum(F(-3), 1)


@pytest.mark.parametrize(
    ("name", "keys", "error", "words"),
    [
        ("choquard", {}, Unsupported, "one real equation"),
        ("nls_3d", {}, Unsupported, "one real equation"),
        ("absorbing_odd", {"d": 1}, BadInput, "starts with a value"),
        ("keller_segel_collapse", {"d": 3}, BadInput, "Laplacian of dimension 3"),
    ],
)
def test_what_has_no_such_spectrum_is_refused(name, keys, error, words):
    with pytest.raises(error, match=words):
        counts(name, True, **keys)


@pytest.mark.slow
def test_an_origin_with_no_natural_condition_is_refused():
    with pytest.raises(Unsupported, match="no boundary condition"):
        capssim.spectrum(proved("u'' + u'/(2r) - u + u^3 = 0", guess=1.8))


@pytest.mark.slow
def test_a_free_condensate_in_any_trap_has_the_levels_of_its_oscillator():
    config = {"equation": "gross_pitaevskii", "d": 2, "beta": 0, "trap": 3, "rotation": 1, "method": "ode"}
    certificate = capssim.prove(config)
    assert hold(capssim.spectrum(certificate, width=WIDTH).eigenvalues, [0, 6, 12], 0)
    with pytest.raises(Unsupported, match="rotating"):
        capssim.spectrum(certificate, full=True)


def by_both_routes(released, full):
    config = yaml.safe_load(released.with_suffix(".yaml").read_text())
    config = {key: value for key, value in config.items() if key not in ("n", "delta", "scale", "inverse_n")}
    first, second = (capssim.spectrum(own, 4, full) for own in (released, capssim.prove(config | {"method": "ode"})))
    assert first.morse_index == second.morse_index and max(first.width, second.width) < 1e-6
    assert all(a <= d and c <= b for (a, b), (c, d) in zip(first.eigenvalues, second.eigenvalues, strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize(
    "name", ["heat_d2_p3", "heat_d2_p5_3", "heat_d3_p2", "schrodinger_defocusing", "schrodinger_focusing"]
)
def test_both_routes_agree_on_the_theorems(name, full):
    by_both_routes(THEOREMS / f"{name}.json", full)


@pytest.mark.slow
def test_both_routes_agree_on_a_condensate_in_the_units_of_its_trap():
    by_both_routes(THEOREMS.parent / "format-2" / "condensate_vortex.json", False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ode", "keys", "values"),
    [
        (
            "laplace(u) - (r/2) u' - sin(2u)/r^2 = 0",
            {"origin": "a r", "tail": "b", "guess": 2.7},
            [-1, 0.517621918, 1.630366770, 2.696835076],
        ),
        (
            "laplace(u) + (r/2) u' + u/6 + u^7 = 0",
            {"origin": "a", "tail": "(3/4) r^(-1/3)", "guess": 1.6},
            [-22.67438971, 0.82301760, 2.06422739],
        ),
    ],
)
def test_a_shrinker_and_an_expander_with_one_unstable_direction(ode, keys, values):
    found = capssim.spectrum(proved(ode, d=3, **keys), len(values))
    assert hold(found.eigenvalues, values, 1e-8) and found.morse_index == 1 and found.width < 2.5e-7
