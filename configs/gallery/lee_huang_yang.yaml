# A condensate with the Lee-Huang-Yang correction.
#   μψ = -½Δψ + ½|x|²ψ + 100 ψ³ + 40 |ψ|³ψ on ℝ³, ∫ψ² = 1
# Proves a positive state, with μ ≈ 3.778725.
equation: gross_pitaevskii
d: 3
g: 100 psi^3 + 40 |psi|^3 psi
