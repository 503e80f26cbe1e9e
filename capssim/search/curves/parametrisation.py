"""Chooses what a branch is followed along: the constant that varies, or a quantity that is monotone through folds."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...kernel.errors import BadInput, NotProved
from ...kernel.spectral.problem import Problem
from ...kernel.statement.expression import Expr, Integral, Value, atoms_of, real
from ...kernel.statement.problem import Number
from ...kernel.statement.system import functionals
from ..spectral.galerkin.grids import Array
from .knots import varied
from .tracing import Station

# Of `_steadiness`. A quantity that nearly stalls makes short segments, and may turn back between two stations.
STEADY, LEAST_STEADY = 0.4, 0.02
SPARE_SWING = 1.5  # in the logarithm of its rate: by this much a wanted quantity may swing more than the most even
NEAR_END = 0.1  # in length. With `to`, the constant stays the parameter even so, for the sake of the theorem
NEAR_FOLD = 0.15  # a constant that slows to this share of its speed before and after may hide two folds


def stated_end(problem: Problem) -> tuple[str, Number] | None:
    """The quantity and the number, if the branch ends where the one equals the other."""
    branch = problem.branch
    assert branch is not None
    if branch.end is not None:
        return branch.vary, branch.end
    sides = [side.strip() for side in (branch.until or "").split("=")]
    for quantity, number in (sides, sides[::-1]):
        with suppress(BadInput):
            value = real(problem.number(number, "branch"))
            return quantity, value if isinstance(value, Fraction) else number
    return None


def is_polynomial_in_integrals(quantity: Expr) -> bool:
    """Along a segment the kernel knows only the size of an integral, so a root or a quotient of one has no bound."""
    return all(
        isinstance(base, Integral) and (power.plain(base) or 0) > 0
        for base, power in quantity.factors()
        if any(isinstance(atom, Integral) for atom in atoms_of(base))
    )


def _candidates(problem: Problem) -> list[str]:
    """The most wanted first. For d = 3 the gradient of a point value converges slowly, and so Z₁ is large."""
    system, end = problem.system, stated_end(problem)
    even = [name for name, own in problem.classes.items() if not own.lowest_degree]
    texts = [*([end[0]] if end else []), *system.unknowns, *(f"{name}(0)" for name in even)]
    texts += [f"integral({x})" for name in problem.names for x in (f"{name}^2", f"r^2 {name}^2")]
    texts += [f"integral({name})" for name in even] + [f"integral(|grad {name}|^2)" for name in problem.names]
    usable = {}
    for text in texts:
        with suppress(BadInput, NotProved):
            quantity = problem.reading.system_along(text).constraints[-1]
            if is_polynomial_in_integrals(quantity):
                usable[text] = problem.d == 3 and any(isinstance(atom, Value) for atom in functionals([quantity]))
    return sorted(usable, key=usable.__getitem__)


def _steadiness(rates: Array) -> float:
    """The least ratio of a rate to the largest near it. It is not positive if the quantity turns back."""
    rates = rates * np.sign(rates[0])
    return float(np.nan_to_num(np.min([x / np.abs(rates[max(i - 2, 0) : i + 3]).max() for i, x in enumerate(rates)])))


def _may_fold(rates: Array) -> bool:
    rates = rates * np.sign(rates[0])
    before, after = np.maximum.accumulate(rates), np.maximum.accumulate(rates[::-1])[::-1]
    return not (rates > NEAR_FOLD * np.minimum(before, after).clip(0)).all()


def _ends_near_a_fold(stations: list[Station], rates: Array) -> bool:
    """Whether the rate of the constant would reach 0 just past an end."""
    return any(
        abs(rates[i] * (stations[i].length - stations[j].length)) < NEAR_END * (abs(rates[j]) - abs(rates[i]))
        for i, j in ((0, 1), (-1, -2))
    )


def _blend(texts: list[str], rates: Array) -> tuple[str, Array] | None:
    """The combination whose least rate is largest, by linear programming. Rates are stations × quantities."""
    from scipy.optimize import linprog

    sizes = np.abs(rates).max(axis=0) + 1e-300
    rows = rates / sizes / np.linalg.norm(rates / sizes, axis=1)[:, None]
    count, ones = len(texts), np.ones((len(rows), 1))
    inequalities = np.block([[-rows, rows, ones], [np.ones((1, 2 * count)), np.zeros((1, 1))]])
    best = linprog(np.append(np.zeros(2 * count), -1), inequalities, np.append(0 * ones, 1))
    if not best.success or not best.x[-1] > 0:
        return None
    shares = best.x[:count] - best.x[count:-1]
    multiples = np.where(np.abs(shares) > 0.01, shares / sizes, 0)
    multiples = np.array([float(f"{x:.2g}") for x in multiples / np.abs(multiples).max()])
    terms = (
        f"{'-' if x < 0 else '+'} {np.format_float_positional(abs(x), trim='-')} ({text})"
        for x, text in zip(multiples, texts, strict=True)
        if x
    )
    return " ".join(terms).removeprefix("+ "), rates @ multiples


def choose_along(problem: Problem, stations: list[Station]) -> tuple[str | None, int]:
    """With the number of stations that it serves: all, unless no quantity is monotone that far."""
    texts = list(dict.fromkeys([varied(problem).name, *_candidates(problem)]))
    quantities = list(map(problem.reading.quantity, texts))
    every = np.nan_to_num([station.rates(quantities) for station in stations])
    has_until = problem.branch is not None and problem.branch.until is not None
    for count in range(len(stations), 1, -1):
        rates = every[:count]
        if not (_may_fold(rates[:, 0]) or (has_until and _ends_near_a_fold(stations[:count], rates[:, 0]))):
            return None, count
        scores = {text: _steadiness(own) for text, own in zip(texts[1:], rates.T[1:], strict=True)}
        if steady := [text for text, score in scores.items() if score > STEADY]:
            swings = {text: np.abs(np.diff(np.log(np.abs(rates[:, texts.index(text)])))).sum() for text in steady}
            return next(text for text in steady if swings[text] <= min(swings.values()) + SPARE_SWING), count
        if blend := _blend(texts, rates):
            scores[blend[0]] = _steadiness(blend[1]) / 2  # a plain quantity reads better in a theorem
        if scores[best := max(scores, key=scores.__getitem__)] > LEAST_STEADY:
            return best, count
    return None, 1
