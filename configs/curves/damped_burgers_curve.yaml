# The generalised Burgers profile on the half line, with a damping k.
#   -u″ - (x/2) u′ = u/4 - u²u′ - k u⁵
# Proves a curve from k = 0 until u(0) = 1.7, with a fold at k ≈ 0.0369924.
equation: custom
d: 1
f: u/4 - u^2 u' - k u^5
method: ode
branch: {vary: k, from: 0, until: u(0) = 1.7}
