"""`confirm`: its distances against exact moments, its verdicts on forgeries, and its independence."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import pytest
from cli.harness import run
from flint import arb, arb_poly

import capssim
from capssim.kernel.arithmetic.balls import ball, lower, upper, working_precision
from capssim.kernel.shooting.confirmation.distances import Distances
from capssim.kernel.shooting.confirmation.findings import examine
from capssim.kernel.shooting.confirmation.waves import Wave
from capssim.kernel.shooting.estimates import ShootingEstimates
from capssim.kernel.spectral.profile import image_norm
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.expression import R, of
from capssim.kernel.statement.system import field
from capssim.kernel.theorems.stated_json import parse_stated

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests" / "released"
FILES = {path.stem: path for path in sorted(RELEASED.glob("format-*/*.json"))}
UNREAD = (
    "axial dipole burgers_mass convection_2d dipole_in_omega heat_3d_dipole keller_segel_fold no_symmetry vortex_line"
)
CONFIGS = {
    "heat_paper_method": {"equation": "heat", "d": 2, "p": 3, "epsilon": -1},
    "vortex": {"equation": "schrodinger", "d": 2, "p": 3, "epsilon": -1, "omega": -3, "symmetry": {"vortex": 1}},
    "optical_lattice": {"equation": "gross_pitaevskii", "d": 1, "beta": 50, "potential": "5 sin(pi x/4)^2"},
}


def document(name, **sections):
    found = json.loads(FILES[name].read_text("utf-8"))
    return found | {key: found[key] | changes for key, changes in sections.items()}


def stated(name, **sections):
    return parse_stated(json.dumps(document(name, **sections)))


@cache
def proof(name):
    found = capssim.prove(CONFIGS[name] | {"method": "ode", "delta": "1e-20" if name == "optical_lattice" else "1e-12"})
    return found.approximation, found.settings


def findings(name, claims):
    return {finding.claim: finding for finding in examine(claims, *proof(name)).findings}


@cache
def sharp_heat():
    """Within 4e-40 of the solution."""
    return capssim.load(RELEASED / "theorems" / "heat_d2_p3.json")


def test_the_distance_and_the_norm_are_those_of_exact_moments():
    """This ū has the scale 1, so a good part of its error lies in the tail."""
    claims, sharp = stated("heat_paper_method"), sharp_heat()
    found = findings("heat_paper_method", claims)
    for claim, terms in (("delta.min", [(claims.approximation, -1)]), ("norm", [])):
        true = image_norm(sharp.problem.subspace, [(sharp.approximation, 1), *terms], 64)
        low, high = found[claim].found
        assert low <= lower(true) <= upper(true) <= high < low + 1e-11


def test_each_piece_bounds_its_own_error():
    """The sharp ū stands for the solution, so on each piece the known part of the difference is all error."""
    problem, u = stated("heat_paper_method").problem, sharp_heat().approximation
    enclosure, phi = ShootingEstimates(problem.radial, *proof("heat_paper_method")).enclosure, of(field("u"))
    with working_precision(1200):
        wave = Wave.of(u, 2, F(1, 4))
        for tolerance in (F(1, 10**20), F(1, 10**4)):
            distances = Distances(enclosure, 2, tolerance)
            shares = [share(phi, wave) for share in (distances._origin_share, distances._tail_share)]
            for known, error in [*shares, *distances._step_shares(phi, wave)]:
                assert 0 <= known.upper() <= error < max(float(tolerance), 1e-12) ** 2 * 1000


def test_a_pole_at_the_origin_is_integrated_or_refused():
    """With dr for r·dr, ∫(φ/r)²r² dr is ∫φ² dr."""
    problem = stated("heat_paper_method").problem
    enclosure, phi = ShootingEstimates(problem.radial, *proof("heat_paper_method")).enclosure, of(field("u"))
    with working_precision(200):
        wave, tolerance = Wave(arb_poly([1]), F(1, 8)), F(1, 10**14)
        first = Distances(enclosure, 3, tolerance).between(phi / of(R), replace(wave, polynomial=arb_poly()))
        second = Distances(enclosure, 1, tolerance).between(phi, replace(wave, polynomial=arb_poly()))
        assert first.overlaps(second) and first.rad() < 1e-10
        with pytest.raises(capssim.NotProved, match="near the origin"):
            Distances(enclosure, 2, tolerance).between(phi / of(R), wave)


def test_the_error_of_an_unknown_counts_with_its_weight():
    claims = stated("optical_lattice")
    moved = replace(claims.approximation, constants=(claims.approximation.constants[0] + F(1, 10**9),))
    found = findings("optical_lattice", replace(claims, approximation=moved))
    assert found["delta.min"].found == pytest.approx((5e-10, 5e-10), rel=1e-5)
    assert found["delta.min"].holds is found["approximation.constants"].holds is False


def test_eta_is_held_against_the_unweighted_norm():
    claims = stated("vortex")
    low, high = findings("vortex", replace(claims, approximation=_with_a_change(claims.approximation)))[
        "claims.eta"
    ].found
    # The change is c·√y·exp(−y/2) with y = s·r²/4, for which the three integrals are 4πc²/s times 1, s/2 and 3s²/8.
    s = float(claims.approximation.scale)
    true = 1e-3 * (4 * 3.141592653589793 / s * (1 + s / 2 + 3 * s * s / 8)) ** 0.5
    assert 0.8 * true < low <= true <= high < 1.05 * true


def _with_a_change(u: Approximation):
    return replace(u, coefficients=u.coefficients | {Mode(1, 0, 0): u.coefficients[Mode(1, 0, 0)] + F(1, 1000)})


@pytest.mark.parametrize(
    ("name", "sections", "claim"),
    [
        ("heat_paper_method", {"delta": {"min": "2.61e-5"}}, "delta.min"),
        ("heat_paper_method", {"norm": {"upper": "1"}}, "norm"),
        ("heat_paper_method", {"norm": {"lower": "100", "upper": "200"}}, "norm"),
        ("heat_paper_method", {"claims": {"zeros": 1}}, "claims.zeros"),
        ("heat_paper_method", {"problem": {"zeros": 1}}, "problem.zeros"),
        ("vortex", {"claims": {"positive": True}}, "claims.positive"),
        ("vortex", {"claims": {"eta": "7e-8"}}, "claims.eta"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_forged_claim_is_shown_false(name, sections, claim):
    found = findings(name, stated(name, **sections))
    assert found.pop(claim).holds is False and all(other.holds for other in found.values())


def test_a_bound_within_the_enclosure_is_left_open():
    claims = stated("heat_paper_method")
    found = findings("heat_paper_method", claims)
    middle = {claim: sum(found[claim].found) / 2 for claim in ("delta.min", "norm")}
    confirmation = examine(
        replace(claims, delta_min=middle["delta.min"], norm=(F(1), middle["norm"])), *proof("heat_paper_method")
    )
    assert [finding.holds for finding in confirmation.findings[:2]] == [None, None]
    assert not confirmation.is_confirmed and not confirmation.is_refuted


def test_another_solution_refutes_nothing():
    """−ū is near the solution −u*, of which this proof knows nothing."""
    claims = stated("heat_paper_method")
    negative = {mode: -c for mode, c in claims.approximation.coefficients.items()}
    other = replace(claims, approximation=replace(claims.approximation, coefficients=negative))
    confirmation = examine(other, *proof("heat_paper_method"))
    assert not confirmation.is_confirmed and not confirmation.is_refuted


def written(tmp_path, name, **sections):
    (path := tmp_path / "forged.json").write_text(json.dumps(document(name, **sections)))
    return path


def test_it_loads_nothing_of_the_spectral_methods_and_reads_no_bound(tmp_path):
    (path := tmp_path / "bare.json").write_text(json.dumps(document("heat_odd") | {"bounds": "no bounds"}))
    script = """
