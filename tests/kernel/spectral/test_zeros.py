"""The m-th eigenfunction solves Lu = λu and has m zeros, which makes an exact solution in every dimension."""

from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb
from support import approximation, claimed, custom, floats, is_sharp

from capssim.kernel.errors import ErrorTooLarge, NotProved
from capssim.kernel.interface.claims import Claims
from capssim.kernel.spectral import zeros
from capssim.kernel.spectral.claims import check_claims
from capssim.kernel.spectral.constants import radial_decay_constant, sup_constant
from capssim.kernel.spectral.envelope import Envelope, shell_envelope
from capssim.kernel.spectral.moments.estimates import MomentEstimates
from capssim.kernel.spectral.zeros import Signs, _last_turning_point, _potential, count_zeros

pytestmark = pytest.mark.usefixtures("precise")
CLASSES = [*[(d, None, 0) for d in range(1, 6)], (1, ("odd",), 1), (2, ("vortex", 2), 2)]
ANY = {0: 1}


def flat(root, slope=0, power=1):
    return Envelope([0.0], [arb(root)], [arb(slope)], power)


@pytest.mark.parametrize(("d", "symmetry", "l"), CLASSES)
@pytest.mark.parametrize(("m", "sign"), [(0, 1), (0, -1), (1, 1), (6, -1)])
def test_eigenfunctions(d, symmetry, l, m, sign):
    problem, exact = custom(f"{d + l + 2 * m}/2*u", d, symmetry), approximation({(l, 0, m): sign})
    found = count_zeros(problem, exact, shell_envelope(problem, exact, arb(0)), F(1, 10**6))
    assert found == Signs(m, sign > 0)
    assert found.positive == (m == 0 and sign > 0)


@pytest.mark.parametrize(("d", "symmetry", "l"), CLASSES)
def test_a_perturbed_profile_gives_the_true_count_or_none(d, symmetry, l):
    """ū has zeros of its own, far out where the perturbation wins; only those of the solution may be counted."""
    problem, counts = custom(f"{d + l + 4}/2*u", d, symmetry), set()
    for size in (F(-1, 10**4), F(1, 300), F(-1, 30), F(1, 3), F(-3)):
        near = approximation({(l, 0, 2): 1, (l, 0, 5): size})
        try:
            counts.add(count_zeros(problem, near, flat(9), abs(size) * F(d + l + 10, 2)).zeros)
        except ErrorTooLarge:
            counts.add(None)
    assert counts == {2, None}


@pytest.mark.parametrize(
    ("f", "power", "quotient"),
    [
        ("3*u + u^3/2", 1, lambda u, s: 3 + u**2 / 2),
        ("3*u - 2*u^3", 1, lambda u, s: 3 - 2 * u**2),
        ("u - 2*u^2", 1, lambda u, s: 1 - 2 * u),
        ("u - 2*u*|u|", 1, lambda u, s: 1 - 2 * u),  # the kernel's solution is that of u²
        ("u - 2*u*|u|", 2, lambda u, s: 1 - 2 * abs(u)),
        ("u/4 - u^2*u'", 1, lambda u, s: 1 / 4 - u * s),
        ("u^(5/3) + u^5", 3, lambda u, s: abs(u) ** (2 / 3) + u**4),
    ],
)
def test_the_potential_is_the_largest_quotient_within_the_errors(f, power, quotient):
    u, s = 1.5**power + float(sup_constant(1)) / 4, 2.5 + 2**0.5 / 4
    truth = max(quotient(a * u, b * s) for a in (-1, 0, 1) for b in (-1, 1)) - 1 / 4
    (found,), stiffness = _potential(custom(f, d=1), approximation(ANY, power=power), flat(1.5, 2.5, power), arb(1) / 4)
    assert (float(found), stiffness) == (pytest.approx(truth), 1)


