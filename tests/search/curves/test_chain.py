"""Whole branches, against values from ODE and spectral solvers. `make slow` runs the long ones."""

from fractions import Fraction as F
from itertools import count

import pytest
from branch_cases import CASES, holds, in_short_pieces
from reference_values import ROOT

import capssim
from capssim.inputs.config import request_from_mapping
from capssim.inputs.where import parse_where
from capssim.kernel.stages import one_by_one, silent
from capssim.search import chaining
from capssim.search.curves import chain
from capssim.search.curves.covering import Proved, Unproved
from capssim.search.curves.crossings import sharp_passages

# δ, the width of each enclosure, the folds, the Morse indices, and values by place and quantity.
SHIPPED = {
    "schrodinger_in_omega": (
        *("1e-8", "1e-8", [], [1]),
        {("omega=1/2", "u(0)"): ["2.08916557747549"], ("omega=2", "u(0)"): ["3.27070866731974"]},
    ),
    "heat_in_p": (
        *("1e-4", "1e-8", [], [1]),
        {("p=3", "u(0)"): ["1.33664817872743"], ("p=2.718", "u(0)"): ["1.15243187488845"]},
    ),
    "keller_segel_fold": (
        *("1e-4", "1e-8", ["0.547243792634"], [0, 1]),
        {("sigma=1/2", "u(0)"): ["0.960211708901", "2.31280376642"]},
    ),
    "condensate_collapse": ("1e-8", "1e-8", ["-7.22523593451"], [0, 1], {("beta=-5", "mu"): ["1.064552142429"]}),
    "dipole_in_omega": ("1e-4", "1e-4", [], [0], {("omega=-5/2", "u(1,0.5) exp(1.25/8)"): ["0.697916681220"]}),
}


def assert_passages(certificate, where, text, values, width):
    found = sharp_passages(certificate, parse_where(where, certificate.problem))
    for solution, value in zip(found, values, strict=True):
        ((low, high),) = solution.enclose([certificate.problem.reading.quantity(text)])
        assert holds((low, high), value) and high - low <= F(width)


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_branch_proves_as_written(name, tmp_path):
    delta, width, folds, indices, values = SHIPPED[name]
    certificate = capssim.prove(ROOT / "configs" / "branches" / f"{name}.yaml", tmp_path / "b.json")
    assert [x.morse_index for x in capssim.spectrum(tmp_path / "b.json")] == indices  # which verifies
    assert certificate.complete and certificate.has_exact_fold_count and certificate.delta_min <= F(delta)
    assert certificate.claims.positive == ("dipole" not in name)
    for fold, value in zip(certificate.folds, folds, strict=True):
        assert holds((fold.lower, fold.upper), value) and fold.upper - fold.lower <= F(width)
    for (where, text), expected in values.items():
        assert_passages(certificate, where, text, expected, width)


def custom(d, f, vary, start, end, **keys):
    return {"equation": "custom", "d": d, "f": f, "branch": {"vary": vary, "from": start, "to": end}} | keys


