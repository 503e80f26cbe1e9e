"""Numbers and polynomials that depend on the σ of a curve, for |σ| ≤ 1.

Each is the plain ball, or polynomial of balls, that holds its values for all σ, and also knows its powers of σ. So an
operation that is not written here is still sound: it only forgets how its result depends on σ.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from typing import Any

from flint import arb, arb_poly, arb_series

_UNIT = arb(0, 1)


def _spread(layers: Sequence[Any]) -> Any:
    """Holds every sum of these, each times a number in [−1, 1]."""
    return reduce(add, (layer * _UNIT for layer in layers), arb(0))


def _collapsed(layers: Sequence[Any]) -> Any:
    return layers[0] + _spread(layers[1:])


def _cut(layers: Sequence[Any], count: int) -> list[Any]:
    """With the powers from σ^count on inside the balls of the first."""
    return [layers[0] + _spread(layers[count:]), *layers[1:count]] if len(layers) > count else list(layers)


def _beyond(left: Sequence[Any], right: Sequence[Any], count: int) -> Any:
    """Holds the part of their product from σ^count on."""
    total, suffix, taken = arb(0), arb(0), len(right)
    for i, layer in enumerate(left):
        if (first := max(count - i, 0)) < len(right):
            suffix, taken = suffix + _spread(right[first:taken]), first
            total = total + layer * suffix
    return total


def _term(left: Sequence[Any], right: Sequence[Any], k: int) -> Any:
    """Of σ^k in their product."""
    return reduce(
        add, (left[i] * right[k - i] for i in range(max(k + 1 - len(right), 0), min(k + 1, len(left)))), arb(0)
    )


def _product(left: Sequence[Any], right: Sequence[Any], count: int) -> list[Any]:
    layers = [_term(left, right, k) for k in range(min(len(left) + len(right) - 1, count))]
    return [layers[0] + _beyond(left, right, count), *layers[1:]]


def _derivative(layers: Sequence[Any]) -> list[Any]:
    return [layer * k for k, layer in enumerate(layers) if k] or [layers[0] * 0]


def _inverse(x: Sequence[Any], count: int) -> list[Any]:
    """1/x − g is (1 − x·g)/x."""
    g = [1 / x[0]]
    for k in range(1, count):
        g.append(-g[0] * _term(x, g, k))
    return [g[0] + _beyond(x, g, count) / _collapsed(x), *g[1:]]


def _exp(x: Sequence[Any], count: int) -> list[Any]:
    """(g·e^−x)′ is (g′ − x′·g)·e^−x."""
    slope, g = _derivative(x), [x[0].exp()]
    for k in range(1, count):
        g.append(_term(slope, g, k - 1) / k)
    return [g[0] + _beyond(slope, g, count - 1) * (2 * _spread(x[1:]) + 0 * g[0]).exp() / count, *g[1:]]


def _sin_cos(x: Sequence[Any], count: int) -> tuple[list[Any], list[Any]]:
    slope, (sine, cosine) = _derivative(x), ([part] for part in x[0].sin_cos())
    for k in range(1, count):
        sine, cosine = [*sine, _term(slope, cosine, k - 1) / k], [*cosine, -_term(slope, sine, k - 1) / k]
    turn = _spread((2 * _spread(x[1:]) + 0 * sine[0]).sin_cos())
    error = (_beyond(slope, sine, count - 1) + _beyond(slope, cosine, count - 1)) * turn / count
    return [sine[0] + error, *sine[1:]], [cosine[0] + error, *cosine[1:]]


def _primitive(start: Any, x: Sequence[Any], divisor: Sequence[Any], count: int) -> list[Any]:
    """start + ∫₀^σ x′/divisor."""
    slope = _product(_derivative(x), _inverse(divisor, count), count)
    return _cut([start, *(layer / (k + 1) for k, layer in enumerate(slope))], count)


def _log(x: Sequence[Any], count: int) -> list[Any]:
    return _primitive(x[0].log(), x, x, count)


def _atan(x: Sequence[Any], count: int) -> list[Any]:
    square = _product(x, x, count + len(x))
    return _primitive(x[0].atan(), x, [square[0] + 1, *square[1:]], count)


class _Layered:
    """Σ layers[k]·σ^k, with at most `count` of them. At each σ, some numbers in the balls give the true value."""

    layers: list[Any]
    count: int

    def _made(self, layers: Sequence[Any], count: int, other: object = None) -> Any:
        return (Sheet if isinstance(self, arb_poly) or isinstance(other, arb_poly) else type(self))(layers, count)  # type: ignore[call-arg]

    def _combined(self, other: Any, combine: Callable[[list[Any], list[Any], int], list[Any]]) -> Any:
        if not isinstance(other, _Layered | arb | arb_poly | arb_series | int | float):
            return NotImplemented
        theirs, count = (
            (other.layers, max(self.count, other.count)) if isinstance(other, _Layered) else ([other], self.count)
        )
        return self._made(combine(self.layers, theirs, count), count, other)

    def __add__(self, other: Any) -> Any:
        return self._combined(other, lambda a, b, _: [*map(add, a, b), *a[len(b) :], *b[len(a) :]])

    def __mul__(self, other: Any) -> Any:
        return self._combined(other, _product)

    def __neg__(self) -> Any:
        return self._made([-layer for layer in self.layers], self.count)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__


class _Functions(_Layered):
    def inv(self) -> Any:
        return self._made(_inverse(self.layers, self.count), self.count)

    def exp(self) -> Any:
        return self._made(_exp(self.layers, self.count), self.count)

    def log(self) -> Any:
        return self._made(_log(self.layers, self.count), self.count)

    def atan(self) -> Any:
        return self._made(_atan(self.layers, self.count), self.count)

    def sin_cos(self) -> tuple[Any, Any]:
        sine, cosine = _sin_cos(self.layers, self.count)
        return self._made(sine, self.count), self._made(cosine, self.count)


class Varying(_Functions, arb):  # type: ignore[misc]
    """A number."""

    def __init__(self, layers: Sequence[Any], count: int) -> None:
        self.layers, self.count = _cut(list(map(arb, layers)), count), count
        arb.__init__(self, _collapsed(self.layers))

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / (arb(other) if isinstance(other, int | float) else other))

    def __rtruediv__(self, other: Any) -> Any:
        return self.inv() * other

    def __pow__(self, exponent: Any) -> Any:  # type: ignore[override]
        if isinstance(exponent, int) and exponent > 0:
            return self if exponent == 1 else self ** (exponent // 2) * self ** (exponent - exponent // 2)
        return arb(self) ** exponent

    def sin(self) -> Any:
        return self.sin_cos()[0]

    def cos(self) -> Any:
        return self.sin_cos()[1]

    def sinh(self) -> Any:
        return (self.exp() - (-self).exp()) / 2

    def cosh(self) -> Any:
        return (self.exp() + (-self).exp()) / 2

    def tanh(self) -> Any:
        return self.sinh() / self.cosh()


class _Truncated(_Functions):
    """A power series in τ, as `arb_series` is."""

    def __init__(self, layers: Sequence[Any], count: int) -> None:
        self.layers, self.count = list(layers), count


class Sheet(_Layered, arb_poly):  # type: ignore[misc]
    """A polynomial in τ."""

    def __init__(self, layers: Sequence[Any], count: int) -> None:
        self.layers, self.count = _cut([arb_poly() + layer for layer in layers], count), count
        arb_poly.__init__(self, _collapsed(self.layers))

    def _each(self, change: Callable[[arb_poly], arb_poly]) -> "Sheet":
        return Sheet(list(map(change, self.layers)), self.count)

    def truncate(self, n: int) -> "Sheet":
        return self._each(lambda layer: layer.truncate(n))

    def left_shift(self, n: int) -> "Sheet":
        return self._each(lambda layer: layer.left_shift(n))

    def right_shift(self, n: int) -> "Sheet":
        return self._each(lambda layer: layer.right_shift(n))

    def derivative(self) -> "Sheet":
        return self._each(arb_poly.derivative)

    def integral(self) -> "Sheet":
        return self._each(arb_poly.integral)

    def __getitem__(self, k: int) -> Varying:
        return Varying([layer[k] for layer in self.layers], self.count)

    def coeffs(self) -> list[Any]:
        return [self[k] for k in range(self.length())]

    def __call__(self, tau: Any) -> Any:
        return (Sheet if isinstance(tau, arb_poly) else Varying)([layer(tau) for layer in self.layers], self.count)


def layers_of(value: Any) -> list[Any]:
    return value.layers if isinstance(value, _Layered) else [value]


def polynomial(coefficients: Sequence[arb]) -> arb_poly:
    """A Sheet, if any of them varies."""
    if not (count := max((c.count for c in coefficients if isinstance(c, Varying)), default=0)):
        return arb_poly(list(coefficients))
    rows = list(map(layers_of, coefficients))
    return Sheet([arb_poly([row[k] if k < len(row) else 0 for row in rows]) for k in range(max(map(len, rows)))], count)


def as_series(value: Any, terms: int, beside: Any = None) -> Any:
    """It has inv, exp, log, atan and sin_cos, and can be multiplied by the number `beside`."""
    counts = [own.count for own in (value, beside) if isinstance(own, _Layered)]
    layers = [arb_series(layer, prec=terms) for layer in layers_of(value)]
    return _Truncated(layers, max(counts)) if counts else layers[0]


def as_polynomial(series: Any) -> arb_poly:
    layers = [arb_poly(layer.coeffs() if isinstance(layer, arb_series) else [layer]) for layer in layers_of(series)]
    return Sheet(layers, series.count) if isinstance(series, _Layered) else layers[0]
