# The ground state of a condensate on the line, in physical units.
#   μψ = -½Δψ + ½|x|²ψ + 31.371 ψ³ on ℝ, ∫ψ² = 1
# Proves a positive state, with μ ≈ 6.552683 and energy ≈ 3.981004.
equation: gross_pitaevskii
d: 1
beta: 31.371
