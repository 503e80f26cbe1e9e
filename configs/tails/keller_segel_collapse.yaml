# Chemotactic collapse in three dimensions: the profile 4/(2 + r²) of Brenner et al.
#   w″ + (4/r - r/2) w′ - w + w (r w′ + 3w) = 0
# Proves a positive solution, with w(0) ≈ 2 and the tail ℓ/r², ℓ ≈ 4.
equation: ode
ode: w'' + (4/r - r/2) w' - w + w (r w' + 3w) = 0
origin: a
tail: ell/r^2
unknowns: {a: 2.1}
delta: 1e-25
