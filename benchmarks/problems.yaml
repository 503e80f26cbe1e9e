# What benchmarks/run.py proves, besides configs/.
tall:
  heat_3d_dipole: {equation: heat, d: 3, p: 3, epsilon: -1, symmetry: {axial: odd}}
  heat_3d_one_zero: {equation: heat, d: 3, p: 3, epsilon: -1, zeros: 1}
  heat_n_2000: {equation: heat, d: 2, p: 3, epsilon: -1, n: 2000}
tallest:
  heat_3d_two_zeros: {equation: heat, d: 3, p: 3, epsilon: -1, zeros: 2, delta: "1e-8"}
  schrodinger_3d_alternating:
    {equation: schrodinger, d: 3, p: 3, epsilon: 1, omega: -1, symmetry: {alternating: 2, x3: even}}
