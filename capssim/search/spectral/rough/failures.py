"""What to tell the user when the search ends at nothing, or at a solution that no proof can reach."""

from fractions import Fraction
from itertools import permutations

import numpy as np

from ....kernel.errors import NotProved
from ....kernel.spectral.posedness import blame
from ....kernel.spectral.problem import Problem
from ....kernel.statement.expression import Call, Expr
from ..galerkin.effort import Effort
from ..galerkin.expansions import IMAGE
from ..galerkin.form_of_f import has_fields
from ..galerkin.iterate import State

MOVED = 1e-4  # a rotation that changes u by a smaller share fixes it
NEUTRAL = 1e-6  # a direction that the Jacobian shrinks by this much is in its kernel, as far as any proof goes
_PLANES = {2: [(1, 2)], 3: [(1, 2), (1, 3), (2, 3)]}
_CLASSES = {2: "dipole or {dihedral: 1}", 3: "{axial: odd}, {axial: none} or {alternating: 1, x3: even}"}


def _may_break(term: Expr) -> bool:
    """Whether it divides by a function of u, or takes its logarithm or root, where that is not plainly positive."""
    for base, power in term.factors():
        if isinstance(base, Call) and has_fields(base) and not base.argument.is_nonnegative:
            is_divisor = not isinstance(power.exponent, Fraction) or power.exponent < 1
            if base.function == "log" or (is_divisor and base.function not in ("exp", "cosh")):
                return True
    return False


def hints(problem: Problem) -> str:
    """Features of the problem that may be why there is no solution, as sentences to follow a refusal."""
    system, text = problem.system, ""
    if any(_may_break(term) for _, term in system.terms):
        text += f". Also, {blame(system, _may_break)} has a divisor or an argument that may vanish as u grows"
    if system.half_line:
        text += (
            ". With u' in f and an even class, the domain is the half line x > 0 with u'(0) = 0: "
            "`symmetry: none` gives the whole line"
        )
    return text


def nothing_found(problem: Problem, unfit: list[State], lost_height: float | None) -> NotProved:
    if lost_height is not None:
        return NotProved(
            f"the search lost the branch as it grew: sup|f′(u)| passed {lost_height:.0f} before it reached this "
            "equation. There may be no solution, or one that is too tall for the method"
        )
    if unfit and problem.zeros is not None:
        return NotProved(
            f"the search ends at a profile with {unfit[0].zeros} zeros, not {problem.zeros}, and there may be none "
            "with that many: change zeros or guess"
        )
    if unfit:
        absent = problem.names[int(np.argmin(unfit[0].norms))]
        return NotProved(
            f"the search found only solutions with a component that is 0, such as {absent}. There may be no other in "
            "these classes; if you know one, give each component's height as guess"
        )
    meeting = " that meets the constraints" if problem.constraints else ""
    return NotProved(
        f"the search found no nonzero solution{meeting}. There may be none in this class, or it may be too "
        "concentrated to resolve; if you know one, give it as guess, closely enough not to end at u = 0"
    )


def gave_up(effort: Effort, lost_height: float | None) -> NotProved:
    lost = "" if lost_height is None else f" It lost a branch as sup|f′(u)| passed {lost_height:.0f}."
    return NotProved(
        f"the search gave up at its limit of {effort.limit:,.0f} units of work, before it had tried all its ways."
        f"{lost} There may be no solution; if you know one, give it as guess, or choose a smaller symmetry class"
    )


def refuse_if_it_turns(state: State) -> None:
    """With no symmetry, a solution that a rotation of the equation moves lies on a circle of solutions."""
    space, problem = state.space, state.space.problem
    if problem.d == 1 or problem.system.group.fold != 1 or problem.system.group.mirrored:
        return
    x = 2 * space.t[:, None] * space.sphere.frames["r"][:, None, :]
    # The components of a vector turn into each other too: these are all the ways in which they might.
    pairs = permutations(range(len(problem.names)), 2)
    mixings = np.array(
        [space.project(np.eye(len(problem.names))[i, :, None, None] * state.values[j]) for i, j in pairs]
    )
    mixed = np.array([space.project(state.linearised(mixing)) for mixing in mixings])
    for a, b in _PLANES[problem.d]:
        turned = space.project(x[a - 1] * space.values(state.c, b) - x[b - 1] * space.values(state.c, a))
        if len(mixings):
            turned -= np.linalg.lstsq(mixed.T, space.project(state.linearised(turned)))[0] @ mixings
        size, change = space.length(space.values(turned, IMAGE)), space.project(state.linearised(turned))
        rows = [state.gradient(g, []) for g in state.system.constraints]
        kept = all(abs(row @ turned) <= NEUTRAL * np.linalg.norm(row) * size for row in rows)
        if kept and size > MOVED * state.norm and np.linalg.norm(change) < NEUTRAL * size:
            raise NotProved(
                "a rotation moves the solution that the search found to other solutions, so it is not isolated with "
                f"`symmetry: none`. Choose a class that fixes its orientation, such as {_CLASSES[problem.d]}"
            )
