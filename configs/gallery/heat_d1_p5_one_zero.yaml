# Heat equation with a quintic source: a sign-changing profile on the line.
#   -u'' - (x/2) u' = u/4 + u⁵ on ℝ
# Proves an even solution with exactly one zero in x > 0, and u(0) ≈ 1.62087.
equation: heat
d: 1
p: 5
epsilon: -1
zeros: 1
