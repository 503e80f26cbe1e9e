# Integrals of the cubic heat profile.
#   -Δu - (x/2)·∇u = u/2 + u³ on ℝ²
# Proves a positive profile, whose mass `capssim eval CERT --of 'integral(u)'` encloses: about 10.111338.
equation: heat
d: 2
p: 3
epsilon: -1
