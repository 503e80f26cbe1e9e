# A right side that is no power: the sine.
#   -Δu - (x/2)·∇u = 2 sin u on ℝ²
# Proves a positive profile, with u(0) ≈ 2.903662.
equation: custom
d: 2
f: 2 sin(u)
