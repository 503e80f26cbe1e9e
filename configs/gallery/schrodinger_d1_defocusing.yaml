# Defocusing quintic Schrödinger equation, on the line.
#   -φ'' + (x²/16) φ - (3/4) φ = -φ⁵/2 on ℝ
# Proves a positive even solution, with φ(0) ≈ 1.08288.
equation: schrodinger
d: 1
epsilon: -1
omega: -3/2
