"""Problems survive JSON, and no damage to one gives more than a refusal."""

import json
import random
from fractions import Fraction as F

import pytest

from capssim.kernel.errors import BadInput, Unsupported
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.problem import Branch
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.theorems.problem_json import problem_fields, read_problem_fields

RADIAL = Symmetry("radial")
KEYS = [
    {"equation": "heat", "p": "sqrt(5)", "epsilon": -1, "zeros": 0},
    {"equation": "heat", "epsilon": -1, "branch": Branch("p", F(2), "pi")},
    {"f": "s t u + u^3", "parameters": (("t", F(1, 3)),), "unknowns": (("s", F(1)),), "constraints": ("u(0) = 1",)},
    {"f": "u/2 - u u'", "d": 1, "symmetry": Symmetry("none"), "constraints": ("integral(u) = 1",)},
    {"f": "s u + u^2", "d": 3, "symmetry": Symmetry("axial", x3="none"), "branch": Branch("s", F(0), until="s = 1")},
    {
        "equation": "gross_pitaevskii",
        "g": (("b", "a^2 b"), ("a", "a b^2")),
        "mass": (("a", F(1)),),
        "mu": (("b", "e"),),
        "potential": "cos(r)",
        "further_symmetries": (Symmetry("vortex", 2),),
    },
]


def problem(keys):
    return Problem(**({"equation": "custom", "d": 2, "symmetry": RADIAL} | keys))


@pytest.mark.parametrize("keys", KEYS)
def test_a_problem_comes_back_the_same_and_only_in_format_2(keys):
    fields = json.loads(json.dumps(problem_fields(problem(keys))))
    assert read_problem_fields(fields, True) == problem(keys)
    with pytest.raises(BadInput):
        read_problem_fields(fields, False)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        *(
            ({"symmetry": own}, "one class")
            for own in ({}, {"vortex": 1, "dihedral": 1}, {"axial": "odd", "x3": "odd"})
        ),
        ({"parameters": "1"}, "must be a list"),
        ({"parameters": [["s", "1", "2"]]}, r"must be \[name, value\]"),
    ],
)
def test_fields_with_no_meaning(changes, cause):
    with pytest.raises(BadInput, match=cause):
        read_problem_fields(problem_fields(problem({"f": "u^3"})) | changes, True)


@pytest.mark.parametrize("symmetry", [Symmetry("alternating", 2, "odd"), Symmetry("vortex", 2)])
def test_a_class_comes_back_the_same(symmetry):
    stated = problem({"f": "u^3", "d": 3, "symmetry": symmetry})
    assert read_problem_fields(problem_fields(stated), True) == stated


def test_fields_of_one_problem_in_another():
    rng, documents, read = random.Random(1), [problem_fields(problem(keys)) for keys in KEYS], 0
    items = [item for document in documents for item in document.items()] + [("beta", "1"), ("omega", "1")]
    oddities = ["", "0", "1/0", [], [[]], [["", ""]], [["s", "s"]], [["psi", "1"]], {}, None, 4, -1, "log(0)", "1e9999"]
    oddities += [{"vary": name, "from": "1", "to": "2"} for name in ("mu", "mass", "beta", "epsilon", "u", "mu_a")]
    for _ in range(2500):
        fields = dict(rng.choice(documents))
        for key, value in rng.sample(items, rng.randint(1, 2)):
            fields[key] = rng.choice([value, value, rng.choice(oddities), rng.choice(items)[1]])
        fields.pop(rng.choice(items)[0], None)
        try:
            read_problem_fields(fields, True).require_supported()
        except (BadInput, Unsupported):
            continue
        read += 1
    assert read > 50
