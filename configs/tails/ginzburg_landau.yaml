# Self-similar blow-up of the complex Ginzburg-Landau equation in space.
#   (1 - iε) ΔQ + iκ(r Q′ + Q) - Q + |Q|²Q = 0 on ℝ³, ε = 1/20
# Proves a solution with Q(0) ≈ 1.948157 and κ ≈ 0.881805.
# Dahne and Figueras, "Self-similar singular solutions to the nonlinear Schrödinger and the complex Ginzburg-Landau
# equation", proved the curve of such profiles that starts from nls_3d at ε = 0.
equation: ode
d: 3
ode: (1 - i eps) laplace(Q) + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0
parameters: {sigma: 1, eps: 1/20}
origin: a
tail: gamma r^(-1/sigma - i/kappa)
unknowns: {a: 1.95, kappa: 0.88}
delta: 1e-20
