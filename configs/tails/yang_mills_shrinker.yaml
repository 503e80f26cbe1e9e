# Blow-up of the Yang-Mills heat flow in five dimensions: Weinkove's shrinker, which has a closed form.
#   u″ + (2/r - r/2) u′ - 3u(u - 1)(u - 2)/r² = 0
# Proves a positive solution, with u ≈ 2.343095 r² near 0 and the limit 1.632993.
equation: ode
d: 5
ode: u'' + ((d - 3)/r - r/2) u' - (d - 2) u (u - 1)(u - 2)/r^2 = 0
origin: a r^2
tail: b
unknowns: {a: 2.3}
delta: 1e-25
