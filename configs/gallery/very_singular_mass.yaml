# The mass of a very singular solution.
#   -Δu - (x/2)·∇u = 3u/2 - u^(5/3) on ℝ²
# Proves a positive profile, whose mass `capssim eval CERT --of 'integral(u)'` encloses: about 11.981707.
equation: heat
d: 2
p: 5/3
epsilon: 1
