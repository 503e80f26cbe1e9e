# Heat equation with a cubic source: a dipole in the plane.
#   -Δu - (x/2)·∇u = u/2 + u³ on ℝ²
# Proves a nonzero solution that is odd in x₁ and even in x₂, with u(1, 0.5) ≈ 1.58787.
equation: heat
d: 2
p: 3
epsilon: -1
symmetry: dipole
delta: 1e-7
