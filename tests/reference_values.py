"""Outside values of the profiles, none rigorous: each is good to a unit of its last digit.

`value` is the profile at `at`, and `norm` is ‖Lu‖. Long values come from Taylor-series shooting at 400 bits, and
short ones from float64 spectral solves.
"""

from fractions import Fraction
from pathlib import Path

import capssim

ROOT = Path(__file__).parents[1]
PUBLISHED_PROFILES = ROOT.parent / "shared" / "published-profiles"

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
# Each quantity of a config in configs/gallery/, by an ODE or spectral solver or a closed form.
# `delta` bounds δ, by default 1e-12, and `width` each enclosure, by default 1e-8.
GENERAL = {
    "heat_irrational_p": {
        "values": {"u(0)": "0.515483935584358251507530166356916"},
        "delta": "1e-25",
        "width": "1e-23",
    },
    "heat_three_decimals": {
        "values": {"u(0)": "1.152431874888448579461686443217278"},
        "delta": "1e-25",
        "width": "1e-23",
    },
    "oval": {
        "values": {"mu": "16.29722947", "energy": "11.15601942", "integral(x1^2 |psi|^2)": "5.21316274"},
        "delta": "1e-6",
        "width": "1e-4",
    },
    "oval_soliton": {"values": {"mu": "6.65119459", "energy": "4.94057338"}, "delta": "1e-6", "width": "1e-4"},
    "pancake": {"values": {"mu": "4.77133057", "energy": "3.84108602"}, "delta": "1e-6", "width": "1e-4"},
    "triaxial": {"values": {"mu": "11.01005755", "energy": "8.33449872"}, "delta": "1e-6", "width": "1e-3"},
    "two_vortices": {
        "values": {"mu": "5.3769801", "energy": "3.8019009", "angular_momentum": "1.6497953"},
        "delta": "1e-6",
        "width": "1e-4",
    },
    "seven_vortices": {
        "values": {"mu": "6.631618", "energy": "4.686446", "angular_momentum": "4.409479"},
        "delta": "1e-6",
        "width": "1e-3",
    },
    "rotating_oval": {"values": {"mu": "5.841272", "energy": "4.079402"}, "delta": "1e-6", "width": "1e-4"},
    "off_centre_beam": {"values": {"mu": "5.93644205", "energy": "4.21303591"}, "delta": "1e-6", "width": "1e-4"},
    "very_singular": {"values": {"u(0)": "8.99108288606"}},
    "heat_p2_one_zero": {"values": {"u(0)": "15.1305562754"}, "delta": "1e-3", "width": "1e-2"},
    "heat_p4_one_zero": {"values": {"u(0)": "1.74067118374"}, "delta": "1e-5", "width": "1e-4"},
    "very_singular_dipole": {"values": {"u(1)": "1.43848812629"}, "delta": "1e-3", "width": "1e-2"},
    "keller_segel": {"values": {"u(0)": "0.960211708901"}},
    "keller_segel_upper": {"values": {"u(0)": "2.31280376642"}},
    "sine": {"values": {"u(0)": "2.903662109"}},
    "saturable": {"values": {"u(0)": "1.49005469452"}},
    "henon": {"values": {"u(0)": "0.994603355873"}},
    "gradient_squared": {"values": {"u(0)": "2.08103695883"}},
    "chipot_weissler": {"values": {"u(0)": "2.16444671344"}, "delta": "1e-3", "width": "1e-2"},
    "hamilton_jacobi": {"values": {"u(0)": "1.21244573549"}, "delta": "1e-3", "width": "1e-2"},
    "heat_d5": {"values": {"u(0)": "22.4551223858", "u(1)": "4.32744973433"}, "width": "1e-6"},
    "critical_d4": {"values": {"u(0)": "4.89783123217", "u(1)": "1.07729932735"}, "width": "1e-6"},
    "heat_integrals": {
        "values": {
            "integral(u)": "10.1113381279",
            "integral(u^4)": "4.90972905098",
            "integral(|grad u|^2)": "4.90972905098",
        }
    },
    "very_singular_mass": {"values": {"integral(u)": "11.9817071389"}},
    "condensate_1d": {"values": {"mu": "6.552683097081", "energy": "3.981004192433", "rms": "1.641695690470"}},
    "condensate_2d": {"values": {"mu": "5.759753649594", "energy": "3.945944194730", "rms": "1.986440080830"}},
    "condensate_3d": {"values": {"mu": "7.248383464419", "energy": "5.309421514607", "rms": "2.505773830479"}},
    "condensate_5d": {"values": {"mu": "3.067012650618", "energy": "2.827590099206"}},
    "condensate_vortex": {"values": {"mu": "6.051368379813", "energy": "4.368921711720"}},
    "optical_lattice": {"values": {"mu": "11.23123112223", "energy": "7.78139544511"}},
    "lee_huang_yang": {"values": {"mu": "3.778725214802"}},
    "two_components": {"values": {"mu_a": "5.192411654577", "mu_b": "4.527275832722"}},
    "keller_segel_mass": {"values": {"sigma": "0.458112072259", "u(0)": "2.69217230934"}},
    "escobedo_herrero": {"values": {"u(0)": "0.811222069533", "v(0)": "0.814757639807"}},
    "burgers_mass": {
        "values": {"u(0)": "0.276361116289244336846163215878", "u(1)": "0.246676622651074892507779470015"},
        "delta": "1e-25",
        "width": "1e-23",
    },
    "convection_2d": {
        "values": {"u(0,0)": "1.13387636795", "u(1,0.5)": "0.45084250459"},
        "delta": "1e-6",
        "width": "1e-4",
    },
    "convection_3d": {"values": {"u(0.5,0,1)": "0.640007"}, "delta": "1e-4", "width": "1e-3"},
    "no_symmetry": {
        "values": {"u(1,0.5)": "0.99794424110", "u(-1,0.5)": "0.07492528981"},
        "delta": "1e-6",
        "width": "1e-4",
    },
    "vector_burgers": {
        "values": {"u(1,0.5)": "0.65781172211", "v(1,0.5)": "0.14111974659"},
        "delta": "1e-6",
        "width": "1e-4",
    },
    "vortex_line": {"values": {"mu": "4.21339440", "energy": "3.49540963"}, "delta": "1e-6", "width": "1e-4"},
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
