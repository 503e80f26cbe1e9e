# The heat profile with an exponent of three decimals, at the cost of any other.
#   -Δu - (x/2)·∇u = u/(p-1) + uᵖ on ℝ², p = 2.718
# Proves a positive profile to 25 digits, with u(0) ≈ 1.152432.
equation: heat
d: 2
p: 2.718
epsilon: -1
delta: 1e-25
