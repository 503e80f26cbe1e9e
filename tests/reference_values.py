"""Outside values of the profiles, none rigorous: each is good to a unit of its last digit.

`value` is the profile at `at`, and `norm` is ‖Lu‖. Long values come from Taylor-series shooting at 400 bits, and
short ones from float64 spectral solves.
"""

from fractions import Fraction
from pathlib import Path

import capssim

ROOT = Path(__file__).parents[1]

THEOREMS = {
    "heat_d2_p3": {
        "at": "0",
        "value": "1.336648178727432601297310808183364754332639411269",
        "norm": "1.0596231273",
        "goal": "1e-36",
    },
    "heat_d3_p2": {
        "at": "0",
        "value": "1.5745649199432288572318551721790650387117",
        "norm": "1.4874785861",
        "goal": "1e-50",
    },
    "schrodinger_focusing": {
        "at": "0",
        "value": "3.2707086673197360358871507866134204775344413",
        "norm": "3.1243167526",
        "goal": "1e-25",
    },
    "schrodinger_defocusing": {
        "at": "0",
        "value": "1.2654180957684773208847832453281784603545",
        "norm": "1.8463433975",
        "goal": "1e-48",
    },
    "heat_d2_p5_3": {"at": "0", "value": "0.7278029768145878271761864871", "goal": "1e-27"},
    "heat_d2_p3_dipole": {"at": "1,0.5", "value": "1.58787044231", "norm": "3.55988964737", "goal": "1e-7"},
    "schrodinger_dipole": {"at": "1,0.5", "value": "0.697916681220", "norm": "1.89397021047", "goal": "1e-12"},
    "burgers": {"at": "0", "value": "1.165377362910700377399579616383143397026552114", "goal": "1e-25"},
}
GALLERY = {
    "heat_d1_p5_one_zero": {"at": "0", "value": "1.620873371281449441826580474888"},
    "heat_d1_p5_odd": {"at": "1", "value": "1.16460513716", "norm": "2.61028319871"},
    "heat_d2_p4": {"at": "0", "value": "1.594232167830290478703609390845"},
    "heat_d2_p3_2": {"at": "0", "value": "2.096703612034013"},
    "heat_d3_p5_2": {"at": "0", "value": "2.84593522919640975206373918"},
    "heat_d4_p2": {"norm": "4.304328595"},
    "heat_d2_p3_quadrupole": {"at": "1,0.25", "value": "1.611060249", "norm": "8.90233028058"},
    "schrodinger_d1_defocusing": {"at": "0", "value": "1.08287637729435088482070812675"},
    "schrodinger_d3_critical": {"at": "0", "value": "3.2031830911256665004331"},
    "schrodinger_vortex": {"at": "2", "value": "1.16372704962", "norm": "3.41020320800"},
    "schrodinger_quadrupole": {"at": "2,0.5", "value": "0.73362509018", "norm": "2.83135920242"},
    "gross_pitaevskii_dipole": {"at": "0.5,0,1.5", "value": "1.001342323", "norm": "2.98093567097"},
    "gross_pitaevskii_octupole": {"at": "2,0.5,1.5", "value": "0.800207", "norm": "5.6413605"},
    "custom_cubic_quintic": {"at": "0", "value": "1.365607029494577076094915150836"},
}
# What the paper prints as Y, and what its formulas give for Z with the right Jacobian, at n = 500.
PAPER_METHOD = {
    "heat_d2_p3": {"Y": "6.830397e-13", "Z1": "0.012421165", "Z2": "228.823175", "Z3": "966.368410"},
    "heat_d3_p2": {"Y": "1.411463e-21", "Z1": "0.008622373", "Z2": "15.6477237"},
    "schrodinger_focusing": {"Y": "1.109762e-7", "Z1": "0.035321934", "Z2": "377.060172", "Z3": "650.771654"},
    "schrodinger_defocusing": {"Y": "1.510794e-33", "Z1": "0.016154510", "Z2": "128.516206", "Z3": "347.256278"},
}
PUBLISHED_DELTA = {
    "heat_d2_p3": "6.898811e-13",
    "heat_d3_p2": "1.423738e-21",
    "schrodinger_focusing": "1.127756e-7",
    "schrodinger_defocusing": "1.525199e-33",
    "heat_d2_p5_3": "1.6e-23",
    "heat_d2_p3_dipole": "1.6e-3",
    "schrodinger_dipole": "8.1e-9",
    "burgers": "1e-3",
}


def encloses(lower, upper, text):
    unit = Fraction(1, 10 ** len(text.partition(".")[2]))
    return lower - unit <= Fraction(text) <= upper + unit


def assert_holds_reference(certificate, reference):
    """`evaluate` verifies the certificate first."""
    if "value" in reference:
        lower, upper = capssim.evaluate(certificate, reference["at"])
        assert encloses(lower, upper, reference["value"])
        assert upper - lower < 4 * certificate.delta_min
    if "norm" in reference:
        assert encloses(certificate.norm_lower, certificate.norm_upper, reference["norm"])
        assert certificate.norm_upper - certificate.norm_lower < 3 * certificate.delta_min
