# The heat expanders from the initial datum ℓ/|x|^(1/3), as ℓ varies.
#   Δu + (r/2) u′ + u/6 + u⁷ = 0 on ℝ³
# Proves a curve from ℓ = 0.6 until u(0) = 4. It passes ℓ = 3/4 three times: three solutions from one datum.
equation: ode
d: 3
ode: laplace(u) + (r/2) u' + u/(p - 1) + u^p = 0
parameters: {p: 7}
origin: a
tail: ell r^(-2/(p - 1))
unknowns: {a: 0.5}
branch: {vary: ell, from: 0.6, until: u(0) = 4}
