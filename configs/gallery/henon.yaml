# The Hénon equation: a power of r as a weight.
#   -Δu - (x/2)·∇u = u/2 + r²u³ on ℝ²
# Proves a positive profile, with u(0) ≈ 0.994603.
equation: custom
d: 2
f: u/2 + r^2 u^3
