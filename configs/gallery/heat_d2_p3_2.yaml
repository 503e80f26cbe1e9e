# Heat equation with absorption of power 3/2, in the plane.
#   -Δu - (x/2)·∇u = 2u - |u|^(1/2) u on ℝ²
# Proves a positive radial solution, with u(0) ≈ 2.09670.
equation: heat
d: 2
p: 3/2
epsilon: 1
