# Trapped Gross-Pitaevskii equation: an axial dipole in space.
#   -Δφ + (|x|²/16) φ - (3/2) φ = -φ³/2 on ℝ³
# Proves a nonzero solution, invariant about the x₃ axis and odd in x₃, with φ(0.5, 0, 1.5) ≈ 1.00134.
equation: schrodinger
d: 3
p: 3
epsilon: -1
omega: -3
symmetry: {axial: odd}
