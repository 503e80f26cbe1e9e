# A Keller-Segel expander of mass 4π in the plane. m is the mass within r, over 2π.
#   m″ - m′/r + r m′/2 + m m′/r = 0
# Proves a positive solution that tends to 2, with m ≈ 1.319478 r² near 0.
equation: ode
ode: m'' - m'/r + r m'/2 + m m'/r = 0
origin: a r^2
tail: 2
unknowns: {a: 1.3}
delta: 1e-25