def test_the_potential_shell_by_shell():
    envelope = Envelope([0.0, 1.0], [arb(2), arb(3)], [arb.pos_inf()] * 2, 1)
    found, _ = _potential(custom("u + u^3", d=3), approximation(ANY), envelope, arb(1) / 8)
    error = float(sup_constant(3)) / 8
    assert floats(found) == pytest.approx([1 / 4 + (2 + error) ** 2, 1 / 4 + np.exp(-1) * (3 + error) ** 2])


@pytest.mark.parametrize(("d", "p", "linear"), [(4, F(2), 0), (5, F(5, 3), 0), (6, F(5, 4), 2)])
def test_above_three_dimensions_the_error_near_zero_is_paid_for_by_hardys_inequality(d, p, linear):
    """What the quotient has above Q must be at most (1 − κ)·(d − 2)²/4r²."""
    problem, m = custom(f"u + 3*u^({p}) + u^(9/8) + {linear}*u*exp(-r^2)", d), float(p - 1)
    (found,), stiffness = _potential(problem, approximation(ANY, power=48), flat(1.5), arb(1) / 1000)
    r, size = np.geomspace(1e-4, 100, 200), float(radial_decay_constant(d)) / 1000
    phi = 1.5 + size * r ** (1 - d / 2)
    hardy = (1 - float(stiffness)) * (d - 2) ** 2 / 4
    assert (1 + linear + 3 * phi**m + phi ** (1 / 8) - d / 4 <= float(found) + hardy / r**2).all()
    assert hardy == pytest.approx(3 * size**m + size ** (1 / 8))
    assert float(found) == pytest.approx(1 + linear + 3 * 1.5**m + 1.5 ** (1 / 8) - d / 4 + hardy)


def test_an_error_that_hardys_inequality_cannot_absorb():
    """For d = 4 the decay constant is √2, so κ = 1 − √2·δ."""
    arguments = custom("u^2", d=4), approximation(ANY), flat(1)
    assert _potential(*arguments, arb(0.7))[1] > 0
    with pytest.raises(ErrorTooLarge, match="near 0"):
        _potential(*arguments, arb(0.71))


@pytest.mark.parametrize(
    ("potential", "expected"),
    [
        ([-1, -1, -1], 0),
        ([1 / 16, 0, 0], 0.5),
        ([4, 1 / 4, 0], 1),
        ([0, 9 / 16, 1], 1.5),
        ([4, 4, 0], 3),
        ([9, 0, 4], 4),
    ],
)
def test_the_last_point_where_the_potential_beats_the_trap(potential, expected):
    found = _last_turning_point([0.0, 1.0, 3.0], list(map(arb, potential)))
    assert expected <= found <= expected + 1e-9


def count_with(monkeypatch, phi, problem, delta=F(1, 100), root=1):
    """Count the zeros of a made-up φ̄(r), and return the radii that were sampled too."""
    radii = []

    def at(point):
        assert len(point) == problem.d
        assert not any(point[1:])
        radii.append(float(point[0]))
        return arb(phi(radii[-1]))

    monkeypatch.setattr(zeros, "Profile", lambda *_: SimpleNamespace(at=at))
    return count_zeros(problem, approximation(ANY), flat(root), delta), radii


@pytest.mark.parametrize("d", range(1, 6))
def test_a_sign_counts_only_above_the_error_bound(monkeypatch, d):
    def error(r):
        return float(sup_constant(d) if d <= 3 else radial_decay_constant(d) * r ** (1 - d / 2)) / 100

    problem = custom(f"(4 + {d}/4)*u", d)
    found, radii = count_with(monkeypatch, lambda r: -1.001 * error(r), problem)
    assert found == Signs(0, False)
    assert is_sharp(radii[-1], 8, 1.001, noise=0)  # where r²/16 = 4
    with pytest.raises(ErrorTooLarge, match="below its error bound"):
        count_with(monkeypatch, lambda r: 0.999 * error(r), problem)


