# A condensate in five dimensions.
#   μψ = -½Δψ + ½|x|²ψ + 100 ψ³ on ℝ⁵, ∫ψ² = 1
# Proves a positive state, with μ ≈ 3.067013 and energy ≈ 2.827590.
equation: gross_pitaevskii
d: 5
beta: 100
