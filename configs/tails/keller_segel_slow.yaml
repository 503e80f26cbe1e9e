# Keller-Segel with a slow chemical, τ = 10, and the mass 10π, after Biler, Corrias and Dolbeault.
#   Δv + 5r v′ + s exp(v - r²/4) = 0 on ℝ², where the last term has the integral 10π
# Proves a solution with v(0) ≈ 0.846827 and s ≈ 2.052804.
equation: ode
d: 2
ode: laplace(v) + 5 r v' + s exp(v - r^2/4) = 0
origin: a
unknowns: {a: 0.85, s: 2}
constraints: ["integral(s exp(v - r^2/4)) = 10 pi"]
