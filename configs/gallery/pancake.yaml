# The trap of Dalfovo and Stringari, with 1000 atoms.
#   μψ = -½Δψ + ½(x₁² + x₂² + 8 x₃²)ψ + 4π·4.33 ψ³ on ℝ³, ∫ψ² = 1
# Proves a state, with μ ≈ 4.771331 and energy ≈ 3.8411.
equation: gross_pitaevskii
d: 3
beta: 4 pi * 4.33
trap: [1, 1, sqrt(8)]
