# The Choquard, or Schrödinger-Newton, ground state: a system with one fast and one algebraic tail.
#   Δu/2 = (v - g) u and Δv = u² on ℝ³, u(0) = 1
# Proves a solution with u > 0, g ≈ -0.692229 and v ≈ -2.062237/r far out.
equation: ode
d: 3
ode: {u: laplace(u)/2 = (v - g) u, v: laplace(v) = u^2}
origin: {u: 1, v: b}
tail: {u: fast, v: -m/r}
unknowns: {g: -0.69, b: -1.34}