@pytest.mark.parametrize(
    ("f", "d", "delta", "gap"),
    [("9/2*u", 2, F(1, 100), np.pi / 4), ("u + u^2", 4, F(1, 2), np.pi / 2 * ((1 - 0.5**0.5) / (1 + 0.5**0.5)) ** 0.5)],
)
@pytest.mark.parametrize("start", [0, 2])
def test_a_stretch_of_unknown_sign_must_be_too_short_to_hide_a_zero(monkeypatch, f, d, delta, gap, start):
    """cos(√Q·r) has its first zero at π/(2√Q)."""
    monkeypatch.setattr(zeros, "SAMPLES_PER_GAP", 60)

    def blind_for(length):
        return count_with(monkeypatch, lambda r: 0 if start < r < start + length else 1e9, custom(f, d), delta)[0]

    assert blind_for(0.95 * gap).positive
    with pytest.raises(ErrorTooLarge):
        blind_for(1.001 * gap)


def test_the_sign_at_the_last_turning_point_must_be_known(monkeypatch):
    with pytest.raises(ErrorTooLarge):
        count_with(monkeypatch, lambda r: float(r < 7.99), custom("9/2*u"))


def test_the_first_sample_gives_the_sign_at_the_origin(monkeypatch):
    _, radii = count_with(monkeypatch, lambda r: 1, custom("9/2*u"))
    assert count_with(monkeypatch, lambda r: 1 if r <= radii[0] else -1, custom("9/2*u"))[0] == Signs(1, True)


def test_a_potential_that_is_nowhere_positive(monkeypatch):
    found, radii = count_with(monkeypatch, lambda r: 1, custom("u/4"))
    assert found.positive
    assert min(radii) > 0


def test_a_potential_too_large_to_sample(monkeypatch):
    with pytest.raises(NotProved, match="too large"):
        count_with(monkeypatch, lambda r: 1, custom("5000*u"))


def test_a_negative_even_term_adds_to_the_excess():
    plus, minus = (_potential(custom(f, d=4), approximation(ANY), flat(1), arb(0.5)) for f in ("u^2", "-u^2"))
    assert float(minus[1]) == float(plus[1]) < 1


def test_a_value_equal_to_its_error_bound_has_no_sign(monkeypatch):
    monkeypatch.setattr(zeros, "sup_constant", lambda d: arb(1))
    with pytest.raises(ErrorTooLarge):
        count_with(monkeypatch, lambda r: 0.25, custom("9/2*u"), F(1, 4))


def test_wide_balls_count_against_the_proof(monkeypatch):
    """With κ anywhere from 1/4 to 1 and Q = 4, zeros may be as little as π/8 apart."""
    monkeypatch.setattr(zeros, "root_bound", lambda _: arb(2, 1))
    assert _last_turning_point([0.0], [arb(4)]) >= 6
    monkeypatch.setattr(zeros, "_potential", lambda *_: ([arb(4)], arb(0.625, 0.375)))
    with pytest.raises(ErrorTooLarge):
        count_with(monkeypatch, lambda r: float(not 2 < r < 2.4), custom("u"))


def test_zeros_are_not_counted_beside_a_source():
    """This ū is negative for r > 2√5, past the last turning point, where only a source can put a zero."""
    certificate = claimed(custom("u + exp(-r^2)"), approximation({0: 1, 1: F(1, 4)}), F(1, 10**9))
    assert count_zeros(certificate.problem, certificate.approximation, flat(2), certificate.delta_min).positive
    found = MomentEstimates(None, None, {}, flat(2))
    with pytest.raises(NotProved, match="cannot be proved"):
        check_claims(certificate.problem, certificate.approximation, found, certificate.delta_min, Claims(True))


def test_a_sample_takes_the_upper_end_of_its_error(monkeypatch):
    monkeypatch.setattr(zeros, "sup_constant", lambda d: arb(1000, 1000))
    with pytest.raises(ErrorTooLarge, match="below its error bound"):
        count_zeros(custom("u"), approximation({0: 1}), flat(1), F(1, 1000))
