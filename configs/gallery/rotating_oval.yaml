# One vortex in a rotating trap that is not round.
#   μψ = -½Δψ + ½(x₁² + 1.21 x₂²)ψ - ½ L_z ψ + 100 |ψ|²ψ on ℝ², ∫|ψ|² = 1
# Proves a state with a central vortex, with μ ≈ 5.841272 and energy ≈ 4.0794.
equation: gross_pitaevskii
d: 2
beta: 100
trap: [1, 1.1]
rotation: 1/2
vortices: [[0, 0]]
