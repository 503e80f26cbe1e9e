# The ground state in an oval trap, a benchmark of Bao and Du.
# Proves a state, with μ ≈ 16.297229 and energy ≈ 11.1560.
equation: gross_pitaevskii
d: 2
beta: 200
trap: [1, 4]
