# The forced Burgers system for a velocity w = (u, v) in the plane.
#   -Δw - (x/2)·∇w = w/2 - (w·∇)w + (1 - x₂, x₁) exp(-r²/4)/2 on ℝ²
# Proves a solution with no symmetry, with w(1, 0.5) ≈ (0.65781, 0.14112).
equation: custom
d: 2
f: {u: u/2 - u u_x1 - v u_x2 + (1 - x2) exp(-z)/2, v: v/2 - u v_x1 - v v_x2 + x1 exp(-z)/2}
symmetry: none
