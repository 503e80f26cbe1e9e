# The ground state of a condensate in the plane, in physical units.
#   μψ = -½Δψ + ½|x|²ψ + 100 ψ³ on ℝ², ∫ψ² = 1
# Proves a positive state, with μ ≈ 5.759754 and energy ≈ 3.945944.
equation: gross_pitaevskii
d: 2
beta: 100
