"""The method `ode`: validated multiple shooting on [0, ∞). `method.py` is the way in. docs/proofs/shooting.md.

`equation/` states the ODE, and `series/` expands formulas. `steps.py` and `ends.py` enclose the solutions on one
piece of the half line, and `matching.py` joins the pieces by a fixed-point theorem.
"""
