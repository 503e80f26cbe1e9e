equation: schrodinger
d: 2
epsilon: -1
branch: {vary: omega, from: -9/4, to: -23/10}
