# A saturable nonlinearity, written as a quotient.
#   -Δu - (x/2)·∇u = u/2 + u³/(1 + u²/4) on ℝ²
# Proves a positive profile, with u(0) ≈ 1.490055.
equation: custom
d: 2
f: u/2 + u^3/(1 + u^2/4)
