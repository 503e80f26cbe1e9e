# An attractive condensate in a spherical trap, up to collapse and past it.
#   μψ = -Δψ/2 + |x|²ψ/2 + βψ³ on ℝ³, with mass 1
# Proves a curve of positive radial states on which β falls to -7.2252359…, and then turns back.
equation: gross_pitaevskii
d: 3
branch: {vary: beta, from: -1, until: mu = -1}
