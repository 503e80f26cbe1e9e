# One vortex in a rotating trap that is not round.
# Proves a state with a central vortex, with μ ≈ 5.841272 and energy ≈ 4.0794.
equation: gross_pitaevskii
d: 2
beta: 100
trap: [1, 1.1]
rotation: 1/2
vortices: [[0, 0]]
