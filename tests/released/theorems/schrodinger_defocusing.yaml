# Defocusing cubic Schrödinger equation, in the plane.
#   -Δφ + (|x|²/16) φ - φ = -φ³/2 on ℝ²
# Proves a positive radial solution, with φ(0) ≈ 1.26542.
equation: schrodinger
d: 2
epsilon: -1
omega: -2
n: 500
