"""Formulas and constants, in the plain spelling that the kernel parses."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.statement.expression import expr, of, real
from ..kernel.statement.formula import Parser, Vocabulary
from ..kernel.statement.problem import Number, Statement
from ..kernel.statement.system import constant
from .entries import Value, as_text
from .names import NAME, declared_names, shown, split_name
from .notations import D_EXPONENT, factors_like_arguments, refuse_arguments, with_e_exponents, with_powers_outside
from .numbers import parse_number
from .spelling import plain, plain_formula, quoted
from .undefined import check_quantity, is_defined_number

# 1 e-3 is no product with the constant e, nor 1 d-3 with the dimension.
_BROKEN_EXPONENT = re.compile(
    r"(?<![a-z_0-9])[0-9.]+ ?(?:e|d(?! [-+] | ?[/*]))(?![a-z_0-9]| ?\^| ?\*\*| ?[-+]?[0-9].*[a-z])"
)
_FORMULA = "a formula such as u/2 + u^3"
_MEANINGS = {"d": "the dimension d", "e": "the number e = 2.718…", "r": "the radius r", "z": "z = r²/4"}


def read_formula(value: Value, wanted: str = _FORMULA) -> str:
    """In ASCII, and otherwise as it was typed."""
    text = as_text(value, wanted)
    if len(text) > limits.MAX_FORMULA_LENGTH:
        raise BadInput(f"the formula has {len(text)} characters; the limit is {limits.MAX_FORMULA_LENGTH}")
    return plain_formula(text)


def read_real(value: Value, d: int | None = None, names: Collection[str] = ()) -> Number:
    """A rational as itself, however it is written; any other constant, which may use `names`, as its formula."""
    return FormulaReader(d, constants=names).real(value)


def read_quantity_text(value: Value, problem: Statement) -> str:
    """A quantity that is asked of a problem, by the same rules as its constraints."""
    text = FormulaReader.of(problem).formula(value, "a quantity such as integral(u^2) or u(0)")
    problem.reading.quantity(text)
    check_quantity(text, problem)
    return text


@dataclass
class FormulaReader:
    """Reads the formulas of one problem, and gathers a remark on each reading that may surprise.

    `profiles` and `constants` are names in small letters. `declared` has the spelling of those that the user chose.
    """

    d: int | None = None
    profiles: Collection[str] = ("u",)
    constants: Collection[str] = ()
    declared: Mapping[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    @staticmethod
    def of(problem: Statement) -> "FormulaReader":
        """For what is asked about a problem that has been read."""
        words = problem.reading.words
        return FormulaReader(problem.d, words.values.keys(), words.constants.keys() - {"d"}, declared_names(problem))

    def formula(self, value: Value, wanted: str = _FORMULA) -> str:
        text = self._normalised(read_formula(value, wanted))
        refuse_arguments(text, self.profiles)
        for product in factors_like_arguments(text, self.profiles, self.constants):
            self.remarks.append(f"in {quoted(product)}, the parenthesis is a factor and no argument")
        return text

    def real(self, value: Value) -> Number:
        text = as_text(value, "a number")
        try:
            rational = parse_number(text)
        except BadInput as error:
            formula = NAME.sub(self._in_small_letters, self._normalised(read_formula(text)))
            is_formula = re.search(r"[a-z]|[0-9)] ?[+*^]|[0-9)] - ", formula, re.IGNORECASE)
            if not is_formula or _BROKEN_EXPONENT.search(re.sub("(?<=[0-9.])e[-+]?(?=[0-9])", "_", formula.lower())):
                raise error from None
        else:
            self._with_e_exponents(re.sub("(?<=[-+]) ", "", plain(text)))
            return rational
        known = ({"d": expr(self.d)} if self.d else {}) | {name: of(constant(name)) for name in self.constants}
        parser = Parser(formula, Vocabulary(known), "", local=False)
        try:
            number = real(parser.formula())
        except BadInput as error:
            raise BadInput(f"expected a number such as -0.25, 5/3 or sqrt(5), not {quoted(text)}: {error}") from None
        # a/a stays a formula, to be judged once a has its value.
        return number if isinstance(number, Fraction) and all(map(is_defined_number, parser.steps)) else formula

    def _normalised(self, text: str) -> str:
        return NAME.sub(self._as_declared, with_powers_outside(self._with_e_exponents(text)))

    def _with_e_exponents(self, text: str) -> str:
        rewritten = with_e_exponents(text, {*self.profiles, *self.constants})
        for number in D_EXPONENT.finditer(text):
            if number[3] and not number[4].startswith("0"):
                self.remarks.append(f"{quoted(number[0])} is read as {quoted(with_e_exponents(number[0]))}, with no d")
        return rewritten

    def _as_declared(self, token: re.Match[str]) -> str:
        """Names ignore letter case, so a capital that was never declared may be another name than was meant."""
        if not (typed := token["name"]):
            return token[0]
        before, name, after = split_name(typed.lower(), self.declared)
        spelled = before + self.declared.get(name, name) + after
        is_known = name in (*self.declared, *self.profiles, *self.constants, *_MEANINGS, "x", "mu", "mass", "pi")
        if typed != spelled and is_known:
            meaning = shown(spelled) if name in self.declared else _MEANINGS.get(name, shown(spelled))
            self.remarks.append(f"{shown(typed)} is read as {meaning}, since names ignore letter case")
        return spelled if name in self.declared else typed

    def _in_small_letters(self, token: re.Match[str]) -> str:
        return token[0] if token[0].lower() in self.declared else token[0].lower()
