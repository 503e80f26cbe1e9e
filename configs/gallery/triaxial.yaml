# The ground state in a trap with three different frequencies.
# Proves a state, with μ ≈ 11.010058 and energy ≈ 8.3345.
equation: gross_pitaevskii
d: 3
beta: 200
trap: [1, 2, 4]
