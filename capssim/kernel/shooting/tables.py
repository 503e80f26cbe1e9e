"""Arrays of balls in float64, bounded entry by entry, since the offsets differ in size by many orders.

Along a curve an array is a `Table`. Like the numbers of `series/varying.py`, it is the plain array that holds its
values for all σ, and also knows its powers of σ.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb

from ..arithmetic.float_balls import EPSILON, TINY, FloatBalls
from .series.varying import Varying, layers_of


def above(value: arb) -> float:
    return float(FloatBalls.enclose(value).magnitude())


def product_bound(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """At least the matrix product of two arrays ≥ 0."""
    return left @ right * (1 + (left.shape[-1] + 4) * EPSILON) + TINY


def sum_bound(*terms: np.ndarray) -> np.ndarray:
    """At least the sum of some arrays ≥ 0, each of which may have been rounded twice."""
    return sum(terms[1:], terms[0]) * (1 + (len(terms) + 4) * EPSILON) + TINY


@dataclass(frozen=True)
class Table(FloatBalls):
    """Within `rest` of Σ layers[k]·σ^k."""

    layers: np.ndarray
    rest: np.ndarray

    def __getitem__(self, index: Any) -> FloatBalls:
        return from_layers(np.array([layer[index] for layer in self.layers]), self.rest[index])

    def reshape(self, *shape: int) -> FloatBalls:
        return from_layers(np.array([layer.reshape(shape) for layer in self.layers]), self.rest.reshape(shape))

    def __add__(self, other: FloatBalls) -> FloatBalls:
        (left, right), rests = _aligned([self, other])
        layers = np.array([a + b for a, b in zip(left, right, strict=True)])
        return from_layers(layers, sum_bound(*rests, EPSILON * _magnitude(layers)))

    def __sub__(self, other: FloatBalls) -> FloatBalls:
        return self + _negated(other)

    def __rsub__(self, other: FloatBalls) -> FloatBalls:
        return _negated(self) + other

    def __mul__(self, other: FloatBalls) -> FloatBalls:
        return _multiplied(self, other, np.multiply, lambda a, b: sum_bound(a * b), 1)

    __radd__, __rmul__ = __add__, __mul__

    def balls(self) -> np.ndarray:
        columns = zip(
            FloatBalls(self.mid, self.rest).balls().flat, self.layers.reshape(len(self.layers), -1).T, strict=True
        )
        return np.array([Varying([first, *own[1:].tolist()], len(own)) for first, own in columns]).reshape(
            self.mid.shape
        )


def split(balls: FloatBalls) -> tuple[np.ndarray, np.ndarray]:
    """Its layers, and the bound on the rest."""
    return (balls.layers, balls.rest) if isinstance(balls, Table) else (np.asarray(balls.mid)[None], balls.rad)


def _magnitude(layers: np.ndarray) -> np.ndarray:
    return np.abs(layers[0]) if len(layers) == 1 else sum_bound(*np.abs(layers))


def from_layers(layers: np.ndarray, rest: np.ndarray | None = None) -> FloatBalls:
    rest = np.zeros(layers.shape[1:]) if rest is None else np.broadcast_to(rest, layers.shape[1:])
    if len(layers) == 1:
        return FloatBalls(layers[0], rest)
    return Table(layers[0], sum_bound(rest, _magnitude(layers[1:])), layers, rest)


def padded(layers: np.ndarray, count: int) -> np.ndarray:
    return (
        layers if len(layers) == count else np.concatenate([layers, np.zeros((count - len(layers), *layers.shape[1:]))])
    )


def _aligned(blocks: Sequence[FloatBalls]) -> tuple[list[np.ndarray], list[np.ndarray]]:
    pairs = list(map(split, blocks))
    count = max(len(layers) for layers, _ in pairs)
    return [padded(layers, count) for layers, _ in pairs], [rest for _, rest in pairs]


def _negated(balls: FloatBalls) -> FloatBalls:
    layers, rest = split(balls)
    return from_layers(-layers, rest)


def stack(blocks: Sequence[FloatBalls], axis: int = 0) -> FloatBalls:
    layers, rests = _aligned(blocks)
    return from_layers(np.concatenate(layers, axis + 1), np.concatenate(rests, axis))


def enclose(balls: Any) -> FloatBalls:
    """From an array or nested list of Arb balls, which may vary."""
    array = np.asarray(balls, dtype=object)
    if not (count := max((x.count for x in array.flat if isinstance(x, Varying)), default=0)):
        return FloatBalls.enclose(array)
    rows = FloatBalls.enclose([[*own, *[arb(0)] * (count - len(own))] for own in map(layers_of, array.flat)])
    return from_layers(rows.mid.T.reshape(count, *array.shape), sum_bound(*rows.rad.T).reshape(array.shape))


def _multiplied(left: FloatBalls, right: FloatBalls, times: Callable, bound: Callable, length: int) -> FloatBalls:
    """`times` takes sums of `length` products, and `bound` is at least its exact result for arrays ≥ 0."""
    (a, a_rest), (b, b_rest) = split(left), split(right)
    count = max(len(a), len(b))
    layers = [
        sum(times(a[i], b[k - i]) for i in range(max(k + 1 - len(b), 0), min(k + 1, len(a)))) for k in range(count)
    ]
    beyond = [bound(np.abs(a[i]), _magnitude(b[count - i :])) for i in range(1, len(a)) if count - i < len(b)]
    size = _magnitude(b)
    rounded = bound(_magnitude(a), sum_bound(size * ((length + count + 1) * EPSILON), b_rest))
    return from_layers(np.array(layers), sum_bound(rounded, bound(a_rest, sum_bound(size, b_rest)), *beyond))


def product(left: FloatBalls, right: FloatBalls) -> FloatBalls:
    """Of matrices."""
    return _multiplied(left, right, np.matmul, product_bound, left.mid.shape[-1])


def widened(balls: FloatBalls, radii: np.ndarray) -> FloatBalls:
    return balls + FloatBalls(np.zeros_like(radii), radii)
