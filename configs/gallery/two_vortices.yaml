# A pair of vortices in a rotating trap.
#   μψ = -½Δψ + ½|x|²ψ - 0.57 L_z ψ + 100 |ψ|²ψ on ℝ², ∫|ψ|² = 1
# Proves a state with two vortices, with μ ≈ 5.376980 and energy ≈ 3.8019.
equation: gross_pitaevskii
d: 2
beta: 100
rotation: 0.57
vortices: [[1, 0], [-1, 0]]
