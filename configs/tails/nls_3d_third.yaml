# Self-similar blow-up of the cubic Schrödinger equation in space: the third profile.
#   ΔQ + iκ(r Q′ + Q) - Q + |Q|²Q = 0 on ℝ³
# Proves a solution with Q(0) ≈ 1.116655 and κ ≈ 0.226965.
# Dahne and Figueras, "Self-similar singular solutions to the nonlinear Schrödinger and the complex Ginzburg-Landau
# equation", compute this one, and prove the first two. Their notebook has no enclosure of it.
equation: ode
d: 3
ode: laplace(Q) + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0
parameters: {sigma: 1}
origin: a
tail: gamma r^(-1/sigma - i/kappa)
unknowns: {a: 1.117, kappa: 0.227}
delta: 1e-20
