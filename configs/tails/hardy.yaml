# A heat profile whose weight is singular at the origin.
#   Δu + (r/2) u′ + u/2 + u²/r = 0 on ℝ³
# Proves a positive solution, with u(0) ≈ 4.891116.
equation: ode
d: 3
ode: laplace(u) + (r/2) u' + u/2 + u^2/r = 0
guess: 4.9
