# Heat equation with a quintic source: an odd profile on the line.
#   -u'' - (x/2) u' = u/4 + u⁵ on ℝ
# Proves an odd solution with no zero in x > 0, and u(1) ≈ 1.16461.
equation: heat
d: 1
p: 5
epsilon: -1
symmetry: odd
