# The very singular solution of the heat equation with absorption.
#   -Δu - (x/2)·∇u = u/(p-1) - uᵖ on ℝ², p = 1.37
# Proves a positive profile, with u(0) ≈ 8.991083.
equation: heat
d: 2
p: 1.37
epsilon: 1
