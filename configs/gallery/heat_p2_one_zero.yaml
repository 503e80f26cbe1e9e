# A heat profile that changes sign, with p = 2.
#   -Δu - (x/2)·∇u = u + |u|u on ℝ³
# Proves a profile with one zero and u(0) ≈ 15.13. |u|u has a corner at the zero, so δ is far above 1e-12.
equation: heat
d: 3
p: 2
epsilon: -1
zeros: 1
