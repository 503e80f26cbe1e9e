# Radial profiles of many kinds. `values` come from plain shooting with LSODA at a relative tolerance of 2e-13, by a program that
# shares no code with capssim; they are good to about 7 digits. `zeros` is the count that capssim proved when the row was written.
# Rows that are not `quick` run with the slow tests.

harmonic_shrinker_3_2:
  config:
    d: 3
    ode: laplace(u) - (r/2) u' - (d-1) sin(2u)/(2r^2) = 0
    origin: a r
    tail: b
    unknowns: {a: 29}
  values: {a: 29.276443}
  zeros: 0

harmonic_shrinker_3_3:
  config:
    d: 3
    ode: laplace(u) - (r/2) u' - (d-1) sin(2u)/(2r^2) = 0
    origin: a r
    tail: b
    unknowns: {a: 310}
  values: {a: 314.18299}
  zeros: 0
  quick: true

harmonic_shrinker_3_5:
  config:
    d: 3
    ode: laplace(u) - (r/2) u' - (d-1) sin(2u)/(2r^2) = 0
    origin: a r
    tail: b
    unknowns: {a: 36000}
  values: {a: 36295.134}
  zeros: 0

harmonic_shrinker_6:
  config:
    d: 6
    ode: laplace(u) - (r/2) u' - (d-1) sin(2u)/(2r^2) = 0
    origin: a r
    tail: b
  values: {a: 2.9580879}
  zeros: 0

harmonic_shrinker_4:
  config:
    d: 4
    ode: laplace(u) - (r/2) u' - (d-1) sin(2u)/(2r^2) = 0
    origin: a r
    tail: b
  values: {a: 2.1834782}
  zeros: 0

harmonic_expander_2:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' - sin(2u)/r^2 = 0
    origin: a r
    tail: pi/2
    unknowns: {a: 17}
  values: {a: 16.296389}
  zeros: 0

harmonic_expander_9:
  config:
    d: 9
    ode: laplace(u) + (r/2) u' - (d-1) sin(2u)/(2r^2) = 0
    origin: a r
    tail: 3/2
  values: {a: 1.9955015}
  zeros: 0

harmonic_expander_south:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' - sin(2u)/r^2 = 0
    origin: pi - a r
    tail: 2
  values: {a: 0.6112455}
  zeros: 0

yang_mills_shrinker_9:
  config:
    d: 9
    ode: u'' + ((d-3)/r - r/2) u' - (d-2) u (u-1)(u-2)/r^2 = 0
    origin: a r^2
    tail: b
  values: {a: 2.3759495}
  zeros: 0

yang_mills_shrinker_w:
  config:
    d: 5
    ode: w'' + ((d-3)/r - r/2) w' + (d-2) w (1-w^2)/r^2 = 0
    origin: 1 - a r^2
    tail: b
    unknowns: {a: 95}
  values: {a: 96.749947}
  zeros: 2
  quick: true

heat_shrinker_7_2:
  config:
    d: 3
    ode: laplace(u) - (r/2) u' - u/(p-1) + u^p = 0
    parameters: {p: 7}
    origin: a
    tail: l r^(-2/(p-1))
    unknowns: {a: 5.7}
  values: {a: 5.7109604}
  zeros: 0

heat_shrinker_no_start:
  config:
    d: 4
    ode: laplace(u) - (r/2) u' - u/(p-1) + u^p = 0
    parameters: {p: 5}
    tail: l r^(-2/(p-1))
  values: {u(0): 2.3655798}
  zeros: 0
  quick: true

heat_shrinker_fractional:
  config:
    d: 5
    ode: laplace(u) - (r/2) u' - u/(p-1) + u^p = 0
    parameters: {p: 7/2}
    tail: l r^(-2/(p-1))
  values: {u(0): 3.8668048}
  zeros: 0

heat_shrinker_irrational:
  config:
    d: 6
    ode: laplace(u) - (r/2) u' - u/(p-1) + u^p = 0
    parameters: {p: e}
    tail: l r^(-2/(p-1))
  values: {u(0): 7.5618934}
  zeros: 0

heat_expander_irrational:
  config:
    d: 2
    ode: laplace(u) + (r/2) u' + u/(p-1) + u^p = 0
    parameters: {p: pi}
    origin: 1/2
    tail: l r^(-2/(p-1))
  values: {l: 0.40580481}
  zeros: 0

