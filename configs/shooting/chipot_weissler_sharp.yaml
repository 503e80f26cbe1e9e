# A Chipot–Weissler profile to 20 digits, although f is not smooth at the origin.
#   -Δu - x/2·∇u = u/2 + u³ - |∇u|^(3/2)/2 on ℝ²
# Proves a positive solution in H²(μ), with u(0) ≈ 2.164447.
equation: custom
d: 2
f: u/2 + u^3 - |grad u|^(3/2)/2
guess: 2
method: ode
delta: 1e-20
