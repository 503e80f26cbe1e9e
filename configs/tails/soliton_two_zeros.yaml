# The second excited state of the cubic soliton equation, found from its zeros alone.
#   Δu - u + u³ = 0 on ℝ³
# Proves a solution with two zeros, and u(0) ≈ 29.131212.
equation: ode
d: 3
ode: laplace(u) - u + u^3 = 0
zeros: 2
delta: 1e-25
