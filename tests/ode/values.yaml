# For each config in configs/tails/: the largest δ, the widest enclosure, and values that it must hold to a unit of their
# last digit. The values are not proved: they are closed forms, or come from Taylor and Runge-Kutta solvers.
expander:
  delta: 1e-25
  width: 1e-20
  values:
    ell: 0.83190686963850540401
expander_stable:
  delta: 1e-25
  width: 1e-20
  values:
    u(0): 0.64506346300393723178
expander_unstable:
  delta: 1e-25
  width: 1e-20
  values:
    u(0): 1.5621391046013315670
absorbing_odd:
  delta: 1e-25
  width: 1e-20
  values:
    ell: 2.000000000000000000000000
    u(1): 0.285714285714285714285714
    u(1000): 0.001999988000071999568002592
harmonic_shrinker:
  delta: 1e-25
  width: 1e-20
  values:
    a: 2.7387531258849859568
    b: 2.1439374598428490580
harmonic_expander:
  delta: 1e-25
  width: 1e-20
  values:
    a: 1.5307388018953333375
yang_mills_shrinker:
  delta: 1e-25
  width: 1e-20
  values:
    a: 2.3430952132988164458
    b: 1.6329931618554520655
heat_shrinker:
  delta: 1e-25
  width: 1e-20
  values:
    a: 2.3025214117396032498
    ell: 0.62456059379710847758
heat_shrinker_d7:
  delta: 1e-25
  width: 1e-20
  values:
    a: 63.112698372208091074
    ell: 2.9116882454314217569
keller_segel_collapse:
  delta: 1e-25
  width: 1e-20
  values:
    a: 2.00000000000000000000
    ell: 4.00000000000000000000
keller_segel_expander:
  delta: 1e-25
  width: 1e-20
  values:
    a: 1.3194783599461135892
keller_segel_slow:
  delta: 1e-12
  width: 1e-8
  values:
    a: 0.84682676473
    s: 2.05280379329
townes:
  delta: 1e-25
  width: 1e-20
  values:
    Q(0): 2.206200864650746074784
    integral(Q^2): 11.70089652456
soliton_two_zeros:
  delta: 1e-25
  width: 1e-20
  values:
    u(0): 29.131211575710
ginzburg_landau_vortex:
  delta: 1e-25
  width: 1e-20
  values:
    a: 0.58318949586
hardy:
  delta: 1e-12
  width: 1e-8
  values:
    u(0): 4.89111595980
choquard:
  delta: 1e-12
  width: 1e-8
  values:
    g: -0.69222868
    m: 2.0622375
nls_3d:
  delta: 1e-20
  width: 1e-16
  values:
    a: 1.885656987162645274
    kappa: 0.917356143027310365
nls_3d_second:
  delta: 1e-20
  width: 1e-16
  values:
    a: 0.839959274241459398
    kappa: 0.321240079171873795
nls_3d_third:
  delta: 1e-20
  width: 1e-16
  values:
    a: 1.116654960723847056
    kappa: 0.226965312673114226
nls_1d:
  delta: 1e-20
  width: 1e-16
  values:
    a: 1.232037524742098112
    kappa: 0.853108837273245299
nls_1d_eighth:
  delta: 1e-20
  width: 1e-16
  values:
    a: 0.951145912051315702
    kappa: 0.137564401477308792
ginzburg_landau:
  delta: 1e-20
  width: 1e-16
  values:
    a: 1.948157295552557376
    kappa: 0.881804827505936818
