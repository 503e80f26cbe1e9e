"""Branches by shooting: follow the curve, plan its pieces, and fit and prove each. docs/search.md."""
