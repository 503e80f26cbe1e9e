# Heat equation with a source of power 5/2, in space.
#   -Δu - (x/2)·∇u = (2/3) u + |u|^(3/2) u on ℝ³
# Proves a positive radial solution, with u(0) ≈ 2.84594.
equation: heat
d: 3
p: 5/2
epsilon: -1
