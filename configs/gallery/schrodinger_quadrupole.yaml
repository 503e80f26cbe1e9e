# Defocusing cubic Schrödinger equation: a quadrupole in the plane.
#   -Δφ + (|x|²/16) φ - (7/4) φ = -φ³/2 on ℝ²
# Proves a nonzero solution made of cos 2θ, cos 6θ, cos 10θ, …, with φ(2, 0.5) ≈ 0.733625.
equation: schrodinger
d: 2
epsilon: -1
omega: -7/2
symmetry: {alternating: 2}
