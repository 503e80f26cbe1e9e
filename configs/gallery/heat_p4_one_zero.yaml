# A heat profile that changes sign, with p = 4.
#   -Δu - (x/2)·∇u = u/3 + |u|³u on ℝ
# Proves an even profile with one zero in x > 0 and u(0) ≈ 1.74067. |u|³u is only finitely smooth, which limits δ.
equation: heat
d: 1
p: 4
epsilon: -1
zeros: 1
