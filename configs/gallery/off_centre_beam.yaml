# A repulsive Gaussian beam beside the axis of the trap.
# Proves a state, with μ ≈ 5.936442 and energy ≈ 4.2130.
equation: gross_pitaevskii
d: 2
beta: 100
potential: 2 exp(-(x1 - 1)^2 - x2^2)
symmetry: none
