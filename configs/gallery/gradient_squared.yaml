# A cubic source, damped by the square of the gradient.
#   -Δu - (x/2)·∇u = u/2 + u³ - |∇u|²/2 on ℝ²
# Proves a positive radial profile, with u(0) ≈ 2.081037.
equation: custom
d: 2
f: u/2 + u^3 - |grad u|^2/2
guess: 2
