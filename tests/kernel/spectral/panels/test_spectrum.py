import random
from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import numpy as np
import oracle
import pytest
from support import CASES, approximation, claimed, custom, is_sharp

from capssim.inputs.config import request_from_mapping
from capssim.kernel import limits
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import BadInput, BasisTooSmall, NotProved, Unsupported
from capssim.kernel.interface.enclosures import Spectrum
from capssim.kernel.spectral.panels import form, spectrum
from capssim.kernel.spectral.panels.quantities import Solution
from capssim.kernel.spectral.panels.spectrum import Operator, Trial
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.subspaces.single import SingleHarmonic
from capssim.kernel.statement.system import constant
from capssim.search.prover import prove_request
from capssim.search.spectral.sizing.spectrum_size import enclose_spectrum

HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
CONFIGS = {
    "heat": HEAT,
    "defocusing": {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": -2},
    "sign-changing": HEAT | {"d": 1, "p": 5, "zeros": 1},
    "dipole": HEAT | {"symmetry": "dipole", "delta": "1e-5"},
}


@cache
def proved(name):
    return prove_request(request_from_mapping(CONFIGS[name])).certificate


def holds(intervals, values, tolerance=0):
    return all(
        low - tolerance <= value <= high + tolerance for (low, high), value in zip(intervals, values, strict=True)
    )


def operator_of(name, delta, **options):
    return Operator(claimed(CASES[name].problem, CASES[name].approximation, delta), **options)


def epsilon_of(operator, levels=4):
    with working_precision():
        return float(operator.form.matrices(operator.problem.classes, levels)[3])


def true_operator(case, space, modes, fields=None):
    u, slope, _ = case.fields(case.space(32)) if fields is None else fields
    return np.diag(space.eigenvalues(modes)) - space.derivative(case.f, u, slope, modes)


@pytest.mark.parametrize(
    ("name", "values", "width", "last_digit", "index"),
    [
        ("heat", ["-1.6830726", "1.0000000", "2.0869997"], "1e-6", "1e-7", 1),
        ("defocusing", ["0.6240830", "1.4205077", "2.1950096"], "1e-6", "1e-7", 0),
        ("dipole", ["-4.317", "1.000", "1.814"], "0.05", "1e-3", 1),
    ],
)
def test_reference_values(name, values, width, last_digit, index):
    found = enclose_spectrum(proved(name), width=F(width))
    assert holds(found.eigenvalues, map(F, values), F(last_digit))
    assert found.width <= F(width)
    assert found.morse_index == index


@pytest.mark.parametrize(
    ("name", "index", "translations"), [("heat", 1, 2), ("defocusing", 0, 0), ("sign-changing", 3, 1)]
)
def test_the_full_spectrum_holds_the_eigenvalues_of_the_heat_equations_symmetries(name, index, translations):
    """Scaling gives 1, and translation gives 1/2 in each direction."""
    found = enclose_spectrum(proved(name), wanted=index + translations + 1, full=True)
    assert found.morse_index == index
    assert found.width <= F(1, 10**6)
    assert sum(low <= F(1, 2) <= high for low, high in found.eigenvalues) == translations
    assert any(low <= 1 <= high for low, high in found.eigenvalues) == bool(translations)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize(("shift", "wanted"), [(F(1, 3), 1), (F(1, 3), 12), (F(13, 4), 1)])
def test_multiplicities_are_those_of_the_hermite_basis(d, shift, wanted):
    truth = sorted(F(d + sum(degrees), 2) - shift for degrees in np.ndindex(*[14 if d < 3 else 6] * d))
    negative = sum(value < 0 for value in truth)
    found = Operator(claimed(custom(f"{shift}*u", d), approximation({0: 1}), 1)).spectrum(14, wanted, full=True)
    assert holds(found.eigenvalues, truth[: max(wanted, negative + 1)])
    assert found.width < 1e-10
    assert found.morse_index == negative


def test_an_eigenvalue_at_zero_is_undecided():
    found = Operator(claimed(custom("2*u"), approximation({0: 1}), 1)).spectrum(8, 1)
    assert holds(found.eigenvalues, [-1, 0, 1])
    assert (found.negative, found.undecided, found.morse_index) == (1, 1, None)


def test_the_index_needs_every_interval_clear_of_zero():
    for interval in [(-1, 0), (0, 1), (F(-1, 9), F(1, 9))]:
        found = Spectrum([(F(-4), F(-1, 9)), interval, (F(1, 9), F(3))])
        assert (found.negative, found.undecided, found.morse_index, found.width) == (1, 1, None, F(35, 9))
    assert Spectrum([(F(-4), F(-1, 9)), (F(1, 9), F(1, 3))]).morse_index == 1


@pytest.mark.parametrize("name", ["heat", "heat_absorbing", "heat_5/3", "heat_d4", "focusing", "vortex", "triangle"])
def test_enclosures_hold_wherever_in_the_ball_the_solution_is(name):
    case, delta = CASES[name], F(1, 400)
    space = case.space(32)
    found = operator_of(name, delta).spectrum(14)
    modes, fields = space.modes(20), case.fields(space)
    change = space.profile({modes[0]: 1}, 1.5)
    for sign in (1, -1):
        matrix = true_operator(case, space, modes, fields + sign * float(delta) * change / space.norm(change[2]))
        assert holds(found.eigenvalues, np.linalg.eigvalsh(matrix)[: len(found.eigenvalues)])


@pytest.mark.parametrize("name", ["heat", "heat_absorbing"])
def test_the_brackets_against_their_matrices_built_by_quadrature(name):
    case, operator = CASES[name], operator_of(name, F(1, 200))
    space, epsilon = case.space(), epsilon_of(operator, 15)
    matrix, diagonal = true_operator(case, space, space.modes(60)), np.diag(space.eigenvalues(space.modes(15)))
    head, beyond = matrix[:16, :16], matrix[:16, 16:]
    lows, highs = np.array(operator.spectrum(15, 3).eigenvalues, dtype=float).T
    ritz = np.linalg.eigvalsh(head + epsilon * diagonal)
    assert highs == pytest.approx(ritz[:3], abs=1e-7)
    r = np.linspace(0, 20, 400)
    assert is_sharp(operator.highest_potential, space.multipliers(case.f, *case.fields(space, r)[:2], r)[0].max(), 1.05)
    room = (1 - epsilon) * (case.d / 2 + 16) - float(operator.highest_potential) - ritz[3]
    assert lows == pytest.approx(np.linalg.eigvalsh(head - epsilon * diagonal - beyond @ beyond.T / room)[:3], abs=1e-7)


def test_epsilon_is_the_largest_change_of_the_potential_over_the_lowest_eigenvalue(monkeypatch):
    """For f = 2u + u² in d = 3, f′ moves by 2(|u* − ū| + |ū − the truncated ū|)."""
    problem, u = custom("2*u + u^2", d=3), approximation({0: 1, 1: F(1, 2**34)})
    assert epsilon_of(Operator(claimed(problem, u, F(1, 50)))) == pytest.approx(2 * 1.4749677 / 50 / 1.5)
    monkeypatch.setattr(form, "NEGLIGIBLE", F(1, 2**33))  # the mode that is dropped has the eigenvalue 5/2
    operator = Operator(claimed(problem, u, F(1, 2**34)))
    assert float(operator.form.change) == pytest.approx(2 * 1.4749677 * 3.5 / 2**34 / 1.5, rel=1e-5, abs=0)


def test_modes_that_are_not_negligible_are_kept(monkeypatch):
    monkeypatch.setattr(form, "NEGLIGIBLE", F(1, 10))
    operator = Operator(claimed(custom("u^2"), u := approximation({0: 1, 1: F(1, 100)}), F(1, 50)))
    assert (operator.form.curve.terms, operator.form.delta) == ([u], F(1, 50))


@pytest.mark.parametrize(("name", "l"), [("heat", 0), ("heat", 2), ("heat_5/3", 1), ("heat_odd", 1)])
def test_the_interval_about_a_trial_is_its_relative_defect(name, l):
    case, operator, trial = CASES[name], operator_of(name, F(1, 500)), Trial(0.75, [2.0, -0.5, 0.25], F(3, 2))
    space = oracle.Space(case.d, "vortex", l)
    v, _, image = space.profile({(l, 0, m): c for m, c in enumerate(trial.coefficients)}, trial.scale)
    potential, _ = space.multipliers(case.f, *case.fields(case.space())[:2])
    radius = (
        space.norm(image - (potential + 0.75) * v) + float(operator.form.change) * space.norm(image)
    ) / space.norm(v)
    operator.trials = lambda *_: [trial]
    with working_precision():
        (found,) = operator._around_trials({"u": SingleHarmonic(case.d, l)}, 1)
    assert tuple(map(float, found)) == pytest.approx((0.75 - radius, 0.75 + radius))


@pytest.mark.parametrize("seed", range(3))
def test_wrong_trials_never_falsify(seed):
    case, rng = CASES["heat"], np.random.default_rng(seed)
    values, vectors = np.linalg.eigh(true_operator(case, space := case.space(), space.modes(40)))

    def trials(l, count):
        return [
            Trial(values[j] + error * rng.normal(), list(vectors[:, k] + error * rng.normal(size=41) / 40), F(1))
            for j, k, error in zip(
                rng.permutation(5), rng.integers(5, size=5), 10 ** rng.uniform(-4, 0, 5), strict=True
            )
        ] + [Trial(values[k], list(vectors[:, k]), F(1)) for k in (7, 3, 1)]

    plain, found = (operator_of("heat", F(1, 10**6), **options).spectrum(12) for options in ({}, {"trials": trials}))
    assert holds(found.eigenvalues, values[:3], 1e-8)
    assert found.eigenvalues[1][0] > plain.eigenvalues[1][0]


@pytest.mark.parametrize(
    ("interval", "narrowed"),
    [
        ((1, 2), {0: (1, 2)}),
        ((-1, 2), {0: (0, 2)}),
        ((12, 18), {2: (12, 16)}),
        ((7, 9), {1: (7, 8)}),
        ((2, 3), {}),  # touches the second bracket
        ((4, 7), {}),  # touches the first
        ((9, 9), {}),
        ((12, 20), {}),
        ((21, 22), {}),  # may hold an eigenvalue past the last bracket
    ],
)
def test_an_interval_narrows_a_bracket_only_if_no_other_eigenvalue_can_lie_in_it(interval, narrowed):
    brackets = [(0, 4), (3, 8), (10, 16), (20, 30)]
    operator = Operator(claimed(custom("u"), approximation({0: 1}), 1), lambda l, count: [None])
    operator._bracket, operator._around_trials = lambda *_: list(brackets), lambda *_: [interval]
    assert operator.spectrum(9, 4).eigenvalues == [narrowed.get(k, bracket) for k, bracket in enumerate(brackets)]


@pytest.mark.parametrize("d", [1, 2, 3])
def test_merging_wide_intervals_of_the_sectors(d):
    """Made-up eigenvalues that rise with l, in intervals so wide that they hide their order."""
    rng, operator = random.Random(d), Operator(claimed(custom("u", d), approximation({0: 1}), 1))
    for _ in range(60):
        start, across, along = (F(rng.randint(*span), 10) for span in ((-20, 5), (3, 15), (2, 15)))

        def sector(classes, levels, wanted, start=start + F(1, 997), across=across, along=along):
            found = []
            while len(found) <= wanted or found[-1][0] <= 0:
                value = start + across * classes["u"].lowest_degree + along * len(found)
                found.append((value - F(rng.randint(0, 20), 10), value + F(rng.randint(0, 40), 10)))
            return found

        operator._sector = sector
        found = operator.spectrum(9, wanted := rng.randint(1, 6), full=True).eigenvalues
        sizes = {1: [1, 1], 2: [1] + [2] * 24, 3: range(1, 50, 2)}[d]
        base, step, rise = float(start) + 1 / 997, float(across), float(along)
        truth = sorted(base + step * l + rise * m for l, size in enumerate(sizes) for m in list(range(30)) * size)
        assert holds(found, truth[: len(found)], 1e-12)
        assert len(found) >= wanted
        assert found[-1][0] > 0


def test_trials_are_asked_for_by_harmonic_and_only_where_there_is_one():
    asked = []
    for name in ("vortex", "triangle"):
        operator_of(name, F(1, 1000), trials=lambda *request: asked.append(request) or []).spectrum(14)
    assert asked == [(2, 3)]


@pytest.mark.parametrize(
    ("f", "levels", "wanted"),
    [("u/2", 2, 3), ("9/2*u", 2, 1), ("4*u", 3, 1), ("u/2 + 9*u*exp(-r^2)", 5, 1), ("5*u - 90*u*exp(-r^2/8)", 0, 0)],
)
def test_a_basis_that_cannot_bound_the_rest_is_refused(f, levels, wanted):
    with pytest.raises(BasisTooSmall):
        Operator(claimed(custom(f), approximation({0: 1}), 1)).spectrum(levels, wanted)


def test_every_size_of_basis_gives_true_enclosures_or_none():
    case = replace(CASES["heat_absorbing"], coefficients={0: 4})
    truth = np.linalg.eigvalsh(true_operator(case, space := case.space(), space.modes(60)))
    operator, outcomes = Operator(claimed(case.problem, case.approximation, F(1, 10**9))), set()
    for levels in range(1, 16):
        try:
            outcomes.add(holds(found := operator.spectrum(levels, 1).eigenvalues, truth[: len(found)], 1e-4))
        except BasisTooSmall:
            outcomes.add(None)
    assert outcomes == {True, None}


def test_what_has_no_spectrum_here(monkeypatch):
    with pytest.raises(Unsupported, match="self-adjoint"):
        operator_of("burgers", F(1, 10**9))
    with pytest.raises(NotProved, match="δ is too large"):
        Operator(claimed(custom("u^2"), approximation({0: 1}), F(1)))
    with pytest.raises(BadInput, match="radial"):
        operator_of("vortex", F(1, 10**9)).spectrum(9, full=True)
    for limit, most in (("MAX_INVERSE_N", 11), ("MAX_INVERSE_ORDER", 12)):
        with monkeypatch.context() as patch:
            patch.setattr(limits, limit, most)
            assert len(operator_of("heat", F(1, 10**9)).spectrum(11).eigenvalues) == 3
            with pytest.raises(Unsupported, match="limit"):
                operator_of("heat", F(1, 10**9)).spectrum(12)


def system(f, **keys):
    return request_from_mapping({"equation": "custom", "d": 2, "f": f, **keys}).problem


def pair(first, second, **fields):
    return replace(approximation(first), further=(approximation(second),), **fields)


def test_a_symmetric_system_has_the_eigenvalues_of_its_sum_and_its_difference():
    """With equal components, f′ is diagonal in u + v and u − v."""
    problem, u = system({"u": "u/2 + u v^2", "v": "v/2 + v u^2"}), {0: 2, 1: "1/3"}
    both = Operator(claimed(problem, pair(u, u), F(1, 10**9))).spectrum(40, 4)
    parts = [Operator(claimed(custom(f), approximation(u), F(1, 10**9))) for f in ("u/2 + u^3", "u/2 - u^3/3")]
    truth = sorted(high for part in parts for _, high in part.spectrum(40, 4).eigenvalues)
    assert holds(both.eigenvalues, truth[:4], 1e-4) and both.width < 1e-2
    # The constant coupling 3 has the eigenvalues ±3, and only the first is the highest potential.
    linear = Operator(claimed(system({"u": "3v", "v": "3u"}), pair(u, u), 1))
    assert is_sharp(linear.highest_potential, 3, 1.001) and holds(linear.spectrum(30, 2).eigenvalues, [-2, -1, 0, 1])


def test_a_system_whose_derivative_is_not_symmetric_is_refused():
    with pytest.raises(Unsupported, match="not symmetric"):
        Operator(claimed(system({"u": "u/2 + v^2", "v": "v/2 + u^3"}), pair({0: 1}, {0: 1}), F(1, 10**9)))


def test_a_condensates_eigenvalues_are_in_its_own_units():
    """With β = 0 they are those of the oscillator, 1 + 2m, less μ."""
    problem = request_from_mapping({"equation": "gross_pitaevskii", "d": 2, "beta": 0, "mu": "1/2"}).problem
    assert holds(
        Operator(claimed(problem, approximation({0: 1}), F(1, 10**9))).spectrum(8).eigenvalues, [0.5, 2.5, 4.5]
    )


@pytest.mark.parametrize("beta", [5, -5])
def test_the_index_at_fixed_mass_of_a_ground_state_is_zero(beta):
    """Though with β < 0 the plain operator has a negative eigenvalue."""
    config = {"equation": "gross_pitaevskii", "d": 3, "beta": beta, "delta": "1e-8"}
    operator = Operator(prove_request(request_from_mapping(config)).certificate)
    assert (operator.index_at_fixed_mass(40), operator.spectrum(40).morse_index) == (0, int(beta < 0))


@pytest.mark.parametrize(("m", "delta", "index"), [(0, F(1, 10**9), 0), (2, F(1, 10**9), 2), (2, F(1, 4), None)])
def test_the_index_at_fixed_mass_of_an_eigenfunction_counts_those_below_it(m, delta, index):
    """S has a zero eigenvalue there, which the border removes; unless the normal is known too roughly."""
    problem = request_from_mapping({"equation": "gross_pitaevskii", "d": 2, "beta": 0}).problem
    u = replace(approximation({m: 1}), constants=(F(1 + 2 * m),))
    solution = Solution(problem.system, Curve([u]), delta, {constant("mu"): F(10**9)})
    assert Operator((problem, solution)).index_at_fixed_mass(40) == index


@pytest.mark.parametrize("room", [F(-1, 2), F(0), F(1, 2)])
def test_the_schur_complement_needs_room_between_the_eigenvalues_and_the_rest(monkeypatch, room):
    """λ₊ = 7, and the highest Ritz value in use is 5/2."""
    operator = Operator(claimed(custom("u/2"), approximation({0: 1}), 1))
    operator.highest_potential = F(9, 2) - room
    monkeypatch.setattr(spectrum, "upper", lambda x: F(round(2 * float(x)), 2))
    if room > 0:
        assert holds(operator.spectrum(5, 2).eigenvalues, [0.5, 1.5])
    else:
        with pytest.raises(BasisTooSmall):
            operator.spectrum(5, 2)


def test_a_lower_bound_of_exactly_zero_does_not_end_the_list(monkeypatch):
    operator = Operator(claimed(custom("u/2"), approximation({0: 1}), 1))
    monkeypatch.setattr(spectrum, "lower", lambda _: F(0))
    with pytest.raises(BasisTooSmall):
        operator.spectrum(5, 1)
    operator._bracket = lambda *_: [(0, 1), (0, 2), (1, 3)]
    assert operator.spectrum(5, 1).undecided == 2


def test_the_multiplicity_of_a_sector_is_limited(monkeypatch):
    """The last sector needed here is l = 1, with three harmonics."""
    operator = Operator(claimed(custom("u", d=3), approximation({0: 1}), 1))
    monkeypatch.setattr(limits, "MAX_MODES", 3)
    assert holds(operator.spectrum(5, 1, full=True).eigenvalues, [0.5])
    monkeypatch.setattr(limits, "MAX_MODES", 2)
    with pytest.raises(Unsupported):
        operator.spectrum(5, 1, full=True)
