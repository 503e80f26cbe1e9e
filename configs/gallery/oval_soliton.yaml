# A dark soliton across the long axis of an oval trap.
# Proves a state, with μ ≈ 6.651195 and energy ≈ 4.9406.
equation: gross_pitaevskii
d: 2
beta: 50
trap: [1, 2]
symmetry: dipole
