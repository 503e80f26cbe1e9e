# Heat equation with a source of even power, in the plane.
#   -Δu - (x/2)·∇u = u/3 + |u|³ u on ℝ²
# Proves a positive radial solution, with u(0) ≈ 1.59423.
equation: heat
d: 2
p: 4
epsilon: -1
