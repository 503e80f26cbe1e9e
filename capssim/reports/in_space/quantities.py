"""The quantities that people quote, and the reading of those that are asked for."""

from ...inputs.formulas import read_quantity_text
from ...inputs.spelling import quoted
from ...kernel.errors import BadInput
from ...kernel.statement.problem import Statement
from ..equation import energy, is_condensate


def read_quantity(text: str, problem: Statement) -> str:
    """In its plain spelling, once the kernel has parsed it for this problem."""
    try:
        return read_quantity_text(text, problem)
    except BadInput as error:
        raise BadInput(f"the quantity {quoted(text)}: {error}") from None


def condensate_quantities(problem: Statement) -> list[str]:
    """Of μ and the mass, whichever is not given, and the energy if there is one. Nothing for another equation."""
    if not is_condensate(problem):
        return []
    keys = [key + problem.reading.suffix(name) for name in problem.profiles for key in ("mu", "mass")]
    keys += ["energy"] * (energy(problem) is not None) + ["angular_momentum"] * problem.is_complex
    return [key for key in keys if key not in problem.constants]


def usual_quantities(problem: Statement) -> list[str]:
    """The value at the origin of each component that the class does not make 0 there, and each constant."""
    values = [f"{name}(0)" for name, subspace in problem.classes.items() if not subspace.lowest_degree]
    values = values[: len(problem.profiles)]  # a lattice is real at the origin
    constants = [name for name, _ in problem.unknowns]
    return [*values, *constants, *condensate_quantities(problem), *["rms"] * is_condensate(problem)]
