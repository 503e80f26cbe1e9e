# Focusing Schrödinger equation with the critical power 7/3, in space.
#   -Δφ + (|x|²/16) φ = |φ|^(4/3) φ/2 on ℝ³
# Proves a positive radial solution, with φ(0) ≈ 3.20318.
equation: schrodinger
d: 3
epsilon: 1
omega: 0
