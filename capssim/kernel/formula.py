"""Reads the text of a custom right side."""

from .terms import RightSide


def parse_formula(text: str, d: int) -> RightSide:
    raise NotImplementedError
