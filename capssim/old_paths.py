"""Keeps each released import path working. `module` has moved whole, and `module:name` is one name that has moved."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

MOVED = {
    "api:MAX_EIGENVALUES": "questions.interface:MAX_EIGENVALUES",
    "api:refuse_eigenvalues": "questions.curve:refuse_eigenvalues",
    "checking": "storage.checking",
    "cli.on_branches:check_on_all_cores": "cli.answers:check_on_all_cores",
    "cli.on_branches:say_indices": "cli.answers:say_stability",
    "cli.on_branches:say_passages": "cli.answers:say_enclosures",
    "cli.progress": "cli.displays",
    "cross_check.by_differences": "cross_check.spectral.panels.by_differences",
    "cross_check.by_gauss": "cross_check.spectral.moments.by_gauss",
    "cross_check.by_moments": "cross_check.spectral.moments.by_moments",
    "cross_check.compare": "cross_check.spectral.moments.method",
    "cross_check.compare_panels": "cross_check.spectral.panels.method",
    "cross_check.spectral.moments.method:compare_routes": "cross_check.methods:compare_routes",
    "cross_check.values": "cross_check.spectral.values",
    "destinations": "batch.destinations",
    "examples": "inputs.examples",
    "files": "storage.atomic",
    "inputs.files": "inputs.encodings",
    "inputs.limits": "inputs.input_limits",
    "inputs.settings": "inputs.entries",
    "kernel.approximation": "kernel.statement.approximation",
    "kernel.balls": "kernel.arithmetic.balls",
    "kernel.bounds.admissible": "kernel.spectral.admissible",
    "kernel.bounds.blocks": "kernel.spectral.blocks",
    "kernel.bounds.constants": "kernel.spectral.constants",
    "kernel.bounds.discretisation": "kernel.spectral.panels.discretisation",
    "kernel.bounds.envelope": "kernel.spectral.envelope",
    "kernel.bounds.estimates": "kernel.spectral.estimates",
    "kernel.bounds.form": "kernel.spectral.panels.form",
    "kernel.bounds.functionals": "kernel.spectral.panels.functionals",
    "kernel.bounds.linearisation": "kernel.spectral.moments.linearisation",
    "kernel.bounds.multipliers": "kernel.spectral.panels.multipliers",
    "kernel.bounds.neighbourhood": "kernel.spectral.panels.neighbourhood",
    "kernel.bounds.origin": "kernel.spectral.panels.origin",
    "kernel.bounds.radii": "kernel.spectral.radii",
    "kernel.bounds.rellich": "kernel.spectral.panels.rellich",
    "kernel.bounds.shells": "kernel.spectral.panels.shells",
    "kernel.bounds.tangent": "kernel.spectral.panels.tangent",
    "kernel.bounds.uniform": "kernel.spectral.panels.uniform",
    "kernel.bounds.variation": "kernel.spectral.moments.variation",
    "kernel.bounds:Bounds": "kernel.spectral.estimates:Bounds",
    "kernel.bounds:Estimates": "old_names:Estimates",
    "kernel.bounds:divisor": "kernel.spectral.estimates:divisor",
    "kernel.bounds:estimate": "kernel.theorems.certificate:estimate",
    "kernel.bounds:norm_of_blocks": "kernel.spectral.blocks:norm_of_blocks",
    "kernel.certificate": "kernel.theorems.certificate",
    "kernel.certificate_json": "kernel.theorems.certificate_json",
    "kernel.constants": "kernel.spectral.constants",
    "kernel.cost": "kernel.spectral.panels.cost",
    "kernel.envelope": "kernel.spectral.envelope",
    "kernel.exact": "kernel.arithmetic.exact",
    "kernel.float_balls": "kernel.arithmetic.float_balls",
    "kernel.formula": "kernel.statement.formula",
    "kernel.gauss": "kernel.spectral.moments.gauss",
    "kernel.gram_gauss": "kernel.spectral.moments.gram_gauss",
    "kernel.gram_moments": "kernel.spectral.moments.gram_moments",
    "kernel.integrals.band": "kernel.spectral.panels.band",
    "kernel.integrals.cost": "kernel.spectral.panels.cost",
    "kernel.integrals.fields": "kernel.spectral.panels.fields",
    "kernel.integrals.gauss": "kernel.spectral.moments.gauss",
    "kernel.integrals.gram_gauss": "kernel.spectral.moments.gram_gauss",
    "kernel.integrals.gram_moments": "kernel.spectral.moments.gram_moments",
    "kernel.integrals.gram_panels": "kernel.spectral.panels.gram_panels",
    "kernel.integrals.grid": "kernel.spectral.panels.grid",
    "kernel.integrals.integrands": "kernel.spectral.panels.integrands",
    "kernel.integrals.laguerre": "kernel.spectral.laguerre",
    "kernel.integrals.mehler": "kernel.spectral.panels.mehler",
    "kernel.integrals.mesh": "kernel.spectral.panels.mesh",
    "kernel.integrals.profile": "kernel.spectral.profile",
    "kernel.integrals.rays": "kernel.spectral.rays",
    "kernel.integrals.recurrence": "kernel.spectral.panels.recurrence",
    "kernel.integrals.residual": "kernel.spectral.moments.residual",
    "kernel.integrals.sums": "kernel.spectral.panels.sums",
    "kernel.integrals.tail": "kernel.spectral.panels.tail",
    "kernel.integrals.taylor": "kernel.spectral.panels.taylor",
    "kernel.laguerre": "kernel.spectral.laguerre",
    "kernel.linearisation": "kernel.spectral.moments.linearisation",
    "kernel.norms": "kernel.arithmetic.norms",
    "kernel.pointwise": "kernel.spectral.pointwise",
    "kernel.problem": "kernel.statement.problem",
    "kernel.profile": "kernel.spectral.profile",
    "kernel.radii": "kernel.spectral.radii",
    "kernel.rays": "kernel.spectral.rays",
    "kernel.residual": "kernel.spectral.moments.residual",
    "kernel.settings": "kernel.spectral.settings",
    "kernel.spectral.admissible:admits_tall_inverse": "kernel.spectral.panels.admissible:admits_tall_inverse",
    "kernel.spectral.admissible:check_admissible": "kernel.theorems.certificate:check_admissible",
    "kernel.spectral.admissible:check_curve": "kernel.spectral.panels.admissible:check_curve",
    "kernel.spectral.claims:Claims": "kernel.interface.claims:Claims",
    "kernel.spectral.claims:require": "kernel.interface.claims:require",
    "kernel.spectral.claims:strongest_claims": "search.spectral.sizing.choose_claims:strongest_claims",
    "kernel.spectral.estimates:Estimates": "old_names:Estimates",
    "kernel.spectral.estimates:component_norms": "kernel.spectral.panels.estimates:component_norms",
    "kernel.spectral.estimates:estimate": "kernel.theorems.certificate:estimate",
    "kernel.spectral.estimates:estimate_curve": "kernel.spectral.panels.estimates:estimate_curve",
    "kernel.spectral.panels.cost:expansion_bits": "kernel.spectral.moments.cost:expansion_bits",
    "kernel.spectral.panels.cost:work": "kernel.spectral.moments.cost:work",
    "kernel.spectral.panels.discretisation:group_for": "kernel.spectral.panels.residuals:group_for",
    "kernel.spectral.panels.quantities:enclose_quantities": "kernel.theorems.values:enclose_quantities",
    "kernel.spectral.panels.spectrum:Spectrum": "kernel.interface.enclosures:Spectrum",
    "kernel.spectral.pointwise:enclose_values": "kernel.theorems.values:enclose_values",
    "kernel.spectrum": "kernel.spectral.panels.spectrum",
    "kernel.statement.posedness": "kernel.spectral.posedness",
    "kernel.statement.problem:Problem": "kernel.spectral.problem:Problem",
    "kernel.statement.settings": "kernel.spectral.settings",
    "kernel.subspaces": "kernel.statement.subspaces",
    "kernel.subspaces.base": "kernel.statement.subspaces.base",
    "kernel.subspaces.polar": "kernel.statement.subspaces.polar",
    "kernel.subspaces.single": "kernel.statement.subspaces.single",
    "kernel.subspaces.spherical": "kernel.statement.subspaces.spherical",
    "kernel.terms": "kernel.statement.terms",
    "kernel.theorems.branch:Family": "kernel.spectral.panels.method:Family",
    "kernel.theorems.certificate:check_existence": "kernel.spectral.radii:check_existence",
    "kernel.theorems.certificate:check_norm": "kernel.spectral.radii:check_norm",
    "kernel.theorems.certificate:named": "kernel.spectral.estimates:named",
    "kernel.theorems.certificate_json:approximation_text": "kernel.spectral.parts_json:approximation_text",
    "kernel.theorems.certificate_json:number_fields": "kernel.interface.json_values:number_fields",
    "kernel.theorems.certificate_json:read_approximation": "kernel.spectral.parts_json:read_approximation",
    "kernel.theorems.certificate_json:read_general_bounds": "kernel.spectral.panels.method:read_general_bounds",
    "kernel.theorems.certificate_json:read_pair": "kernel.interface.json_values:read_pair",
    "kernel.theorems.certificate_json:read_settings": "kernel.spectral.parts_json:read_settings",
    "kernel.theorems.certificate_json:settings_fields": "kernel.spectral.parts_json:settings_fields",
    "kernel.theorems.claims": "kernel.spectral.claims",
    "kernel.spectral.panels.folds:polynomial_range": "kernel.interface.turns:polynomial_range",
    "kernel.spectral.panels.passages:stretches": "kernel.interface.segments:stretches",
    "search.spectral.refining.duration:remark": "search.waiting:remark",
    "kernel.theorems.folds": "kernel.spectral.panels.folds",
    "kernel.theorems.json_values": "kernel.interface.json_values",
    "kernel.theorems.passages": "kernel.spectral.panels.passages",
    "kernel.theorems.pointwise": "kernel.spectral.pointwise",
    "kernel.theorems.problem_json:read_problem_fields": "old_names:read_problem_fields",
    "kernel.theorems.quantities": "kernel.spectral.panels.quantities",
    "kernel.theorems.signs": "kernel.spectral.panels.signs",
    "kernel.theorems.spectrum": "kernel.spectral.panels.spectrum",
    "kernel.theorems.zeros": "kernel.spectral.zeros",
    "kernel.variation": "kernel.spectral.moments.variation",
    "kernel.zeros": "kernel.spectral.zeros",
    "reports.bifurcation_diagram": "reports.spectral.bifurcation_diagram",
    "reports.branch_summary": "reports.curves.summary",
    "reports.branch_theorem": "reports.spectral.branch_theorem",
    "reports.eigenvalues": "reports.spectral.eigenvalues",
    "reports.grid": "reports.grid_table",
    "reports.grid_table:DEFAULT_EXTENT": "reports.grids:DEFAULT_EXTENT",
    "reports.grid_table:DEFAULT_POINTS": "reports.grids:DEFAULT_POINTS",
    "reports.grid_table:MAX_POINTS": "reports.grids:MAX_POINTS",
    "reports.grid_table:axis_names": "reports.in_space.grid:axis_names",
    "reports.grid_table:grid_points": "reports.in_space.grid:grid_points",
    "reports.morse_indices": "reports.spectral.morse_indices",
    "reports.numbers": "reports.rounding",
    "reports.plots": "reports.spectral.plots",
    "reports.quoted:condensate_quantities": "reports.in_space.quantities:condensate_quantities",
    "reports.quoted:read_quantity": "reports.in_space.quantities:read_quantity",
    "reports.quoted:usual_quantities": "reports.in_space.quantities:usual_quantities",
    "reports.sampling": "reports.spectral.sampling",
    "reports.setting": "reports.in_space.setting",
    "reports.in_space.setting:setting_of": "reports.spectral.conclusions:setting_of",
    "reports.spectrum": "reports.spectral.eigenvalues",
    "reports.summary:problem_label": "reports.in_space.labels:problem_label",
    "reports.summary:symmetry_label": "reports.in_space.labels:symmetry_label",
    "reports.sweep": "batch.sweep_table",
    "reports.theorem:family_name": "reports.in_space.labels:family_name",
    "search.amplitudes": "search.spectral.rough.amplitudes",
    "search.approx_evaluation": "search.spectral.galerkin.approx_evaluation",
    "search.approximate": "search.spectral.refining.approximate",
    "search.attempt": "search.spectral.sizing.attempt",
    "search.best_radii": "search.spectral.sizing.best_radii",
    "search.bifurcation": "search.spectral.rough.bifurcation",
    "search.branch": "search.spectral.rough.bifurcation",
    "search.conclude": "search.spectral.sizing.conclude",
    "search.continuation": "search.spectral.rough.continuation",
    "search.duration": "search.spectral.refining.duration",
    "search.expansions": "search.spectral.galerkin.expansions",
    "search.failures": "search.spectral.rough.failures",
    "search.grids": "search.spectral.galerkin.grids",
    "search.half_line": "search.spectral.galerkin.half_line",
    "search.homotopies": "search.spectral.rough.homotopies",
    "search.inverse_size": "search.spectral.galerkin.inverse_size",
    "search.jacobians": "search.spectral.galerkin.jacobians",
    "search.long_residual": "search.spectral.refining.long_residual",
    "search.methods": "search.spectral.sizing.methods",
    "search.newton": "search.spectral.galerkin.newton",
    "search.obstructions": "search.spectral.rough.obstructions",
    "search.precise_residual": "search.spectral.refining.precise_residual",
    "search.progress": "kernel.stages",
    "search.refine": "search.spectral.refining.refine",
    "search.relaxation": "search.spectral.rough.relaxation",
    "search.resolution": "search.spectral.galerkin.resolution",
    "search.roots": "search.spectral.refining.roots",
    "search.smoothness": "search.spectral.refining.smoothness",
    "search.spaces": "search.spectral.galerkin.trial_space",
    "search.spectral.refining.duration:kernel_seconds": "search.spectral.sizing.methods:kernel_seconds",
    "search.spectral.sizing.attempt:Attempt": "search.spectral.sizing.attempt:PointAttempt",
    "search.spectral.sizing.best_radii:greatest_radius": "search.spectral.sizing.methods:greatest_radius",
    "search.spectral.sizing.best_radii:least_radius": "search.spectral.sizing.methods:least_radius",
    "search.spectrum_size": "search.spectral.sizing.spectrum_size",
    "search.starts": "search.spectral.rough.first_solution",
    "search.states": "search.spectral.galerkin.iterate",
    "search.strategies": "search.spectral.rough.strategies",
    "search.structure": "search.spectral.galerkin.form_of_f",
    "search.tall": "search.spectral.sizing.tall",
    "storage.branch_checks:check_branch": "old_names:check_branch",
    "storage.branch_checks:largest_details": "old_names:largest_details",
}
_PREFIX = f"{__package__}."
_WITH_MOVED_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}
_OLD_FOLDERS = {old.rpartition(".")[0] for old in MOVED if ":" not in old}


def _moved_name(path: str, name: str) -> Any:
    if f"{path}.{name}" in MOVED:
        return import_module(f"{_PREFIX}{path}.{name}")
    if f"{path}:{name}" not in MOVED:
        raise AttributeError(f"module {_PREFIX + path!r} has no attribute {name!r}")
    module, _, new_name = MOVED[f"{path}:{name}"].partition(":")
    return getattr(import_module(_PREFIX + module), new_name)


class _FileWithMovedNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_moved_name, self.name.removeprefix(_PREFIX))
        super().exec_module(module)


class OldPaths:
    """An old path is a second name of the very same module. One that was split or dissolved holds its old names."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        old = name.removeprefix(_PREFIX)
        if old not in MOVED and old not in _WITH_MOVED_NAMES and old not in _OLD_FOLDERS:
            return None
        present = None if old in MOVED else PathFinder.find_spec(name, path)
        if present is None or present.origin is None:  # a folder that holds only stale bytecode has no origin
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        if old in _WITH_MOVED_NAMES:
            present.loader = _FileWithMovedNames(name, present.origin)
        return present

    def create_module(self, spec: ModuleSpec) -> None:
        """The default will do."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix(_PREFIX)
        if old in MOVED:
            sys.modules[module.__name__] = import_module(_PREFIX + MOVED[old])
        else:
            vars(module)["__getattr__"] = partial(_moved_name, old)
