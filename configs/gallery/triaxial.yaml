# The ground state in a trap with three different frequencies.
#   μψ = -½Δψ + ½(x₁² + 4 x₂² + 16 x₃²)ψ + 200 ψ³ on ℝ³, ∫ψ² = 1
# Proves a state, with μ ≈ 11.010058 and energy ≈ 8.3345.
equation: gross_pitaevskii
d: 3
beta: 200
trap: [1, 2, 4]