import sys, capssim
from capssim.cli import main
assert capssim.confirm(sys.argv[1]).is_confirmed
try:
    main(["confirm", sys.argv[1], "-j", "1"])
finally:
    print(*sys.modules, file=sys.stderr)
"""
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, check=True, cwd=ROOT)
    loaded = [name for name in done.stderr.splitlines()[-1].split() if name.startswith("capssim.")]
    assert "capssim.kernel.shooting.confirmation.findings" in loaded and not any("spectral" in name for name in loaded)
    assert all(words in done.stdout for words in ("confirmed     delta.min", "claims.zeros", "not examined  delta.max"))


def test_the_command_says_which_of_the_two_it_is(tmp_path):
    result = run("confirm", written(tmp_path, "heat_paper_method", delta={"min": "1e-3000"}), "-j", 1, "--json")
    (fields,) = json.loads(result.stdout)
    assert (result.exit_code, fields["claims"][0]["status"]) == (
        1,
        "false",
    ) and "shown false: delta.min" in result.stderr
    result = run("confirm", written(tmp_path, "heat_paper_method", delta={"min": "1e-9", "max": "1e-8"}), "-j", 1)
    assert result.exit_code == 1 and "cannot be confirmed, which does not show it false" in result.stderr


def test_the_function_raises_where_the_command_fails(tmp_path):
    with pytest.raises(capssim.InvalidCertificate, match="claims.zeros: the solution has 0, not 1"):
        capssim.confirm(capssim.load(written(tmp_path, "heat_paper_method", claims={"zeros": 1})))
    with pytest.raises(capssim.BadInput, match="a branch"):
        capssim.confirm(FILES["keller_segel_fold"])


def test_other_kinds_are_not_read(tmp_path):
    (junk := tmp_path / "junk.json").write_text("{")
    shooting = min((ROOT / "tests" / "kernel" / "shooting" / "certificates").glob("*.json"))
    paths = [*(FILES[name] for name in UNREAD.split()), junk, shooting, tmp_path / "absent.json"]
    result = run("confirm", *paths, "-j", 1, "--json")
    assert result.exit_code == 2 and [fields["status"] for fields in json.loads(result.stdout)] == ["not read"] * len(
        paths
    )


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"approximation": {"coefficients": [[1, 0, 0, "1"]]}}, "outside"),
        ({"approximation": {"coefficients": [[0, 0, 0, "1"], [0, 0, 0, "2"]]}}, "repeats"),
        ({"approximation": {"constants": ["1", "2"]}}, "1 constants"),
        ({"settings": {"weights": ["0"]}}, "positive weights"),
        ({"claims": {"stable": True}}, "unknown field"),
        ({"problem": {"trap": ["2"]}}, "trap"),
    ],
)
def test_a_malformed_statement_is_refused(sections, cause):
    with pytest.raises(capssim.BadInput, match=cause):
        stated("optical_lattice", **sections)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(FILES.keys() - set(UNREAD.split())))
def test_a_released_certificate_is_confirmed_and_its_delta_is_nearly_sharp(name):
    distance = capssim.confirm(FILES[name]).findings[0]
    assert distance.stated[1] / 3 < distance.found[0] <= distance.found[1] <= distance.stated[1]


def test_a_wave_has_the_moments_of_its_gaussian():
    with working_precision(128):
        beyond = Wave(arb_poly([1, 1]), F(1, 2)).square_beyond(F(1), 2)
        gauss = ball(F(-1)).exp()  # ∫ (r + 2r² + r³)·exp(−r²) dr from 1 on
        assert beyond.overlaps(gauss / 2 + gauss + arb.pi().sqrt() / 2 * arb(1).erfc() + gauss) and beyond.rad() < 1e-30
