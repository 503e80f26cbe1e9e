# A heat expander with u(0) = 1, and the initial datum ℓ/|x|^(1/3) that it starts from.
#   Δu + (r/2) u′ + u/6 + u⁷ = 0 on ℝ³
# Proves a positive solution, with ℓ ≈ 0.831907.
equation: ode
d: 3
ode: laplace(u) + (r/2) u' + u/(p - 1) + u^p = 0
parameters: {p: 7}
origin: 1
tail: ell r^(-2/(p - 1))
delta: 1e-25
