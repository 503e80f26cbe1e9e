# Heat equation with a cubic source, in the plane.
#   -Δu - (x/2)·∇u = u/2 + u³ on ℝ²
# Proves a positive radial solution, with u(0) ≈ 1.33665.
equation: heat
d: 2
p: 3
epsilon: -1
n: 500
