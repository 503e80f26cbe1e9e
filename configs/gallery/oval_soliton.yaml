# A dark soliton across the long axis of an oval trap.
#   μψ = -½Δψ + ½(x₁² + 4 x₂²)ψ + 50 ψ³ on ℝ², ∫ψ² = 1
# Proves a state, with μ ≈ 6.651195 and energy ≈ 4.9406.
equation: gross_pitaevskii
d: 2
beta: 50
trap: [1, 2]
symmetry: dipole
