# Heat equation with a source: the positive profile for a whole range of exponents.
#   -Δu - x/2·∇u = u/(p-1) + u^p on ℝ²
# Proves a curve of positive radial solutions for every real p in [2.2, 5].
equation: heat
d: 2
epsilon: -1
branch: {vary: p, from: 2.2, to: 5}
