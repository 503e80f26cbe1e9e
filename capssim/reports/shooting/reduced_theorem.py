"""The theorem for a problem on ℝ^d: what docs/proofs/reduction.md proves. Mathematics stands between $ signs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...kernel.arithmetic.exact import decimal_text
from ...kernel.shooting.reduced import ReducedProblem
from ..equation import is_condensate, notation_of, on_half_line, profile_name, quantity, radius_name, unknown, vortices
from ..in_space.labels import problem_label, title
from ..in_space.setting import constants_of, equation_sentences
from ..interface import Quantities, Sentence, Theorem
from ..notation import number
from ..rounding import above, below, outward
from ..sentences import displayed, listed
from .theorem import MOST_DIGITS, PointAccount, absent_orders, barred


@dataclass(frozen=True)
class ReducedAccount(PointAccount):
    @property
    def problem(self) -> ReducedProblem:  # type: ignore[override]
        problem: ReducedProblem = self.certificate.problem
        return problem

    def theorem(self, quantities: Quantities) -> Theorem:
        setting = [*equation_sentences(self.problem), *self._class(), *self._approximation()]
        conclusions = [*self._existence(), *self._uniqueness(), *self._properties(), *self._values(quantities)]
        return Theorem(title(self.problem), setting, conclusions)

    def label(self) -> str:
        return problem_label(self.problem)

    def _fresh(self, letters: str) -> str:
        problem, show = self.problem, notation_of(self.problem)
        taken = {
            *map(show.name, (*problem.names, *problem.constants)),
            *(profile_name(problem, n) for n in problem.names),
        }
        return next((letter for letter in letters if letter not in taken), f"{letters[0]}_{{«new»}}")

    @property
    def _constants(self) -> list[str]:
        return [*constants_of(self.problem), *self._varied]

    @property
    def _is_weighted(self) -> bool:
        """Whether the ODE's function is not the reported profile."""
        return not is_condensate(self.problem) and self.problem.equation != "schrodinger"

    @cached_property
    def _functions(self) -> dict[str, str]:
        """The symbol of the ODE's function, for each component."""
        problem, letter = self.problem, self._fresh("φχξ")
        if not self._is_weighted:
            return {name: profile_name(problem, name) for name in problem.names}
        return {name: letter + f"_{{{unknown(problem, name)}}}" * (len(problem.names) > 1) for name in problem.names}

    def _form(self, name: str) -> str:
        problem, u = self.problem, unknown(self.problem, name)
        if name in vortices(problem):
            g, l = profile_name(problem, name), problem.classes[name].winding
            return f"${u} = {g}(r) exp({l if l > 1 else ''}iθ)$ with ${g}$ real"
        return f"${u}$ real" + f" and {problem.symmetries[name].kind}" * (not on_half_line(problem))

    def _start(self, name: str) -> str:
        l, r = self.problem.classes[name].lowest_degree, radius_name(self.problem)
        return "" if l == 0 else f"{r} " if l == 1 else f"{r}^{{{l}}} "

    def _absent_terms(self) -> Iterator[str]:
        """A term such as u′/r may leave a coefficient free. The solution is unique only once that is set to 0."""
        problem, r, power = self.problem, radius_name(self.problem), self.profile.origin.power
        for name, orders in absent_orders(self.ode, self.profile).items():
            exponents = (problem.classes[name].lowest_degree + j * power for j in sorted(orders))
            # On the line, the class has said that there is no corner.
            if terms := [r if k == 1 else f"{r}^{{{number(k)}}}" for k in exponents if (problem.d, k) != (1, 1)]:
                yield f" The series of ${self._functions[name]}$ at $0$ has no term in {listed(terms)}."

    def _class(self) -> list[Sentence]:
        problem, r = self.problem, radius_name(self.problem)
        words = f"A solution has {', and '.join(map(self._form, problem.names))}. It is "
        words += f"continuous{'ly differentiable' * (problem.d == 1)}, and twice differentiable away from $0$."
        if self._is_weighted:
            weighted = [f"{v} = exp({r}²/8) {profile_name(problem, name)}" for name, v in self._functions.items()]
            words += f" Put {listed(weighted)}."
        words += "".join(self._absent_terms())
        functions = [v + mark for v in self._functions.values() for mark in ("", "′")]
        return [Sentence(f"{words} As ${r} → ∞$, {listed(functions)} decay faster than every power of ${r}$.")]

    def _approximation(self) -> list[Sentence]:
        profile, r, bars = self.profile, radius_name(self.problem), list(map(barred, self._functions.values()))
        first, last = map(decimal_text, (profile.origin.radius, profile.tail.radius))
        constants = list(map(barred, self._constants))
        return self._given(
            f"The certificate gives {listed([*constants, *bars])}: a series up to ${r} = {first}$, a polynomial on "
            f"{self._each_step} up to ${r} = {last}$, and $0$ beyond."
        )

    def _existence(self) -> list[Sentence]:
        problem, delta, show = self.problem, above(self.certificate.delta_min), notation_of(self.problem)
        lines = [f"|{v}* − {barred(v)}| ≤ {delta} «for» {radius_name(problem)} ≥ 0" for v in self._functions.values()]
        lines += [f"|{c}* − {barred(c)}| ≤ {delta}" for c in self._constants]
        members = [f"{own}*" for own in (*map(show.field, problem.names), *self._constants)]
        whole = members[0] if len(members) == 1 else f"({', '.join(members)})"
        return displayed(f"There is a solution ${whole}${self._in_plane}{',' * bool(self._in_plane)} with", lines)

    def _at_ends(self, index: int, name: str, t: str, series_name: str) -> Iterator[str]:
        v, r, (tau, y) = self._functions[name], radius_name(self.problem), map(self._fresh, ("τσζ", "ywf"))
        for series in (self.profile.origin, self.profile.tail):
            radius, power, rest = decimal_text(series.radius), abs(series.power), series.remainders[index]
            form, ratio = y, f"{radius}/{r}"
            if series.power > 0:
                form, ratio = f"{series_name}_{{{len(series.polynomials[index])}}}({tau}) + {y}", f"{r}/{radius}"
                form = f"{start}({form})" if (start := self._start(name)) else form
            yield f"{v} = {form} «for» {tau} = {ratio if power == 1 else f'({ratio})^{{{number(power)}}}'} ≤ 1"
            weights = rest.weight, rest.weight - rest.steepness
            yield f"|{y}| ≤ {t} {tau}^{{{weights[0]}}}, |{tau} {y}′({tau})| ≤ {t} {tau}^{{{weights[1]}}}"

    def _uniqueness(self) -> list[Sentence]:
        t, series_name = map(self._fresh, ("tshq", "PSWV"))
        functions = [v + mark for v in self._functions.values() for mark in ("", "′")]
        words = (
            f"No other solution{self._in_plane} lies in the tube of width ${t} = {below(self.certificate.delta_max)}$. "
            "In the tube, "
            f"{listed([*self._constants, *functions])} on the steps are within ${t}$ of their "
            f"approximations; so is each coefficient of ${series_name}_{{n}}$, the first $n$ terms of the solution's "
            "own series at $0$, of every value that the certificate gives for it; and"
        )
        ends = (self._at_ends(index, name, t, series_name) for index, name in enumerate(self.problem.names))
        return displayed(words, [line for own in ends for line in own])

    def _properties(self) -> list[Sentence]:
        problem, claims, show = self.problem, self.certificate.claims, notation_of(self.problem)
        stars = {name: f"{show.field(name)}*" for name in problem.names}
        nonzero = list(stars) if len(stars) == 1 else [name for name in claims.nonzero_components if name in stars]
        facts = [f"{stars[name]} ≠ 0" for name in nonzero] or [f"({', '.join(stars.values())}) ≠ 0"]
        sentences = [Sentence(f"For this solution, {listed(facts)}.")]
        if claims.in_h2:
            space = "the domain of $−Δ + |x|²$ in $L²$" if is_condensate(problem) else "$H²(μ)$"
            measure = "" if is_condensate(problem) else ", where $dμ = exp(|x|²/4) dx$"
            verb = "lies" if len(stars) == 1 else "lie"
            sentences.append(Sentence(f"{listed(list(stars.values()))} {verb} in {space}{measure}."))
        if positive := [star for name, star in stars.items() if claims.positive or name in claims.positive_components]:
            sentences.append(Sentence(f"{listed(positive)} {'is' if len(positive) == 1 else 'are'} positive."))
        zeros = problem.zeros if claims.zeros is None else claims.zeros
        if zeros is not None and not (claims.positive and zeros == 0):
            first = f"${stars[problem.names[0]]}$"
            subject = f"The radial factor ${profile_name(problem)}*$" if vortices(problem) else first
            count = {0: "no zero", 1: "exactly 1 zero"}.get(zeros, f"exactly {zeros} zeros")
            simple = {0: "", 1: ", which is simple"}.get(zeros, ", all simple")
            sentences.append(Sentence(f"{subject} has {count} in ${radius_name(problem)} > 0${simple}."))
        return sentences

    def _values(self, quantities: Quantities) -> list[Sentence]:
        lines = []
        for text, bounds in quantities.items():
            low, high = (re.sub("^-", "−", end) for end in outward(*bounds, MOST_DIGITS).fields().values())
            lines.append(f"{low} ≤ {quantity(self.problem, text)} ≤ {high}")
        return displayed("For this solution,", lines) if lines else []
