# The Townes soliton.
#   ΔQ - Q + Q³ = 0 on ℝ²
# Proves a positive solution, with Q(0) ≈ 2.206201.
equation: ode
d: 2
ode: laplace(Q) - Q + Q^3 = 0
delta: 1e-25
