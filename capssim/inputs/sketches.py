"""A guess that any method can start from: a function of position, in float64. No proof depends on it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any

import numpy as np
from flint import arb

from ..kernel.errors import BadInput, NotProved
from ..kernel.interface.method import Quantity, Solution
from ..kernel.statement.evaluation import Evaluator
from ..kernel.statement.expression import Base, Expr, Power, R, Symbol
from ..kernel.statement.families import CONDENSATE
from ..kernel.statement.problem import Statement
from ..kernel.theorems.branch_json import format_any
from ..kernel.theorems.certificate import Certificate

Coordinates = Sequence[np.ndarray]
"""Of some points. Those that are left out are 0."""

# Past this multiple of the radius where u has half its height, but no later than at FARTHEST_BULK, u is its tail.
BULK, FARTHEST_BULK = 1.5, 8.0


def _radius(x: Coordinates) -> np.ndarray:
    return np.sqrt(sum(own * own for own in x))


class Sketch(ABC):
    """Of one component, as `eval` reports it. Its repr tells it from every other, since a sweep records that."""

    @abstractmethod
    def _values(self, x: Coordinates) -> np.ndarray: ...

    def at(self, x: Coordinates) -> np.ndarray:
        """Complex values, and 0 where there is none."""
        with np.errstate(all="ignore"):
            return np.nan_to_num(self._values(x) + 0j * _radius(x), posinf=0, neginf=0)

    def phi(self, problem: Statement, x: Coordinates) -> np.ndarray:
        """e^{r²/8}u, or the φ or ψ that is reported. A slow tail would outweigh the rest, so it is cut."""
        u, r = self.at(x).real, _radius(x)
        if problem.equation in ("schrodinger", CONDENSATE):
            return u
        peak = abs(u).max()
        bulk = min(BULK * r[abs(u) >= peak / 2].max() + 1, FARTHEST_BULK)
        r = np.minimum(r, 50)  # farther out, the weight leaves float64
        cap = peak * np.exp((bulk**2 - r**2) / 4)
        return np.clip(u, -cap, cap) * np.exp(r**2 / 8)

    def constant(self, name: str) -> float | None:
        """A start for this unknown, if it has one."""
        return None


class _Floats(Evaluator):
    def number(self, value: arb) -> Any:
        return np.float64(float(value))

    def apply(self, function: str, argument: Any) -> Any:
        return getattr(np, "arctan" if function == "atan" else function)(argument)

    def real_power(self, base: Base, value: Any, power: Power) -> Any:
        return abs(value) ** self(power.exponent) * np.sign(value) ** power.signed * np.log(abs(value)) ** power.logs


@dataclass(frozen=True)
class FormulaSketch(Sketch):
    """`parts` are the real part, and the imaginary one if there is one. `starts` have the unknowns in them."""

    parts: tuple[Expr, ...]
    starts: Mapping[Symbol, Expr]

    def __post_init__(self) -> None:
        if any(part.symbols("field") for part in self.parts):
            raise BadInput("expected a formula in position alone, such as 2 exp(-r^2/4)")
        for symbol in (symbol for part in self.parts for symbol in part.symbols("constant")):
            if symbol not in self.starts:
                raise BadInput(f"{symbol.name} has no value: give it a start under `unknowns`")
        r = np.geomspace(1e-4, 1e3, 200)
        if not self.at([r, r / 2, r / 3]).any():
            raise BadInput("the formula is 0, or has no value, wherever it was tried")

    def _values(self, x: Coordinates) -> np.ndarray:
        axes = {Symbol("x", axis=i): own for i, own in enumerate([*x, 0.0, 0.0][:3], 1)}
        floats = _Floats({R: _radius(x), **axes, **{s: _Floats({})(start) for s, start in self.starts.items()}})
        return np.asarray(sum(unit * floats(part) for unit, part in zip((1, 1j), self.parts, strict=False)))


@dataclass(frozen=True, repr=False)
class ProvedSketch(Sketch):
    """A component of a certificate, if it is a function of r, or on the line of x. Any method encloses its values."""

    certificate: Certificate
    name: str
    on_line: bool = False  # whether x may be negative

    def __repr__(self) -> str:
        return f"{self.name} of {sha256(format_any(self.certificate).encode()).hexdigest()[:16]}"

    @cached_property
    def _solution(self) -> Solution:
        return self.certificate.method.solution(self.certificate)

    def _middles(self, quantities: Sequence[Quantity]) -> np.ndarray:
        try:
            found = self._solution.enclose(quantities)
        except NotProved as error:
            raise BadInput(f"the values of this certificate cannot be read: {error}", "guess") from None
        return np.array([0.0 if low <= 0 <= high else float((low + high) / 2) for low, high in found])

    def _values(self, x: Coordinates) -> np.ndarray:
        from scipy.interpolate import CubicSpline

        places = np.asarray(x[0] if self.on_line else _radius(x))
        nodes = np.unique(places)
        if len(nodes) > 200:  # an enclosure costs milliseconds
            nodes = nodes[np.linspace(0, len(nodes) - 1, 200).astype(int)]
        try:
            values = self._real_values(self.name, nodes)
        except BadInput as error:
            if error.key == "guess":
                raise
            values = self._real_values(f"re({self.name})", nodes) + 1j * self._real_values(f"im({self.name})", nodes)
        return np.asarray(CubicSpline(nodes, values)(places)) if len(nodes) > 1 else values

    def _real_values(self, name: str, nodes: np.ndarray) -> np.ndarray:
        problem, method = self.certificate.problem, self.certificate.method
        return self._middles([method.profile_at(problem, [Fraction(f"{x:.12g}")], name) for x in nodes])

    def constant(self, name: str) -> float | None:
        with suppress(BadInput):
            return float(self._middles([self.certificate.method.quantity(self.certificate.problem, name)])[0])
        return None
