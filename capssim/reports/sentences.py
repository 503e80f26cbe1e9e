"""Phrases that the theorems of all methods use. Mathematics stands between $ signs."""

from collections.abc import Sequence

from .interface import Sentence


def listed(symbols: Sequence[str]) -> str:
    marked = [f"${symbol}$" for symbol in symbols]
    return " and ".join(filter(None, [", ".join(marked[:-1]), marked[-1]]))


def displayed(words: str, formulas: Sequence[str], end: str = ".") -> list[Sentence]:
    ends = [","] * (len(formulas) - 1) + [end]
    return [Sentence(words * (i == 0), formula + ends[i]) for i, formula in enumerate(formulas)]


def space(d: int) -> str:
    return {1: "ℝ", 2: "ℝ²", 3: "ℝ³"}.get(d, f"ℝ^{{{d}}}")
