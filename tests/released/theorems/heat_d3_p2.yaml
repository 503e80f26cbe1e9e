# Heat equation with a quadratic source, in space.
#   -Δu - (x/2)·∇u = u + |u| u on ℝ³
# Proves a positive radial solution, with u(0) ≈ 1.57456.
equation: heat
d: 3
p: 2
epsilon: -1
n: 500
