# Focusing cubic Schrödinger equation: the ground state for a whole range of frequencies.
#   -Δφ + (|x|²/16) φ + (ω/2) φ = φ³/2 on ℝ²
# Proves a curve of positive radial solutions for every ω in [-0.9, 2]. It leaves φ = 0 at ω = -1.
equation: schrodinger
d: 2
epsilon: 1
branch: {vary: omega, from: -0.9, to: 2}
