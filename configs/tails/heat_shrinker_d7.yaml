# A blow-up profile of the heat equation in seven dimensions: the closed form of Galaktionov and Vázquez.
#   Δu - (r/2) u′ - u + u² = 0 on ℝ⁷
# Proves a positive solution, with u(0) ≈ 63.112698 and the tail 2.911688/r².
equation: ode
d: 7
ode: laplace(u) - (r/2) u' - u/(p - 1) + u^p = 0
parameters: {p: 2}
origin: a
tail: ell r^(-2/(p - 1))
unknowns: {a: 63}
delta: 1e-25
