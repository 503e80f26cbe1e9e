# Trapped Gross-Pitaevskii equation: eight lobes in space.
#   -Δφ + (|x|²/16) φ - (5/2) φ = -φ³/2 on ℝ³
# Proves a nonzero solution, odd in x₃ and made of cos 2θ, cos 6θ, …, with φ(2, 0.5, 1.5) ≈ 0.8002.
equation: schrodinger
d: 3
p: 3
epsilon: -1
omega: -5
symmetry: {alternating: 2, x3: odd}
delta: 1e-4
