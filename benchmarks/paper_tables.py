"""The paper's printed bounds beside what its formulas give. Usage: python benchmarks/paper_tables.py.

Each Z_k with k ≥ 2 is ‖A‖ times a factor that does not depend on A. So the last column shows what the same formulas
give for an A built from a Jacobian whose nonlinear term is scaled by 1/p², and for Schrödinger by −1/3.
"""

from pathlib import Path

import numpy as np
import yaml

from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.spectral.estimates import named
from capssim.kernel.spectral.moments.linearisation import Linearisation
from capssim.search.prover import prove_request

PRINTED = {
    "heat_d2_p3": {"Y": 6.830397e-13, "Z1": 0.009916643, "Z2": 170.3203, "Z3": 719.2984},
    "heat_d3_p2": {"Y": 1.411463e-21, "Z1": 0.008621565, "Z2": 17.04079},
    "schrodinger_focusing": {"Y": 1.109762e-7, "Z1": 0.01594745, "Z2": 77.79633, "Z3": 134.2694},
    "schrodinger_defocusing": {"Y": 1.510794e-33, "Z1": 0.009444195, "Z2": 468.0575, "Z3": 1264.711},
}


def with_altered_jacobian(certificate):
    """The paper's bound on ‖A‖ for that A, and ‖I − A·DF‖ for the true DF, in float64."""
    problem = certificate.problem
    f, basis = problem.right_side, problem.subspace.basis(certificate.settings.inverse_n)
    with working_precision():
        gram = Linearisation(problem, certificate.approximation, 1e-12).gram(f.potential, basis, basis).mid
    spectrum = np.array(problem.subspace.eigenvalues(basis), dtype=float)
    linear = np.diag(1 - float(f.shift) / spectrum)
    factor = 1 / problem.p**2 if problem.equation == "heat" else -1 / 3
    a = np.linalg.inv(linear - float(factor) * gram / spectrum)
    defect = np.linalg.norm(np.eye(len(a)) - a @ (linear - gram / spectrum), 2)
    return np.sqrt(np.linalg.norm(a, 1) * np.linalg.norm(a, np.inf)), defect


for name, printed in PRINTED.items():
    config = yaml.safe_load((Path(__file__).parents[1] / "configs" / f"{name}.yaml").read_text())
    proof = prove_request(request_from_mapping(config | {"method": "paper"}))
    norm, defect = with_altered_jacobian(proof.certificate)
    print(f"{name}: printed, the formulas, the altered Jacobian (for which ‖I − A·DF‖ = {defect:.3g})")
    for key, value in named(proof.estimates.bounds).items():
        altered = "" if key in ("Y", "Z1") else f"{float(value / proof.estimates.details['A']) * norm:14.7g}"
        print(f"  {key:3}{printed[key]:14.7g}{float(value):14.7g}{altered}")
