# A condensate in a sextic trap, which only shooting can pose.
#   μψ = -ψ''/2 + x²ψ/2 + x⁶ψ + 10ψ³ on ℝ, with mass 1
# Proves a positive state, with μ ≈ 5.301622.
equation: gross_pitaevskii
d: 1
beta: 10
potential: x^6
