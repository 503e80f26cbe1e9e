# Self-similar blow-up of a supercritical Schrödinger equation on the line: the eighth profile.
#   Q″ + iκ(r Q′ + Q/σ) - Q + |Q|^(2σ) Q = 0 on ℝ, σ = 2.3
# Proves an even solution, with Q(0) ≈ 0.951146 and κ ≈ 0.137564.
# Dahne and Figueras, "Self-similar singular solutions to the nonlinear Schrödinger and the complex Ginzburg-Landau
# equation", proved it before, as one of eight.
equation: ode
d: 1
ode: laplace(Q) + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0
parameters: {sigma: 2.3}
origin: a
tail: gamma r^(-1/sigma - i/kappa)
unknowns: {a: 0.9511, kappa: 0.13756}
delta: 1e-20