heat_expander_nodal:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + u/2 + u^3 = 0
    origin: 10
    tail: l/r
  values: {l: -1.0662416}
  zeros: 1

heat_2z:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + u/2 + u^3 = 0
    zeros: 2
    delta: 1e-25
  values: {u(0): 43.973587}
  zeros: 2
  quick: true

heat_5z:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + u/2 + u^3 = 0
    zeros: 5
    delta: 1e-25
  values: {u(0): 274.51073}
  zeros: 5

heat_sq:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + u + |u| u = 0
    zeros: 1
    delta: 1e-20
  values: {u(0): 15.130556}
  zeros: 1

chipot_weissler:
  config:
    d: 2
    ode: laplace(u) + (r/2) u' + u/2 + u^3 - |u'|^(3/2)/2 = 0
    guess: 2.2
    delta: 1e-20
  values: {u(0): 2.1644467}
  zeros: 0
  quick: true

gelfand_shrinker:
  config:
    d: 3
    ode: laplace(u) - (r/2) u' + exp(u) - 1 = 0
    tail: c - 2 log(r)
    guess: 5.5
  values: {u(0): 5.5151228}
  quick: true

gelfand_w:
  config:
    d: 3
    ode: laplace(w) - w'^2/w - (r/2) w' + w^2 - w = 0
    tail: c/r^2
    guess: 250
  values: {w(0): 248.42048}
  zeros: 0

very_singular_fractional:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + u/(p-1) - u^p = 0
    parameters: {p: 3/2}
  values: {u(0): 0.79526019}
  zeros: 0

