"""Numbers, series and tables that depend on σ hold their true values at each σ."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_poly, arb_series

from capssim.kernel.arithmetic.balls import ball, working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.shooting.series.models import Model
from capssim.kernel.shooting.series.numbers import Numbers, Unbounded
from capssim.kernel.shooting.series.varying import Sheet, Varying, as_polynomial, as_series, layers_of
from capssim.kernel.shooting.tables import enclose, from_layers, product, split, stack

pytestmark = pytest.mark.usefixtures("precise")
SIGMAS, TERMS = [Fraction(k, 4) for k in range(-4, 5)], 5
FORMULAS = {
    "sum": lambda x, y: 2 - x + y - arb(3) + (-x),
    "product": lambda x, y: arb(3) * x * y * 2,
    "quotient": lambda x, y: x / y / 3 + arb(1) / y,
    "power": lambda x, y: x**5 + y**-2,
    "root": lambda x, y: x.sqrt() + x**y + arb(2) ** y + abs(-y),  # these have no rule in σ
    **{name: lambda x, y, name=name: getattr(x, name)() for name in ("exp", "log", "atan", "sin", "cos", "tanh")},
}


def at(value, sigma):
    """At a higher precision than that of the value."""
    return sum((layer * ball(sigma) ** k for k, layer in enumerate(layers_of(value)) if k), layers_of(value)[0])


def drawn(generator, count):
    return [arb(generator.uniform(1, 1.5)), *(arb(generator.uniform(-1, 1) / 4**k) for k in range(1, count))]


def exactly(layers, sigma):
    return arb_poly(layers)(ball(sigma))


@pytest.mark.parametrize("name", FORMULAS)
def test_a_varying_number_holds_its_value(name):
    generator, formula = random.Random(name), FORMULAS[name]
    for count, length in [(1, 3), (2, 2), (2, 4), (3, 2), (3, 3), (6, 4), (12, 3)] * 3:
        x, y = drawn(generator, length), drawn(generator, length)
        with working_precision(100):
            found = formula(Varying(x, count), Varying(y, count))
        assert found.is_finite() or (name == "tanh" and count == 1)
        for sigma in SIGMAS:
            true = formula(exactly(x, sigma), exactly(y, sigma))
            assert at(found, sigma).overlaps(true) and arb(found).overlaps(true)
        assert count < 12 or name in ("root", "power") or layers_of(found)[0].rad() < 1e-4


@pytest.mark.parametrize("name", ["inv", "exp", "log", "atan", "sin", "cos"])
def test_a_varying_series_holds_its_coefficients(name):
    def applied(series):
        return series.sin_cos()[name == "cos"] if name in ("sin", "cos") else getattr(series, name)()

    generator = random.Random(name)
    for count, length, size in [(1, 2, 1), (2, 2, 1), (3, 3, 1), (6, 2, 1), (3, 3, 0)]:
        rows = [drawn(generator, length) for _ in range(3)]
        layers = [arb_poly([row[k] * (size if k else 1) for row in rows]) for k in range(length)]
        with Numbers({}, 100).precision(TERMS):
            found = as_polynomial(applied(as_series(Sheet(layers, count), TERMS)))
        for sigma in SIGMAS:
            with Numbers({}, 200).precision(TERMS):
                true = applied(arb_series(at(Sheet(layers, length), sigma), prec=TERMS))
            assert all(at(found[k], sigma).overlaps(true[k]) for k in range(TERMS))


def test_a_sheet_holds_its_values():
    generator = random.Random(1)
    x, y = ([arb_poly(drawn(generator, 4)) * 0.25**k for k in range(3)] for _ in range(2))

    def formula(p, q, c):
        own = (p * q - c * p.derivative() + arb_poly([1, 2]) * q.integral()).left_shift(2).right_shift(1).truncate(6)
        return own(arb_poly([0.25, 0.5]))(arb(0.75))

    found = formula(Sheet(x, 3), Sheet(y, 3), Varying([1, 0.5], 3))
    for sigma in SIGMAS:
        true = formula(at(Sheet(x, 3), sigma), at(Sheet(y, 3), sigma), 1 + ball(sigma) / 2)
        assert len(found.layers) == 3 and at(found, sigma).overlaps(true)


def test_a_pole_along_the_segment_gives_no_bound():
    x = Varying([0.5, 1], 8)
    assert not (1 / x).is_finite() and not x.log().is_finite()
    with Numbers({}, 64).precision(TERMS), pytest.raises(Unbounded):
        Model(Sheet([arb_poly([0, 1]), arb_poly([3])], 3)).atan()


def test_a_model_in_floats_is_near_its_function_for_all_sigma():
    layers = [arb_poly([1]), arb_poly([arb(1) / 3, arb(0, 1e-6)])]
    with Numbers({}, 200).precision(TERMS):
        coefficients, distance = Model(Sheet(layers, 2)).in_floats(TERMS)
    assert coefficients[1, 0] == 1 / 3 and 1e-6 <= distance < 2e-6


fractions = np.vectorize(Fraction, otypes=[object])
TABLES = {
    "sum": (lambda a, b: a + b, lambda a, b: a + b),
    "difference": (lambda a, b: a - b, lambda a, b: a - b),
    "entries": (lambda a, b: a * b, lambda a, b: a * b),
    "product": (product, np.matmul),
    "stack": (lambda a, b: stack([a[:2], b.reshape(3, 3)]), lambda a, b: np.vstack([a[:2], b])),
    "balls": (lambda a, b: enclose(a.balls() * b.balls()), lambda a, b: a * b),
}


def on(layers, sigma):
    return sum(fractions(layer) * sigma**k for k, layer in enumerate(layers))


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("kind", ["rounded", "cut", "wide"])
def test_a_table_holds_its_entries(name, kind):
    """In exact arithmetic. The last layers of the first kind are 0, so that its only error is the rounding."""
    generator, (operation, truth) = np.random.default_rng(7), TABLES[name]
    for counts in ((3, 3), (1, 3), (3, 1), (2, 3)):
        layers = [generator.normal(size=(count, 3, 3)) for count in counts]
        for own in layers if kind != "cut" else ():
            own[2:] = 0
        rest = np.full((3, 3), 2.0**-10 * (kind == "wide"))
        found = operation(*(from_layers(own, rest) for own in layers))
        for sigma in SIGMAS[::2]:
            true = truth(*(on(own, sigma) + fractions(rest * generator.choice([-1, 1], (3, 3))) for own in layers))
            for own, radii in (split(found), split(FloatBalls(found.mid, found.rad))):
                assert (abs(on(own, sigma) - true) <= fractions(radii)).all()
