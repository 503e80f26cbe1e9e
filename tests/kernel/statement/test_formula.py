import random
from fractions import Fraction as F

import pytest
from support import parse_formula

from capssim.kernel.errors import BadInput
from capssim.kernel.statement.terms import RightSide, Source, Term


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("u/2 + u^3 - u^5/20", [Term(F(1, 2), 1), Term(1, 3), Term(F(-1, 20), 5)]),
        ("-u^2", [Term(-1, 2)]),
        ("(-u)^2 + -2^2u", [Term(1, 2), Term(-4, 1)]),
        ("u^5/3", [Term(F(1, 3), 5)]),
        ("u/2/3*5", [Term(F(5, 6), 1)]),
        ("1e-3u + .5*u**2 + 2.E1 U^3", [Term(F(1, 1000), 1), Term(F(1, 2), 2), Term(20, 3)]),
        ("0.1000000000000000000000000000001*u", [Term(F(10**30 + 1, 10**31), 1)]),
        ("10^-100*u", [Term(F(1, 10**100), 1)]),
        ("u(1 - u)(1 + u)", [Term(1, 1), Term(-1, 3)]),
        ("(1 + u)^2 - 1 - u^2", [Term(2, 1)]),
        ("u - u + 0*u^3", []),
        ("u^2.0 + u^(4/2)", [Term(2, 2)]),
        ("u^(5/3) + |u|^(2/3) u", [Term(2, F(5, 3), absolute=True)]),
        ("u^1.5 + u^(4/3)", [Term(1, F(3, 2), absolute=True), Term(1, F(4, 3), absolute=True)]),
        ("u^2 * u^(5/3)", [Term(1, F(11, 3), absolute=True)]),
        ("|u|u + u^2", [Term(1, 2, absolute=True), Term(1, 2)]),
        ("| u |^2 u + abs( u )**2*u + u^3", [Term(3, 3)]),
        ("|u|^4 + (|u|u)^2", [Term(2, 4)]),
        ("(u^2)^(1/2)*u", [Term(1, 2, absolute=True)]),
        ("u/4 - u^2u'", [Term(F(1, 4), 1), Term(-1, 2, slopes=1)]),
        ("u*u_x + u ux + u'", [Term(2, 1, slopes=1), Term(1, 0, slopes=1)]),
        ("exp(r^2/4)*u^3 + e^z u^3 + e^(x^2/4) u^3 + exp(|x|^2/8)^2 u^3", [Term(4, 3, F(1))]),
        ("2e^-z*u + exp(-z)^(1/2)*u", [Term(2, 1, F(-1)), Term(1, 1, F(-1, 2))]),
        ("exp(z)*exp(-z)*u + exp(0)*u", [Term(2, 1)]),
    ],
)
def test_terms(text, terms):
    assert parse_formula(text, 1) == RightSide(tuple(terms))


