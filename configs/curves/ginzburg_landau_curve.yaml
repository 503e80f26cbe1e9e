# Self-similar blow-up of the complex Ginzburg-Landau equation on the line, as ε varies.
#   (1 - iε) Q″ + iκ(r Q′ + Q/σ) - Q + |Q|^(2σ) Q = 0, σ = 2.3
# Proves the curve that starts from nls_1d at ε = 0, until κ = 3/10, with a fold at ε ≈ 0.0606365.
# It was proved before by Dahne and Figueras, "Self-similar singular solutions to the nonlinear Schrödinger and the
# complex Ginzburg-Landau equation".
equation: ode
d: 1
ode: (1 - i eps) laplace(Q) + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0
parameters: {sigma: 2.3}
origin: a
tail: gamma r^(-1/sigma - i/kappa)
unknowns: {a: 1.23, kappa: 0.85}
branch: {vary: eps, from: 0, until: kappa = 3/10}
