# A repulsive Gaussian beam beside the axis of the trap.
#   μψ = -½Δψ + ½|x|²ψ + 2 exp(-(x₁ - 1)² - x₂²) ψ + 100 ψ³ on ℝ², ∫ψ² = 1
# Proves a state, with μ ≈ 5.936442 and energy ≈ 4.2130.
equation: gross_pitaevskii
d: 2
beta: 100
potential: 2 exp(-(x1 - 1)^2 - x2^2)
symmetry: none
