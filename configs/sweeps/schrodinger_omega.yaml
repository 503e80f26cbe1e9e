# Defocusing cubic Schrödinger equation at 40 values of ω, for `capssim sweep`.
#   -Δφ + (|x|²/16) φ + (ω/2) φ = -φ³/2 on ℝ²
# Proves a positive radial solution at each of ω = -5, -4.9, …, -1.1, and nothing between them.
equation: schrodinger
d: 2
epsilon: -1
omega: {from: -5, to: -1.1, count: 40}
