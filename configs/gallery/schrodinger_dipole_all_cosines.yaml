# Defocusing cubic Schrödinger equation: the dipole among all cosines.
#   -Δφ + (|x|²/16) φ - (5/4) φ = -φ³/2 on ℝ²
# Proves the dipole, with φ(1, 0.5) ≈ 0.697917, locally unique among all functions that are even in x₂.
# Without the guess, the search would find the smallest solution in this class.
equation: schrodinger
d: 2
epsilon: -1
omega: -5/2
symmetry: {dihedral: 1}
guess: dipole
