# Blow-up of the heat equation above the Sobolev exponent, by a profile of the kind of Lepin and of Troy.
#   Δu - (r/2) u′ - u/6 + u⁷ = 0 on ℝ³
# Proves a positive solution, with u(0) ≈ 2.302521 and the tail 0.624561 r^(-1/3).
equation: ode
d: 3
ode: laplace(u) - (r/2) u' - u/(p - 1) + u^p = 0
parameters: {p: 7}
origin: a
tail: ell r^(-2/(p - 1))
unknowns: {a: 2.3}
delta: 1e-25
