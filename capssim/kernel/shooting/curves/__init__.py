"""Curves of solutions by shooting: the bounds of a point, for all σ of a segment at once. docs/proofs/curves.md."""
