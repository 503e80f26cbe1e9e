# An equation with a source term, in the plane.
#   -Δu - (x/2)·∇u = u/2 - u³ + (1 + r²) exp(-r²/2) on ℝ²
# Proves a nonzero radial solution. With a source term, zeros are not counted.
equation: custom
d: 2
f: u/2 - u^3 + (1 + r^2) exp(-r^2/2)
