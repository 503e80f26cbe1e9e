"""Formulas as series in a variable τ, with a remainder. docs/proofs/taylor-models.md."""
