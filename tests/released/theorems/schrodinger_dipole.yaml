# Defocusing cubic Schrödinger equation: a dipole in the plane.
#   -Δφ + (|x|²/16) φ - (5/4) φ = -φ³/2 on ℝ²
# Proves a nonzero solution that is odd in x₁ and even in x₂, with φ(1, 0.5) ≈ 0.697917.
equation: schrodinger
d: 2
epsilon: -1
omega: -5/2
symmetry: dipole
delta: 1e-12
