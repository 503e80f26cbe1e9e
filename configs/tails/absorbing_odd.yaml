# An odd heat profile with absorption, and a closed form: 2r/(r² + 6).
#   u″ + (r/2) u′ + u/2 - 2u³ = 0
# Proves a solution with u′(0) = 1/3 and the tail ℓ/r, ℓ ≈ 2.
equation: ode
ode: u'' + (r/2) u' + u/2 - 2u^3 = 0
origin: r/3
tail: ell/r
delta: 1e-25
