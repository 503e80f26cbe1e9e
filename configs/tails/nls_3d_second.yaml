# Self-similar blow-up of the cubic Schrödinger equation in space: the second profile.
#   ΔQ + iκ(r Q′ + Q) - Q + |Q|²Q = 0 on ℝ³
# Proves a solution with Q(0) ≈ 0.839959 and κ ≈ 0.321240.
# Dahne and Figueras, "Self-similar singular solutions to the nonlinear Schrödinger and the complex Ginzburg-Landau
# equation", proved it before.
equation: ode
d: 3
ode: laplace(Q) + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0
parameters: {sigma: 1}
origin: a
tail: gamma r^(-1/sigma - i/kappa)
unknowns: {a: 0.84, kappa: 0.321}
delta: 1e-20
