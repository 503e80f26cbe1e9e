# The lower heat expander from the initial datum (3/4)/|x|^(1/3).
#   Δu + (r/2) u′ + u/6 + u⁷ = 0 on ℝ³
# Proves a positive solution, with u(0) ≈ 0.645063.
equation: ode
d: 3
ode: laplace(u) + (r/2) u' + u/(p - 1) + u^p = 0
parameters: {p: 7}
origin: a
tail: (3/4) r^(-1/3)
unknowns: {a: 0.65}
delta: 1e-25
