# The solution is u = exp(-x²/4) and v = u/2.
equation: custom
d: 1
f: {u: u/4 + exp(-r^2/4)/4, v: u/4}
