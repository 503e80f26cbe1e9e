# Self-similar blow-up of a supercritical Schrödinger equation on the line: the first profile.
#   Q″ + iκ(r Q′ + Q/σ) - Q + |Q|^(2σ) Q = 0 on ℝ, σ = 2.3
# Proves an even solution, with Q(0) ≈ 1.232038 and κ ≈ 0.853109.
# Dahne and Figueras, "Self-similar singular solutions to the nonlinear Schrödinger and the complex Ginzburg-Landau
# equation", proved it before, as one of eight.
equation: ode
d: 1
ode: laplace(Q) + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0
parameters: {sigma: 2.3}
origin: a
tail: gamma r^(-1/sigma - i/kappa)
unknowns: {a: 1.23, kappa: 0.85}
delta: 1e-20
