# A second heat expander from the datum of expander_stable: the Cauchy problem has two solutions.
#   Δu + (r/2) u′ + u/6 + u⁷ = 0 on ℝ³
# Proves a positive solution, with u(0) ≈ 1.562139.
equation: ode
d: 3
ode: laplace(u) + (r/2) u' + u/(p - 1) + u^p = 0
parameters: {p: 7}
origin: a
tail: (3/4) r^(-1/3)
unknowns: {a: 1.6}
delta: 1e-25
