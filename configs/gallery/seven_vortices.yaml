# A hexagon of vortices around a central one.
#   μψ = -½Δψ + ½|x|²ψ - 0.7 L_z ψ + 200 |ψ|²ψ on ℝ², ∫|ψ|² = 1
# Proves a state with seven vortices, with μ ≈ 6.631618 and energy ≈ 4.6864.
equation: gross_pitaevskii
d: 2
beta: 200
rotation: 0.7
vortices: [[0, 0], [2.2, 0], [1.1, 1.905], [-1.1, 1.905], [-2.2, 0], [-1.1, -1.905], [1.1, -1.905]]
