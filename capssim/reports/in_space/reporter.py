"""The part of a reporter that needs only the problem."""

from fractions import Fraction

from ...inputs.points import chosen_components, parse_point
from ...kernel.statement.problem import Number, Statement
from ..equation import equation, notation_of, profile_name, quantity
from ..interface import Point, Reporter
from .grid import axis_names, grid_points
from .quantities import condensate_quantities, read_quantity, usual_quantities
from .statement import statement_lines


class InSpaceReporter(Reporter):
    def equation(self, problem: Statement) -> str:
        return equation(problem)

    def statement_lines(self, problem: Statement) -> list[str]:
        return statement_lines(problem)

    def read_quantity(self, problem: Statement, text: str) -> str:
        return read_quantity(text, problem)

    def read_point(self, problem: Statement, text: str) -> Point:
        return parse_point(text, problem.d)

    def quantity_name(self, problem: Statement, text: str) -> str:
        return quantity(problem, text)

    def profile_name(self, problem: Statement, component: str) -> str:
        return profile_name(problem, component)

    def constant_name(self, problem: Statement, name: str) -> str:
        return notation_of(problem).name(name)

    def number_text(self, problem: Statement, value: Number) -> str:
        return notation_of(problem)(problem.number(value, "branch"))

    def usual_quantities(self, problem: Statement) -> list[str]:
        return usual_quantities(problem)

    def sweep_quantities(self, problem: Statement) -> list[str]:
        return condensate_quantities(problem)

    def grid(self, problem: Statement, extent: Fraction | None, count: int | None) -> list[Point]:
        return grid_points(problem, extent, count)

    def axis_names(self, problem: Statement) -> list[str]:
        return axis_names(problem)

    def components(self, problem: Statement, text: str | None) -> list[str]:
        return chosen_components(problem, text)
