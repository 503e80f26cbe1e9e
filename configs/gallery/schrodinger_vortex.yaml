# Defocusing cubic Schrödinger equation: a vortex in the plane.
#   -Δφ + (|x|²/16) φ - (3/2) φ = -|φ|² φ/2 on ℝ²
# Proves a solution φ = g(r) exp(iθ) whose real g has no zero in r > 0, with g(2) ≈ 1.16373.
equation: schrodinger
d: 2
epsilon: -1
omega: -3
symmetry: {vortex: 1}
