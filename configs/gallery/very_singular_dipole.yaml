# The odd very singular solution on the line.
#   -Δu - (x/2)·∇u = 2u - √|u| u on ℝ
# Proves an odd profile with u(1) ≈ 1.438. The term √|u| u has a corner at x = 0, which limits δ.
equation: heat
d: 1
p: 3/2
epsilon: 1
symmetry: odd
