# Blow-up of the harmonic map heat flow: the shrinker that Biernat and Bizoń study.
#   Δu - (r/2) u′ - sin(2u)/r² = 0 on ℝ³
# Proves a positive solution, with u′(0) ≈ 2.738753 and the limit 2.143937.
equation: ode
d: 3
ode: laplace(u) - (r/2) u' - (d - 1) sin(2u)/(2 r^2) = 0
origin: a r
tail: b
unknowns: {a: 2.7}
delta: 1e-25
