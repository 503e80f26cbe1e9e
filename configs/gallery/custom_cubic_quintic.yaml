# An equation of one's own: cubic and quintic terms, in the plane.
#   -Δu - (x/2)·∇u = u/2 + u³ - u⁵/20 on ℝ²
# Proves a positive radial solution, with u(0) ≈ 1.36561.
equation: custom
d: 2
f: u/2 + u^3 - u^5/20
