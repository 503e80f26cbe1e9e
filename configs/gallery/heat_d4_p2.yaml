# Heat equation with a quadratic source, in four dimensions.
#   -Δu - (x/2)·∇u = u + |u| u on ℝ⁴
# Proves a positive radial solution, of norm ≈ 4.30433. For d ≥ 4 there is no pointwise bound.
equation: heat
d: 4
p: 2
epsilon: -1
