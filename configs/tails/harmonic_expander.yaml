# An expander of the harmonic map heat flow that tends to the equator, after Germain and Rupflin.
#   Δu + (r/2) u′ - sin(2u)/r² = 0 on ℝ³
# Proves a positive solution, with u′(0) ≈ 1.530739.
equation: ode
d: 3
ode: laplace(u) + (r/2) u' - (d - 1) sin(2u)/(2 r^2) = 0
origin: a r
tail: pi/2
unknowns: {a: 1.5}
delta: 1e-25