quasilinear_soliton:
  config:
    d: 2
    ode: (1 + u'^2) laplace(u) + 2 u'^2 u'' - u + u^3 = 0
  values: {u(0): 2.0681538}
  zeros: 0
  quick: true

mean_curvature_expander:
  config:
    d: 2
    ode: u''/(1 + u'^2) + (d-1) u'/r + (r u' - u)/2 = 0
    origin: 1
    tail: c r
  values: {c: 0.57238026}
  zeros: 0

mean_curvature_exp_cone:
  config:
    d: 2
    ode: u''/(1 + u'^2) + (d-1) u'/r + (r u' - u)/2 = 0
    tail: r
  values: {u(0): 1.7090958}
  zeros: 0

keller_segel_d4:
  config:
    d: 4
    ode: w'' + ((d+1)/r - r/2) w' - w + w (r w' + d w) = 0
    tail: l/r^2
    guess: 1.0
  values: {w(0): 1}
  zeros: 0

keller_segel_excited:
  config:
    d: 3
    ode: w'' + ((d+1)/r - r/2) w' - w + w (r w' + d w) = 0
    tail: l/r^2
    guess: 600
  values: {w(0): 604.78596}
  zeros: 0

keller_segel_mass_big:
  config:
    ode: m'' - m'/r + r m'/2 + m m'/r = 0
    origin: a r^2
    tail: 3.9
  values: {a: 147.97397}
  zeros: 0

soliton_1d:
  config:
    ode: u'' - u + u^3 = 0
  values: {u(0): 1.4142136}
  zeros: 0

soliton_5d_fractional:
  config:
    d: 5
    ode: laplace(u) - u + u^(2.2) = 0
  values: {u(0): 52.527672}
  zeros: 0

soliton_4d_nodal:
  config:
    d: 4
    ode: laplace(u) - u + |u| u = 0
    zeros: 1
  values: {u(0): 37.209565}
  zeros: 1

soliton_32_nodal:
  config:
    d: 2
    ode: laplace(u) - u + u^(3/2) = 0
    zeros: 2
  values: {u(0): 4.669233}
  zeros: 2

soliton_8z:
  config:
    d: 2
    ode: laplace(u) - u + u^3 = 0
    zeros: 8
  values: {u(0): 7.3332586}
  zeros: 8

soliton_nearcrit:
  config:
    d: 3
    ode: laplace(u) - u + u^(4.9) = 0
  values: {u(0): 13.796816}
  zeros: 0
  quick: true

soliton_p11:
  config:
    d: 2
    ode: laplace(u) - u + u^(1.1) = 0
  values: {u(0): 2.674693}
  zeros: 0

cubic_quintic:
  config:
    d: 3
    ode: laplace(u) - u/10 + u^3 - u^5 = 0
  values: {u(0): 0.91885213}
  zeros: 0
  quick: true

cubic_quintic_flat:
  config:
    d: 2
    ode: laplace(u) - 0.17 u + u^3 - u^5 = 0
    guess: 0.88
  values: {u(0): 0.88473998}
  zeros: 0

saturable:
  config:
    d: 2
    ode: laplace(u) - u/2 + u^3/(1 + u^2) = 0
  values: {u(0): 2.5560423}
  zeros: 0

vortex_sol:
  config:
    d: 2
    ode: laplace(u) - 4u/r^2 - u + u^3 = 0
    origin: a r^2
  values: {a: 0.1787826}
  zeros: 0

vortex_2:
  config:
    d: 2
    ode: laplace(u) - 4u/r^2 + u (1-u^2) = 0
    origin: a r^2
    tail: 1
  values: {a: 0.15309911}
  zeros: 0

vortex_3:
  config:
    d: 2
    ode: laplace(u) - 9u/r^2 + u (1-u^2) = 0
    origin: a r^3
    tail: 1
    unknowns: {a: 0.026}
  values: {a: 0.026183424}
  zeros: 0

hedgehog:
  config:
    d: 3
    ode: laplace(u) - 6u/r^2 + u (1-u^2) = 0
    origin: a r^2
    tail: 1
  values: {a: 0.12654812}
  zeros: 0

nielsen_olesen:
  config:
    ode: {f: "f'' + f'/r - (1-a)^2 f/r^2 + f (1 - f^2)/2 = 0", a: "a'' - a'/r + f^2 (1-a) = 0"}
    origin: {f: c r, a: b r^2}
    tail: 1
    unknowns: {c: 0.6, b: 0.25}
  values: {c: 0.60328785, b: 0.25}

nielsen_olesen_no_start:
  config:
    ode: {f: "f'' + f'/r - (1-a)^2 f/r^2 + f (1 - f^2) = 0", a: "a'' - a'/r + f^2 (1-a) = 0"}
    origin: {f: c r, a: b r^2}
    tail: 1
  values: {c: 0.77735953, b: 0.30828665}
  quick: true

monopole:
  config:
    ode: {k: "k'' = k (k^2 - 1)/r^2 + h^2 k", h: "h'' + 2h'/r = 2 h k^2/r^2 + h (h^2 - 1)/2"}
    origin: {k: 1 - b r^2, h: a r}
    tail: {k: fast, h: 1}
    unknowns: {a: 0.73, b: 0.34}
  values: {a: 0.73181377, b: 0.34090218}

skyrme:
  config:
    ode: (r^2 + 2 sin(u)^2) u'' + 2 r u' + sin(2u) (u'^2 - 1 - sin(u)^2/r^2) = 0
    origin: pi - a r
    tail: c/r^2
    unknowns: {a: 2.0}
  values: {a: 2.0075282}
  zeros: 0
  quick: true

skyrme_massive:
  config:
    ode: (r^2 + 2 sin(u)^2) u'' + 2 r u' + sin(2u) (u'^2 - 1 - sin(u)^2/r^2) - r^2 sin(u) = 0
    origin: pi - a r
  values: {a: 2.5741737}
  zeros: 0

chiral_skyrmion:
  config:
    d: 2
    ode: laplace(u) - sin(2u)/(2r^2) + 2 sin(u)^2/r - sin(u) = 0
    origin: pi - a r
  values: {a: 1.3438204}
  zeros: 0

kink:
  config:
    ode: u'' + 2u (1 - u^2) = 0
    origin: a r
    tail: 1
  values: {a: 1}
  zeros: 0

sine_gordon_kink:
  config:
    ode: u'' + sin(u) = 0
    origin: a r
    tail: pi
    unknowns: {a: 2.1}
  values: {a: 2}
  zeros: 0

sine_gordon_kink2:
  config:
    ode: u'' = sin(u)
    origin: pi - a r
  values: {a: 2}
  zeros: 0

q_ball:
  config:
    d: 3
    ode: laplace(u) + (w^2 - 1) u + 2u^3 - 3u^5/2 = 0
    parameters: {w: 0.8}
  values: {u(0): 1.0563981}
  zeros: 0

droplet_no_start:
  config:
    d: 2
    ode: laplace(u) - w u + u^3 - u^5 = 0
    unknowns: {w: 0.1}
    constraints: ["integral(u^2) = 30"]
  values: {u(0): 0.80787702, w: 0.11503398}
  zeros: 0

bounce:
  config:
    d: 4
    ode: laplace(u) = u - 3u^2/2 + 0.4 u^3
  values: {u(0): 2.8607618}
  zeros: 0

bounce_false_vacuum:
  config:
    d: 4
    ode: laplace(u) = (u^2 - 1)(u - 0.3)
    tail: 1
  values: {u(0): -0.99845487}
  zeros: 1

henon:
  config:
    d: 3
    ode: laplace(u) - u + r^2 u^5 = 0
  values: {u(0): 2.3876122}
  zeros: 0

hardy_irrational:
  config:
    d: 3
    ode: laplace(u) - u/r^2 - u + u^3 = 0
    origin: a r^((sqrt(5) - 1)/2)
  values: {a: 4.7340258}
  zeros: 0

hardy_neg:
  config:
    d: 3
    ode: laplace(u) + 3u/(16 r^2) - u + u^3 = 0
    origin: a r^(-1/4)
  values: {a: 3.1645047}
  zeros: 0

singular_weight:
  config:
    d: 3
    ode: laplace(u) - u + u^3/r^(1/2) = 0
  values: {u(0): 5.6930072}
  zeros: 0

hydrogen:
  config:
    d: 3
    ode: laplace(u)/2 + u/r + en u = 0
    origin: 1
    unknowns: {en: -0.12}
  values: {en: -0.125}

hydrogen_zeros:
  config:
    d: 3
    ode: laplace(u)/2 + u/r + en u = 0
    origin: 1
    unknowns: {en: -0.5}
    zeros: 3
  values: {en: -0.03125}
  zeros: 3

quartic_odd:
  config:
    ode: -u'' + r^4 u = en u
    origin: r
    unknowns: {en: 1}
    zeros: 2
  values: {en: 21.238373}
  zeros: 2

airy:
  config:
    ode: -u'' + r u = en u
    origin: r
    unknowns: {en: 2.3}
  values: {en: 2.3381074}
  zeros: 0

yukawa:
  config:
    ode: -u''/2 - exp(-r/5) u/r = en u
    origin: r
    unknowns: {en: -0.33}
  values: {en: -0.32680851}

condensate:
  config:
    d: 3
    ode: -laplace(u)/2 + r^2 u/2 + 500 u^3 = mu u
    unknowns: {mu: 6.5}
    constraints: ["integral(u^2) = 1"]
  values: {u(0): 0.11429066, mu: 6.6491822}
  zeros: 0

choquard_excited:
  config:
    d: 3
    ode: {u: "laplace(u)/2 = (v - g) u", v: "laplace(v) = u^2"}
    origin: {u: 1, v: b}
    tail: {u: fast, v: -m/r}
    unknowns: {g: -0.65, b: -1.6}
  values: {g: -0.63088503, b: -1.5810249}

choquard_no_start:
  config:
    d: 3
    ode: {u: "laplace(u) - u + v u = 0", v: "laplace(v) + u^2 = 0"}
    tail: {u: fast, v: m/r}
  values: {u(0): 1.021493, v(0): 1.9383228}

tall:
  config:
    d: 2
    ode: laplace(u) - u + 1e-12 u^3 = 0
  values: {u(0): 2206200.9}
  zeros: 0
  quick: true

small:
  config:
    d: 2
    ode: laplace(u) - u + 1e16 u^3 = 0
  values: {u(0): 2.2062009e-08}
  zeros: 0

wide:
  config:
    d: 3
    ode: laplace(u) - 1e-6 u + u^3 = 0
  values: {u(0): 0.0043373877}
  zeros: 0
  quick: true

narrow:
  config:
    d: 3
    ode: laplace(u) - 1e8 u + u^3 = 0
  values: {u(0): 43373.877}
  zeros: 0

matukuma:
  config:
    d: 3
    ode: laplace(u) + u^3/(1 + r^2) = 0
    tail: c/r
  values: {u(0): 1.7320514}
  zeros: 0

zero_mass:
  config:
    d: 3
    ode: laplace(u) + u^7 - u^9 = 0
    tail: c/r
  values: {u(0): 0.94360883}
  zeros: 0

painleve:
  config:
    ode: u'' = 2u^3 + r u
    origin: 0.367 - a r
  values: {a: 0.2953136}
  zeros: 0

source:
  config:
    d: 3
    ode: laplace(u) - u - u^3 + exp(-r^2) = 0
  values: {u(0): 0.22529411}

burgers:
  config:
    ode: u'' + r u'/2 + u/2 - u u' = 0
    origin: a r
    tail: 1/r
  values: {a: 0.5}
  zeros: 0

gelfand_expander:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + exp(u) + 1 = 0
    origin: 1
    tail: c - 2 log(r)
  values: {c: 0.87609849}

gelfand_shrinker_d6:
  config:
    d: 6
    ode: laplace(u) - (r/2) u' + exp(u) - 1 = 0
    tail: c - 2 log(r)
  values: {u(0): 4.3596669}

porous_medium_front:
  config:
    ode: (u^2)'' + (r/2) u' = 0
    origin: 1 + a r
    tail: 2
  values: {a: 0.46491016}
  zeros: 0

weighted_dipole:
  config:
    d: 3
    ode: laplace(u) - 2u/r^2 + u^3/(1 + r^2) = 0
    origin: a r
    tail: c/r^2
  values: {a: 5.5560933}
  zeros: 0

cubic_quintic_z2:
  config:
    d: 2
    ode: laplace(u) - u/10 + u^3 - u^5 = 0
    zeros: 2
  values: {u(0): 0.9394615}
  zeros: 2

condensate_far_start:
  config:
    d: 3
    ode: -laplace(u)/2 + r^2 u/2 + 500 u^3 = mu u
    unknowns: {mu: 1}
    constraints: ["integral(u^2) = 1"]
  values: {u(0): 0.11429066, mu: 6.6491822}
  zeros: 0
  quick: true

oscillator_10_zeros:
  config:
    ode: -u'' + r^2 u = en u
    origin: 1
    unknowns: {en: 1}
    zeros: 10
  values: {en: 41.000008}
  zeros: 10

double_well:
  config:
    ode: -u'' + (r^2 - 4)^2 u = en u
    origin: 1
    unknowns: {en: 3.9}
  values: {en: 3.8636693}
  zeros: 0

hydrogen_3d_state:
  config:
    d: 3
    ode: laplace(u)/2 - 3u/r^2 + u/r + en u = 0
    origin: r^2
    unknowns: {en: -0.055}
  values: {en: -0.055555556}
  zeros: 0

heat_1d:
  config:
    d: 1
    ode: laplace(u) + (r/2) u' + u/4 + u^5 = 0
    origin: a r
    zeros: 3
  values: {a: 10.506644}
  zeros: 3

keller_segel_exp3:
  config:
    d: 3
    ode: w'' + ((d+1)/r + r/2) w' + w + w (r w' + d w) = 0
    tail: 1/r^2
  values: {w(0): 0.28229526}
  zeros: 0

soliton_square:
  config:
    d: 3
    ode: laplace(u) - u + u^2 = 0
    guess: 4
  values: {u(0): 4.191683}
  zeros: 0

soliton_guess_nodal:
  config:
    d: 3
    ode: laplace(u) - u + u^3 = 0
    guess: 14
  values: {u(0): 14.103584}
  zeros: 1

soliton_guess_negative:
  config:
    d: 3
    ode: laplace(u) - u + u^3 = 0
    guess: -4.3
  values: {u(0): -4.3373877}
  zeros: 0

error_function:
  config:
    ode: u'' + (r/2) u' = 0
    origin: a r
    tail: 1
  values: {a: 0.56418958}
  zeros: 0

soliton_p21:
  config:
    d: 2
    ode: laplace(u) - u + u^21 = 0
  values: {u(0): 1.681327}
  zeros: 0

soliton_in_well:
  config:
    d: 3
    ode: laplace(u) - (1 - 2 exp(-r^2)) u + u^3 = 0
  values: {u(0): 3.0694042}
  zeros: 0

gradient_expander:
  config:
    d: 3
    ode: laplace(u) + (r/2) u' + u/2 - u'^2 = 0
    origin: 1
    tail: c/r
  values: {c: 1.9209015}
  zeros: 0
