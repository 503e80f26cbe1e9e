"""A radial problem that is badly posed, or out of reach, is refused before the search with its true cause."""

import pytest
import yaml

import capssim
from capssim.kernel.errors import BadInput, NotProved, Unsupported

SOLITON = "d: 2, ode: Δu - u + u^3"
SHRINKER = "d: 3, ode: Δu - (r/2) u' - u/6 + u^7"


def prove(keys):
    return capssim.prove(yaml.safe_load(f"{{equation: ode, {keys}}}"))


@pytest.mark.parametrize(
    ("keys", "symmetry"),
    [
        ("d: 3, ode: Δu + u^5, tail: c/r", "a scaling of r"),
        ("d: 2, ode: Δu - sin(2u)/(2r^2), origin: a r, tail: pi", "a scaling of r"),
        ("d: 2, ode: Δu - w u + u^3, unknowns: {w: 1}, constraints: [integral(u^2) = 11.7]", "a scaling of r"),
        ("d: 3, ode: Δu/2 + u/r - u/2", "a multiple of the profile"),
        ("ode: u'' - u + u^3, origin: a + b r", "a translation in r"),
        ("d: 2, ode: Δu - u + |u|^2 u, origin: a + i b", "a change of phase"),
        ("d: 2, ode: Δu + r u'/2 + u'^2 = exp(-r^2), tail: b", "a constant added"),
        ("d: 2, ode: {u: Δu - u + (u^2 + v^2) u, v: Δv - v + (u^2 + v^2) v}", "a rotation among the components"),
    ],
)
def test_a_symmetry_is_named(keys, symmetry):
    with pytest.raises(BadInput, match=f"{symmetry}.* keeps the equation.* isolated"):
        prove(keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"{SHRINKER}, tail: c/r", r"k = -1/3$"),
        (SHRINKER, r"1 condition too many.* allows `tail: c r\^\(-1/3\)`"),
        ("d: 2, ode: Δu - 4u/r^2 + u - u^3, origin: a r, tail: 1", "at the origin.* k = 2$"),
        ("d: 3, ode: (u u')' + 2u u'/r + r u'/4 - u/2, origin: 1, tail: c r^2", "leading terms do not cancel"),
        ("d: 2, ode: Δu + exp(-r^2) - exp(-r^2) u^3, origin: 1, tail: b", "grow like log r"),
        (f"{SOLITON}, tail: -2 log(r)", "a logarithm must be followed"),
        (f"{SOLITON}, tail: log(r) + c r", "a logarithm must be followed"),
        (f"{SOLITON}, tail: log(r) + 1 + c r^pi", "a logarithm must be followed"),
        (f"{SOLITON}, origin: log(r) + c", "expected c r"),
    ],
)
def test_a_wrong_class_is_named(keys, message):
    with pytest.raises(BadInput, match=message):
        prove(keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        # About c³ = (2/9)^(1/2) the modes are r^k, with k² + k + 14/9 = 0.
        ("d: 3, ode: Δu + u^7, origin: 1, tail: c r^(-1/3)", r"r\^\(-1/2 [-+] 1.14261 i\)"),
        ("ode: u'' = u^(3/2)/r^(1/2), origin: 1 - a r, tail: 144/r^3", r"r\^\(-3.772\)"),  # (1 − √73)/2
        ("d: 3, ode: Δ(u^(1/2)) + 2r u' + 6u, origin: 1, tail: c/r^4", "about 1: write that coefficient exactly"),
        ("d: 2, ode: u''/(1 + u'^2) + u'/r = 1, origin: 1, tail: r^2/2", "has a logarithm"),
        ("d: 2, ode: {u: Δu = v u, v: Δv = u^2}, origin: {u: 1, v: b}, tail: {v: c + m log(r)}", "like a logarithm"),
    ],
)
def test_a_tail_out_of_reach_is_named(keys, message):
    with pytest.raises(Unsupported, match=message):
        prove(keys)


def test_the_search_gives_up_within_its_stated_effort(monkeypatch):
    """Pohozaev's identity leaves no solution."""
    monkeypatch.setattr("capssim.search.shooting.first_solution.MOST_SHOTS", 12)
    with pytest.raises(NotProved, match=r"no solution, in 12 shots from the origin \(at most 12\).* does not show"):
        prove("d: 3, ode: Δu - u + u^7")
