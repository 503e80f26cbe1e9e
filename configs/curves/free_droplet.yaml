# Petrov's quantum droplet, as its number of atoms m varies.
#   Δu/2 + νu + 3u³ - (5/2) u⁴ = 0 on ℝ³, with ∫u² dx = m
# Proves a curve from m = 33 until ν = -0.04, with a fold at m ≈ 18.650055.
# Petrov found that least number of atoms numerically.
equation: ode
d: 3
ode: laplace(u)/2 + nu u + 3u^3 - (5/2) u^4 = 0
guess: 0.98
unknowns: {nu: -0.2}
constraints: ["integral(u^2) = m"]
branch: {vary: m, from: 33, until: nu = -0.04}
