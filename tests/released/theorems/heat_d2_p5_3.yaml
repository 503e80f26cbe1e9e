# Heat equation with absorption of power 5/3, in the plane.
#   -Δu - (x/2)·∇u = (3/2) u - |u|^(2/3) u on ℝ²
# Proves a positive radial solution, with u(0) ≈ 0.727803.
equation: heat
d: 2
p: 5/3
epsilon: 1
delta: 1e-27
