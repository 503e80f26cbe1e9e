# The quadratic heat equation with convection along x₃.
#   -Δu - (x/2)·∇u = u + u² + u ∂₃u/2 on ℝ³
# Proves a solution that is invariant about the x₃ axis, with u(0.5, 0, 1) ≈ 0.640.
equation: custom
d: 3
f: u + u^2 + u u_x3/2
symmetry: {axial: none}
guess: 1.5
delta: 1e-4