TRAP = {"equation": "gross_pitaevskii", "d": 2}
KINDS = {  # each with the value of a quantity at its end
    "system": (custom(2, {"u": "a u + v^2", "v": "4v/5 + u^3"}, "a", 0.5, 0.6), "v(0)", "0.814757639807"),
    "vortex": (
        TRAP | {"symmetry": {"vortex": 1}, "branch": {"vary": "beta", "from": 80, "to": 100}},
        *("energy", "4.368921711720"),
    ),
    "mass": (TRAP | {"beta": 100, "branch": {"vary": "mass", "from": 1.2, "to": 1}}, "mu", "5.759753649594"),
    "conserved mass": (
        custom(1, "u/2 - u u'", "m", "sqrt(2)", 1, symmetry="none", constraints=["integral(u) = m"]),
        *("u(0)", "0.276361116289244"),
    ),
    "gradient": (custom(2, "u/2 + u^3 - k |grad u|^2", "k", 0.4, 0.5, guess=2), "u(0)", "2.08103695883"),
    "four dimensions": (custom(4, "a u + u^3", "a", 1.55, 1.5), "u(1)", "1.07729932735"),
    "many harmonics": (
        custom(2, "u/2 + u^3 + k u u_x1", "k", 0.45, 0.5, symmetry={"dihedral": 1}, guess=1.3),
        *("u(1,0.5)", "0.45084250459"),
    ),
    "a zero and a real p": (
        {"equation": "heat", "d": 1, "epsilon": -1, "zeros": 1, "branch": {"vary": "p", "from": 3.8, "to": 4}},
        *("u(0)", "1.74067118374"),
    ),
    "a width in the potential": (
        TRAP | {"beta": 20, "potential": "3 exp(-r^2/w^2)", "branch": {"vary": "w", "from": 2, "to": 1}},
        *("mu", "3.289075884"),
    ),
    "a constraint on a wide profile": (
        custom(2, "a u - u^3", "h", 1.3, 1.39, unknowns={"a": 1.8}, constraints=["u(0) = h"]),
        *("a", "2.009584789"),
    ),
    "past float64": (
        custom(2, "a u + u^3", "a", 0.52, 0.5, delta="1e-18"),
        *("u(0)", "1.336648178727432601297310808"),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_problem_has_branches(kind):
    config, text, value = KINDS[kind]
    certificate, branch = capssim.prove(config), config["branch"]
    assert certificate.delta_min <= F(config.get("delta", "1e-3"))
    assert certificate.claims.zeros == config.get("zeros", certificate.claims.zeros)
    assert_passages(certificate, f"{branch['vary']}={branch['to']}", text, [value], "1e-4")


@pytest.mark.slow
def test_segments_run_on_a_cluster(tmp_path):
    from cli.harness import run, write_config
    from distributed import LocalCluster

    config, out = write_config(tmp_path / "b.yaml", CASES["pitchfork"]), tmp_path / "b.json"
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as cluster:
        assert run("prove", config, "--out", out, "--scheduler", cluster.scheduler_address).exit_code == 0
        assert run("verify", out, "--scheduler", cluster.scheduler_address).exit_code == 0


@in_short_pieces()
def test_a_piece_that_fails_leaves_those_before_it_as_a_part(monkeypatch):
    cover = chain.cover

    def failing(plan, piece, saved, progress):
        return cover(plan, piece, saved) if piece.start == plan.whole.start else Unproved("too large", parts=1)

    monkeypatch.setattr(chain, "cover", failing)
    with pytest.raises(capssim.NotProved, match="past a ≈ .*: too large. A part is proved") as stop:
        capssim.prove(CASES["pitchfork"])
    assert not stop.value.part.complete and len(stop.value.part.segments) == 1


def test_the_progress_says_how_long_the_rest_will_take(monkeypatch):
    heard, clock = [], count(step=100)
    monkeypatch.setattr(chaining, "monotonic", lambda: next(clock))
    monkeypatch.setattr(chain, "cover", lambda *_: Proved(None, {}))
    plan = chain._plan(request_from_mapping(CASES["pitchfork"]), silent)
    own = chaining._Chain(plan, one_by_one(silent), lambda _, detail: heard.append(detail), lambda _: None, None)
    own.pieces = plan.cut(plan.whole, 4)
    own.prove_all()
    assert ["to go" in line for line in heard[1:]] == [False, True, True, False]


def test_where_every_piece_fails_the_pieces_do_not_multiply(monkeypatch):
    tried = []
    monkeypatch.setattr(chain, "cover", lambda plan, piece, *_: tried.append(piece) or Unproved("no luck"))
    with pytest.raises(capssim.NotProved, match="no part of the branch is proved: .* past a ≈ 1.5: no luck"):
        chain.prove_branch(request_from_mapping(CASES["pitchfork"]))
    assert max(piece.failures for piece in tried) == chaining.MOST_FAILURES and len(tried) < 20
