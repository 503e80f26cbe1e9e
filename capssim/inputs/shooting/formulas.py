"""An ODE as a paper prints it, in the plain spelling that the kernel parses. docs/ode.md, "Notation"."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ...kernel.errors import BadInput
from ...kernel.shooting.equation.reading import FAST, RESERVED
from ...kernel.shooting.method import METHOD
from ...kernel.shooting.problem import OdeProblem
from ..entries import Value, as_text
from ..formulas import FormulaReader, read_formula
from ..names import NAME, formula_texts, shown
from ..spelling import quoted

VARIABLES = ("x", "y", "xi", "rho")
"""What papers write for r."""

_LAPLACIAN = re.compile(r"[Δ∆]|∇ ?(?:²|\^ ?2(?![0-9.]))")
_SECOND_DERIVATIVE = re.compile('(?<=[\\w)])[″ʺ"”]')
_SUBSCRIPT = r"\b([a-z][a-z0-9]*)_(?:({0}{{1,2}})\b|\(({0}{{1,2}})\))"


def in_ascii(value: Value, wanted: str) -> str:
    """With laplace for Δ, and '' for ″."""
    text = _SECOND_DERIVATIVE.sub("''", _LAPLACIAN.sub(" laplace ", as_text(value, wanted)))
    return read_formula(text).replace("laplace (", "laplace(").replace("( laplace", "(laplace")


def with_primes(text: str, taken: Collection[str], variables: Collection[str]) -> str:
    """u_r as u', and u_rr as u''. A name that is `taken` stays."""

    def primed(match: re.Match[str]) -> str:
        return match[0] if match[0].lower() in taken else match[1] + "'" * len(match[2] or match[3])

    for letter in (name for name in variables if len(name) == 1):
        text = re.sub(_SUBSCRIPT.format(letter), primed, text, flags=re.IGNORECASE)
    return text


def spellings_in(texts: Iterable[str]) -> dict[str, str]:
    """Each name that a user may choose, in small letters, with the first spelling that it has."""
    found: dict[str, str] = {}
    for word in (word for text in texts for word in NAME.findall(text)):
        if word and word.lower() not in RESERVED:
            found.setdefault(word.lower(), word)
    return found


def own_spellings(problem: OdeProblem) -> dict[str, str]:
    own = {*problem.names, *dict(problem.parameters), *problem.reading.named_unknowns}
    return {name: word for name, word in spellings_in(t for _, t in formula_texts(problem)).items() if name in own}


def other_variable(equations: Collection[str], ends: Collection[str], declared: Collection[str]) -> str | None:
    """The only one of VARIABLES that the equations hold with no value, if nothing holds r."""
    if any(word.lower() == "r" for text in (*equations, *ends) for word in NAME.findall(text)):
        return None
    found = [name for name in VARIABLES if name in spellings_in(equations) and name not in declared]
    if len(found) > 1:
        raise BadInput(
            f"{' and '.join(map(shown, found))} have no value: call the variable r, and declare the rest", "ode"
        )
    if found and found[0] in map(str.lower, ends):
        raise BadInput(
            f"{shown(found[0])} may be the variable or an unknown: call the variable r, or declare it", "ode"
        )
    return found[0] if found else None


@dataclass
class OdeFormulaReader(FormulaReader):
    """`variable` is what the config writes for r."""

    variable: str = "r"

    @staticmethod
    def of(problem: OdeProblem) -> "OdeFormulaReader":  # type: ignore[override]
        return OdeFormulaReader(problem.d, problem.names, problem.constants.keys() - {"d"}, own_spellings(problem))

    def formula(self, value: Value, wanted: str = "a formula") -> str:
        text = with_primes(in_ascii(value, wanted), self.constants, {"r", self.variable})
        text = NAME.sub(lambda word: "r" if word[0].lower() == self.variable != "r" else word[0], text)
        profiles = "|".join(map(re.escape, self.profiles))
        text = re.sub(rf"(?<![a-z_])((?:{profiles})'{{0,2}})\(r\)", r"\1 ", text, flags=re.IGNORECASE)
        return super().formula(re.sub(r" (?= |[)|^/]|$)", "", text) if text != value else text, wanted)

    def end(self, value: Value) -> str:
        """How a profile starts or ends."""
        text = self.formula(value, "c r^k, or a constant")
        return FAST if text.lower() == FAST else text


def read_quantity(text: str, problem: OdeProblem) -> str:
    """In its plain spelling, once the kernel has parsed it for this problem."""
    try:
        spelled = OdeFormulaReader.of(problem).formula(text, "a quantity such as integral(u^2) or u'(1)")
        METHOD.quantity(problem, spelled)
    except BadInput as error:
        raise BadInput(f"the quantity {quoted(text)}: {error}") from None
    return spelled
