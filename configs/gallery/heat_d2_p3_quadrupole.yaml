# Heat equation with a cubic source: a quadrupole in the plane.
#   -Δu - (x/2)·∇u = u/2 + u³ on ℝ²
# Proves a nonzero solution made of cos 2θ, cos 6θ, cos 10θ, …, with u(1, 0.25) ≈ 1.61106.
equation: heat
d: 2
p: 3
epsilon: -1
symmetry: {alternating: 2}
