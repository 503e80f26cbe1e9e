from fractions import Fraction
from pathlib import Path

import capssim
from capssim.inputs.config import request_from_mapping

heat = {"equation": "heat", "d": 3, "p": 2, "epsilon": -1, "symmetry": "radial", "zeros": 0}
wishes = {"delta": "1e-9", "method": "sharp", "guess": 1.5, "inverse_n": 8, "scale": "3/2", "precision": 200}
request = request_from_mapping(heat | wishes, name="mine", folder=Path())
assert (request.name, request.problem) == ("mine", capssim.load("point.json").problem)
assert (request.delta, request.method, request.guess) == (Fraction("1e-9"), "sharp", Fraction(3, 2))
assert (request.inverse_n, request.scale, request.precision) == (8, Fraction(3, 2), 200)

assert request_from_mapping(heat | {"method": "paper"}).method == "paper"

Path("mine.txt").write_text("0 0 1.5\n0 1 -0.25\n")
profile = request_from_mapping(heat | {"profile": "mine.txt"}).profile
assert profile.coefficients == {(0, 0, 0): Fraction(3, 2), (0, 0, 1): Fraction(-1, 4)}

mixture = {"g": {"a": "(100 a^2 + 50 b^2) a", "b": "(50 a^2 + 80 b^2) b"}, "mass": {"a": 0.6, "b": 0.4}}
problem = request_from_mapping({"equation": "gross_pitaevskii", "d": 2} | mixture).problem
assert problem == capssim.load("mixture.json").problem

curve = {"equation": "schrodinger", "d": 2, "epsilon": -1, "branch": {"vary": "omega", "from": "-9/4", "to": -2.3}}
assert request_from_mapping(curve).problem == capssim.load("branch.json").problem

constrained = {"f": "a u - k u^3", "parameters": {"k": 2}, "unknowns": {"a": 2}, "constraints": ["integral(u^2) = 1"]}
assert request_from_mapping({"equation": "custom", "d": 1} | constrained).problem.system.unknowns == ("a",)
condensate = {"equation": "gross_pitaevskii", "d": 1, "beta": 10, "mu": 3, "potential": "cos(x)"}
assert request_from_mapping(condensate).problem.equation == "gross_pitaevskii"
