"""The theorem of a single solution: what docs/proofs/shooting.md proves. Mathematics stands between $ signs."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ...kernel.arithmetic.balls import ball, working_precision
from ...kernel.arithmetic.exact import decimal_text
from ...kernel.errors import BadInput, InvalidCertificate, NotProved
from ...kernel.interface.method import Details
from ...kernel.shooting.equation.ode import Asymptote, Ode
from ...kernel.shooting.equation.rescaling import rescaled
from ...kernel.shooting.expansion import Expansion
from ...kernel.shooting.problem import OdeProblem
from ...kernel.shooting.profile import Profile, Series
from ...kernel.shooting.series.numbers import Numbers
from ...kernel.theorems.certificate import Certificate
from ..interface import Account, Quantities, Sentence, Theorem
from ..notation import number
from ..rounding import above, below, outward
from ..sentences import displayed, listed, space
from .notation import RadialNotation, notation_of, printed
from .statement import (
    constant_text,
    constraints,
    equations,
    power_of_r,
    problem_label,
    title,
    unknowns,
    with_factor,
)

MOST_DIGITS = 40  # of an enclosure in a theorem; `eval` prints them all
_DETAILS = {
    "Y": ("Y", "the Newton step of the matching equations"),
    "origin": ("δ_{«origin»}", "the error at the origin"),
    "steps": ("δ_{«steps»}", "the error on the steps"),
    "tail": ("δ_{«tail»}", "the error in the tail"),
}


def barred(symbol: str) -> str:
    """For the approximation."""
    if " " in symbol:  # a real or an imaginary part
        word, _, whole = symbol.partition(" ")
        return f"{word} {barred(whole)}"
    if symbol.startswith("«"):
        return f"({symbol})_{{«approx»}}"
    return "ū" + symbol[1:] if symbol[0] == "u" else f"{symbol[0]}\u0304{symbol[1:]}"


def starred(symbol: str) -> str:
    return f"{symbol.removesuffix('(0)')}*(0)" if symbol.endswith("(0)") else f"{symbol}*"


def admitted(certificate: Certificate) -> Profile:
    """Its ū. Without a verification, nothing else has seen that this has the shape that the problem asks for."""
    try:
        certificate.method.admit(certificate.problem, certificate.approximation, certificate.settings)
    except (BadInput, NotProved) as error:
        raise InvalidCertificate(str(error)) from None
    profile: Profile = certificate.approximation
    return profile


def absent_orders(ode: Ode, profile: Profile) -> dict[str, set[int]]:
    """For each part, the powers of τ at the origin that the equation leaves free, and that the proof sets to 0."""
    with working_precision(), suppress(NotProved):  # in a certificate that does not verify
        numbers = Numbers(dict(zip(ode.constants, map(ball, profile.constants), strict=True)), 128)
        identities = Expansion(rescaled(ode, profile.origin.power), numbers).identities
        lengths = dict(zip(ode.sides, map(len, profile.origin.polynomials), strict=True))
        for parts, rest in zip(ode.parts.values(), profile.origin.remainders, strict=True):
            lengths |= {part: min(lengths[part], rest.weight) for part in parts}  # the remainder may hold later ones
        return {part: {j for j in own if 0 < j < lengths[part]} for part, own in identities.items()}
    return {part: set() for part in ode.sides}


def equation_sentences(problem: OdeProblem) -> list[Sentence]:
    """The equations, the unknowns and the constraints."""
    lines, conditions, (real_ones, complex_ones) = equations(problem), constraints(problem), unknowns(problem)
    fields = [notation_of(problem).field(name) for name in problem.names]
    kind = f"{'complex' if problem.reading.is_complex else 'real'} function{'s' * (len(fields) > 1)}"
    opening = f"Consider, for {'a ' * (len(fields) == 1)}{kind} {listed(fields)} on $r > 0$, the equation"
    sentences = displayed(opening + "s" * (len(lines) > 1), lines, "," if conditions else ".")
    if conditions:
        sentences += displayed(f"with the constraint{'s' * (len(conditions) > 1)}", conditions)
    remarks = []
    if any("Δ" in line for line in lines):
        u, weight = fields[0], (problem.d or 1) - 1
        remarks.append(f"Here $Δ{u} = {u}″{f' + ({weight}/r) {u}′' * bool(weight)}$.")
    if any("∫" in line for line in conditions):
        remarks.append(integral_remark(problem))
    for names, kind in ((real_ones, "real"), (complex_ones, "complex")):
        if names:
            remarks.append(f"The {kind} number{'s' * (len(names) > 1)} {listed(names)} {_is(names)} unknown.")
    return sentences + [Sentence(" ".join(remarks))] * bool(remarks)


def integral_remark(problem: OdeProblem) -> str:
    return f"An integral against $dx$ is over ${space(problem.d or 1)}$, of a function of $r = |x|$."


def _is(names: list[str]) -> str:
    return "is" if len(names) == 1 else "are"


@dataclass(frozen=True)
class PointAccount(Account):
    certificate: Certificate

    _in_plane = ""  # which solutions are spoken of

    @property
    def problem(self) -> OdeProblem:
        problem: OdeProblem = self.certificate.problem
        return problem

    @cached_property
    def profile(self) -> Profile:
        return admitted(self.certificate)

    @property
    def ode(self) -> Ode:
        """With the constants that ū has."""
        return self.problem.radial

    @property
    def _varied(self) -> list[str]:
        """Real unknowns beside those of the problem."""
        return []

    @property
    def _each_step(self) -> str:
        return f"each of {len(self.profile.steps)} step{'s' * (len(self.profile.steps) > 1)}"

    def _given(self, words: str) -> list[Sentence]:
        return [Sentence(f"{words} Then:")]

    @cached_property
    def show(self) -> RadialNotation:
        return notation_of(self.problem)

    def theorem(self, quantities: Quantities) -> Theorem:
        setting = [*equation_sentences(self.problem), *self._class(), *self._approximation()]
        conclusions = [*self._existence(), *self._uniqueness(), *self._properties(), *self._values(quantities)]
        return Theorem(title(self.problem), setting, conclusions)

    def bound_rows(self, details: Details) -> list[tuple[str, str, str]]:
        rows = [(symbol, above(details[key]), meaning) for key, (symbol, meaning) in _DETAILS.items() if key in details]
        return [("δ", above(self.certificate.delta_min), "every error, as the theorem measures it"), *rows]

    def label(self) -> str:
        return problem_label(self.problem)

    def _ends(self) -> Iterator[tuple[str, int, Asymptote | None, Series]]:
        """The origin of each component, and then each tail."""
        ode = self.problem.radial
        for given, series in ((ode.origin, self.profile.origin), (ode.tail, self.profile.tail)):
            yield from ((name, index, given[name], series) for index, name in enumerate(ode.parts))

    def _fresh(self, letters: str) -> str:
        """The first that is no name in the problem."""
        taken = {self.show.name(name) for name in (*self.problem.names, *self.problem.constants)}
        return next((letter for letter in letters if letter not in taken), f"{letters[0]}_{{«new»}}")

    def _range(self, series: Series) -> str:
        return f"0 < r ≤ {decimal_text(series.radius)}" if series.power > 0 else f"r ≥ {decimal_text(series.radius)}"

    def _class(self) -> list[Sentence]:
        problem, lines, fast = self.problem, [], []
        for name, _, own, series in self._ends():
            u = self.show.field(name)
            if own is None:
                fast += [u, f"{u}′"]
                continue
            factor = f"{constant_text(problem, own.coefficient)} + O({power_of_r(problem, series.power)})"
            lines.append(f"{u} = {with_factor(problem, own, factor)} «as» r → {'0' if series.power > 0 else '∞'}")
        sentences = displayed("A solution is twice differentiable, and has", lines)
        remarks = [f"Also {listed(conditions)}."] if (conditions := list(self._origin_conditions())) else []
        remarks += [f"As $r → ∞$, {listed(fast)} decay faster than every power of $r$."] if fast else []
        return sentences + [Sentence(" ".join(remarks))] * bool(remarks)

    def _origin_conditions(self) -> Iterator[str]:
        ode, power = self.ode, self.profile.origin.power
        absent = absent_orders(ode, self.profile)
        for name, own in ode.origin.items():
            u, orders = self.show.field(name), set.intersection(*(absent[part] for part in ode.parts[name]))
            if not own.offset and not own.exponent and (power > 1 or (power == 1 and 1 in orders)):
                yield f"{u}′(0) = 0"
                orders -= {1} if power == 1 else set()
            for j in sorted(orders):
                yield f"{u} «has» «no» «term» «in» {power_of_r(self.problem, own.exponent + j * power) or '1'} «at» 0"

    def _approximation(self) -> list[Sentence]:
        problem, profile = self.problem, self.profile
        bars = [barred(self.show.field(name)) for name in problem.names]
        first, last = map(decimal_text, (profile.origin.radius, profile.tail.radius))
        ends = [own for _, _, own, _ in self._ends()]
        words = (
            f"The certificate gives {'an approximation of each unknown, and ' * bool(profile.constants)}"
            f"{listed(bars)}: a polynomial on {self._each_step} from $r = {first}$ to "
            f"$r = {last}$, and beyond them the start of such a series{', or 0 in a fast tail' * (None in ends)}."
        )
        if any(x.symbols("constant") for own in ends if own for x in (own.offset, own.exponent)):
            words += " There its exponents, and any terms before the series, are taken at the true constants."
        if problem.reading.is_complex:
            words += " Let $‖·‖$ be the larger in size of the real and the imaginary part."
        return self._given(words)

    def _size(self, text: str, is_complex: bool) -> str:
        return f"‖{text}‖" if is_complex else f"|{text}|"

    def _errors(self, name: str, delta: str) -> Iterator[str]:
        """Neighbouring ranges with the same weight are one."""
        ode, u, is_complex = self.problem.radial, self.show.field(name), self.problem.reading.is_complex
        origin, tail = (own and power_of_r(self.problem, own.exponent) for own in (ode.origin[name], ode.tail[name]))
        first, last = map(decimal_text, (self.profile.origin.radius, self.profile.tail.radius))
        difference = f"{u}* − {barred(u)}"
        for weight, pieces in groupby(range(3), lambda piece: (origin or "", "", tail or "")[piece]):
            own = list(pieces)
            if own[-1] == 2:
                place = ("r > 0", f"r ≥ {first}", f"r ≥ {last}")[own[0]]
            else:
                place = f"{('0 <', f'{first} ≤')[own[0]]} r ≤ {(first, last)[own[-1]]}"
            size = self._size(f"({difference})/{weight}" if weight else difference, is_complex)
            yield f"{size} ≤ {delta} «for» {place}"

    def _existence(self) -> list[Sentence]:
        problem, delta = self.problem, above(self.certificate.delta_min)
        real_ones, complex_ones = unknowns(problem)
        lines = [line for name in problem.names for line in self._errors(name, delta)]
        stars = {c: starred(c) for c in (*real_ones, *complex_ones, *self._varied)}
        lines += [f"{self._size(f'{own} − {barred(c)}', c in complex_ones)} ≤ {delta}" for c, own in stars.items()]
        members = [
            *(f"{self.show.field(name)}*" for name in problem.names),
            *(c for c in stars.values() if "(" not in c),
        ]
        whole = members[0] if len(members) == 1 else f"({', '.join(members)})"
        return displayed(f"There is a solution ${whole}${self._in_plane}{',' * bool(self._in_plane)} with", lines)

    def _uniqueness(self) -> list[Sentence]:
        problem, lines = self.problem, []
        t, tau, series_name, y = map(self._fresh, ("tshq", "τσθζ", "PSWV", "yzwf"))
        for name, index, own, series in self._ends():
            u, rest = self.show.field(name), series.remainders[index]
            terms = len(series.polynomials[list(problem.radial.sides).index(problem.radial.parts[name][0])])
            form = with_factor(problem, own, f"{series_name}_{{{terms}}}({tau}) + {y}") if own else y
            ratio = f"r/{decimal_text(series.radius)}" if series.power > 0 else f"{decimal_text(series.radius)}/r"
            variable = ratio if abs(series.power) == 1 else f"({ratio})^{{{number(abs(series.power))}}}"
            value, slope = (self._size(x, problem.reading.is_complex) for x in (y, f"{tau} {y}′({tau})"))
            lines.append(f"{u} = {form} «for» {tau} = {variable} ≤ 1")
            lines.append(
                f"{value} ≤ {t} {tau}^{{{rest.weight}}}, {slope} ≤ {t} {tau}^{{{rest.weight - rest.steepness}}}"
            )
        fields = [f"{self.show.field(name)}{mark}" for name in problem.names for mark in ("", "′")]
        words = (
            f"No other solution{self._in_plane} lies in the tube of width ${t} = {below(self.certificate.delta_max)}$. "
            "In the tube, "
            f"{'each unknown, and ' * bool(self.profile.constants)}{listed(fields)} on the steps, are within ${t}$ of "
            f"their approximations; so is each coefficient of ${series_name}_{{n}}$, the first $n$ terms of the "
            "solution's own series at an end; and"
        )
        return displayed(words, lines)

    def _properties(self) -> list[Sentence]:
        problem, claims = self.problem, self.certificate.claims
        stars = {name: f"{self.show.field(name)}*" for name in problem.names}
        nonzero = list(stars) if len(stars) == 1 else [name for name in claims.nonzero_components if name in stars]
        facts = [f"{stars[name]} ≠ 0" for name in nonzero] or [f"({', '.join(stars.values())}) ≠ 0"]
        firsts = (own.coefficient for _, _, own, _ in self._ends() if own and (own.exponent or own.offset))
        facts += dict.fromkeys(f"{constant_text(problem, c)} ≠ 0" for c in firsts if c.symbols("constant"))
        sentences = [Sentence(f"For this solution, {listed(facts)}.")]
        if positive := [star for name, star in stars.items() if claims.positive or name in claims.positive_components]:
            sentences.append(Sentence(f"{listed(positive)} {_is(positive)} positive on $r > 0$."))
        zeros = problem.zeros if claims.zeros is None else claims.zeros
        if zeros is not None and not (claims.positive and zeros == 0):
            count = {0: "no zero", 1: "exactly 1 zero"}.get(zeros, f"exactly {zeros} zeros")
            simple = {0: "", 1: ", which is simple"}.get(zeros, ", all simple")
            sentences.append(Sentence(f"${stars[problem.names[0]]}$ has {count} in $r > 0${simple}."))
        return sentences + self._critical_points()

    def _critical_points(self) -> list[Sentence]:
        if (count := self.certificate.claims.critical_points) is None:
            return []
        u = f"{self.show.field(self.problem.names[0])}*"
        subject = f"${u}$ has no zero in $r > 0$, and $|{u}|$" if self.problem.reading.is_complex else f"${u}$"
        words = {0: "no critical point", 1: "exactly 1 critical point"}.get(count, f"exactly {count} critical points")
        kind = {0: "", 1: ", which is nondegenerate"}.get(count, ", all nondegenerate")
        return [Sentence(f"{subject} has {words} in $r > 0${kind}.")]

    def _values(self, quantities: Quantities) -> list[Sentence]:
        lines = []
        for text, bounds in quantities.items():
            low, high = (re.sub("^-", "−", end) for end in outward(*bounds, MOST_DIGITS).fields().values())
            lines.append(f"{low} ≤ {printed(self.problem, text)} ≤ {high}")
        remark = f"{integral_remark(self.problem)} " if any("∫" in line for line in lines) else ""
        return displayed(f"{remark}For this solution,", lines) if lines else []
