"""The search for whole branches: trace the curve, cut it into segments, and prove each. docs/search.md, "Branches"."""
