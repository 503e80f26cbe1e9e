# Self-similar chemotaxis (Keller-Segel): the upper solution, picked by its height.
#   -Δu - (x/2)·∇u = σ exp(-r²/4) exp(u) on ℝ², σ = 1/2
# Proves a positive solution, with u(0) ≈ 2.312804.
equation: custom
d: 2
f: sigma exp(-r^2/4) exp(u)
parameters: {sigma: 1/2}
guess: 2.3
