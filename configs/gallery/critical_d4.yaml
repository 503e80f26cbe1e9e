# The Sobolev-critical power in four dimensions.
#   -Δu - (x/2)·∇u = 3u/2 + u³ on ℝ⁴
# Proves a positive profile, with u(0) ≈ 4.897831.
equation: custom
d: 4
f: 3u/2 + u^3
