# The Escobedo-Herrero system of two heat equations.
#   Lu = 3u/5 + v², Lv = 4v/5 + u³ on ℝ², with L = -Δ - (x/2)·∇
# Proves a solution with both components positive, u(0) ≈ 0.811222 and v(0) ≈ 0.814758.
equation: custom
d: 2
f: {u: 3u/5 + v^2, v: 4v/5 + u^3}
