# A hexagon of vortices around a central one.
# Proves a state with seven vortices, with μ ≈ 6.631618 and energy ≈ 4.6864.
equation: gross_pitaevskii
d: 2
beta: 200
rotation: 0.7
vortices: [[0, 0], [2.2, 0], [1.1, 1.905], [-1.1, 1.905], [-2.2, 0], [-1.1, -1.905], [1.1, -1.905]]