@pytest.mark.parametrize(
    ("text", "d", "sources"),
    [
        ("(3 - z)*exp(-z)", 2, [Source(3, 0, -1), Source(F(-1, 4), 2, -1)]),
        ("r^3 exp(-r^2) + |x|^3 e^(-4z)", 3, [Source(2, 3, -4)]),
        ("(x + x^2 + x^3)exp(-x^2/2)", 1, [Source(1, 1, -2, True), Source(1, 2, -2), Source(1, 3, -2, True)]),
        ("(x|x| + r)*exp(-z)", 1, [Source(1, 2, -1, True), Source(1, 1, -1)]),
    ],
)
def test_sources(text, d, sources):
    assert parse_formula(text, d) == RightSide((), tuple(sources))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "at the end"),
        ("u +", "at the end"),
        ("u − u^3", "character 3"),
        ("٣*u", "character 1"),
        ("__import__('os')", "unknown name '__import__'"),
        ("u3", "Two names need *"),
        ("u + sni(u)", "character 5, 'sni(u)': unknown name 'sni': did you mean sin?"),
        ("sech(x)*u", "1/cosh"),
        ("u''", "first derivatives"),
        ("u(x)^3", "write u alone"),
        ("u^65", "exponent from -64"),
        ("u + sqrt(u)", "character 5, 'sqrt(u)': a root"),
        ("u'^(4/3)", "absolute value"),
        ("0^(-pi)", "other than 0"),
        ("log(0)", "other than 0"),
        ("log|u|^2", "ambiguous"),
        ("sin u", "with parentheses"),
        ("integral(u)", "only in a constraint"),
        ("|grad", "at the end"),
        ("(2^(2/3))^(3e99 + 3/2)", "limit"),
        ("(u", "never closed"),
        ("u)", "closes nothing"),
        ("1/2u", "ambiguous"),
        ("1/2(u + u^3)", "ambiguous"),
        ("exp(-1/4r^2)", "ambiguous"),
        ("u^2^3", "ambiguous"),
        ("e^-r^2", "ambiguous"),
        ("u^(2/3)*u", "ambiguous"),
        ("(u^(3/2))^2", "ambiguous"),
        ("u(0)", "only in a constraint"),
        ("1 000*u", "operator"),
        ("1,5*u", "with a point"),
        ("u/0", "divisor"),
        ("(-u)^(5/3)", "fractional power"),
        ("(u^3)^(1/2)", "fractional power"),
        ("u^64*u", "limit"),
        ("z^33", "limit"),
        ("exp(-1e7*z)", "limit"),
        ("1e99999999999*u", "limit"),
        ("10^(10^(10^3))", "limit"),
        ("((1e9999)^64)^64", "limit"),
        ("(1 + u + r + exp(z))^64", "limit of 200 terms"),
        pytest.param("(" * 17 + "u" + ")" * 17, "nesting", id="parentheses"),
        pytest.param("e^(" * 3000, "nesting", id="exponentials"),
        pytest.param("u+" * 5000 + "u", "limit is 10000", id="length"),
        pytest.param("+".join(["(1+u)^64"] * 1000), "work", id="many expansions"),
        pytest.param("u^2" + "*7^9999/3^9999*3^9999/7^9999" * 300, "work", id="many long numbers"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(BadInput) as refusal:
        parse_formula(text, 1)
    assert cause in str(refusal.value)
    assert refusal.value.key == "f"


def test_x_is_no_number_in_the_plane():
    with pytest.raises(BadInput, match=r"write r or \|x\|"):
        parse_formula("exp(-x^2)", 2)


def test_the_longest_plain_sum_is_within_the_limits():
    text = " + ".join(f"{k}/7*u^64*exp(-{k}*z)" for k in range(1, 201))
    assert parse_formula(text, 2).terms == tuple(Term(F(k, 7), 64, F(-k)) for k in range(1, 201))


def value_at(f, u, slope, x, gaussian):
    """f at a point, with `gaussian` for e^z. Exact for whole powers and weights."""
    total = 0
    for term in f.terms:
        power = abs(u) ** (term.power - 1) * u if term.absolute else u**term.power
        total += term.coefficient * power * slope**term.slopes * gaussian**term.weight
    for source in f.sources:
        sign = -1 if source.odd and x < 0 else 1
        total += source.coefficient * abs(x) ** source.degree * sign * gaussian**source.weight
    return total


def random_formula(rng, leaves, depth):
    """Text and its value, built side by side."""
    if depth == 0:
        return rng.choice(leaves)
    (a, left), (b, right) = (random_formula(rng, leaves, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            (f"{a} + {b}", left + right),
            (f"{a} - ({b})", left - right),
            (f"({a})*({b})", left * right),
            (f"-({a})^2/3", -(left**2) / 3),
            (f"2({a})**3", 2 * left**3),
        ]
    )


def test_random_formulas_keep_their_value():
    rng = random.Random(1)
    u, slope, x, gaussian = F(-3, 7), F(5, 11), F(-2, 3), F(13, 5)
    shared = [("0.25", F(1, 4)), ("3", F(3)), ("exp(-z)", 1 / gaussian), ("e^(r^2/2)", gaussian**2)]
    in_u = [("u", u), ("|u|u", abs(u) * u), ("u^2", u * u), ("|u|", abs(u)), ("u'", slope)]
    in_x = [("x", x), ("r", abs(x)), ("z", x * x / 4)]
    accepted = 0
    for _ in range(600):
        text, value = random_formula(rng, shared + rng.choice([in_u, in_x]), 4)
        try:
            f = parse_formula(text, 1)
        except BadInput:
            continue
        if f is None:
            continue
        accepted += 1
        assert value_at(f, u, slope, x, gaussian) == value, text
    assert accepted > 400


def test_random_tokens_give_a_right_side_or_a_refusal():
    rng = random.Random(2)
    tokens = [*"uuuuxrze+-*/^^()|'. ,0123", "exp(", "abs(", "**", "|u|", "1e9", "(1/2)", "\0", "é"]
    accepted = 0
    for _ in range(5000):
        try:
            f = parse_formula("".join(rng.choices(tokens, k=rng.randrange(1, 8))), 1)
        except BadInput as error:
            assert error.key == "f"
            continue
        if f is not None:
            accepted += 1
            assert all(part.coefficient for part in f.terms + f.sources)
            assert all(term.absolute for term in f.terms if term.power.denominator > 1)
            assert not any(term.absolute for term in f.terms if term.power % 2 == 1)
    assert accepted > 200
