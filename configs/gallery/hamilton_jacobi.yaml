# The viscous Hamilton-Jacobi equation, on the half line.
#   -u'' - (x/2)u' = u - |u'|^(4/3) for x > 0, u'(0) = 0
# Proves a positive profile, with u(0) ≈ 1.212. The gradient term has a corner at x = 0, which limits δ.
equation: custom
d: 1
f: u - |u'|^(4/3)
guess: 1
