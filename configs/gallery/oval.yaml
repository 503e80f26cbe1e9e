# The ground state in an oval trap, a benchmark of Bao and Du.
#   μψ = -½Δψ + ½(x₁² + 16 x₂²)ψ + 200 ψ³ on ℝ², ∫ψ² = 1
# Proves a state, with μ ≈ 16.297229 and energy ≈ 11.1560.
equation: gross_pitaevskii
d: 2
beta: 200
trap: [1, 4]
