# A tall nodal profile of the heat equation, by shooting.
#   -Δu - x/2·∇u = u/2 + u³ on ℝ³
# Proves a radial solution in H²(μ) with five zeros, and u(0) ≈ 274.510733.
equation: heat
d: 3
p: 3
epsilon: -1
zeros: 5
method: ode
delta: 1e-25
