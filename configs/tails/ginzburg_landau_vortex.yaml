# The modulus of the Ginzburg-Landau vortex of degree 1.
#   Δu - u/r² + u (1 - u²) = 0 on ℝ²
# Proves a positive solution that tends to 1, with u′(0) ≈ 0.583189.
equation: ode
d: 2
ode: laplace(u) - u/r^2 + u (1 - u^2) = 0
origin: a r
tail: 1
unknowns: {a: 0.6}
delta: 1e-25
