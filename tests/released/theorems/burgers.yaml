# Generalised Burgers equation on the half line.
#   -u'' - (x/2) u' = u/4 - u² u' for x > 0, with u'(0) = 0
# Proves a positive solution, with u(0) ≈ 1.16538.
equation: burgers
delta: 1e-25
