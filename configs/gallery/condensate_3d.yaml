# The ground state of a condensate in space, in physical units.
#   μψ = -½Δψ + ½|x|²ψ + 627.4 ψ³ on ℝ³, ∫ψ² = 1
# Proves a positive state, with μ ≈ 7.248383 and energy ≈ 5.309422.
equation: gross_pitaevskii
d: 3
beta: 627.4
