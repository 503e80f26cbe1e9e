"""Names as they were declared. The kernel knows each in small letters, and a problem's formulas keep the spelling."""

import re
from collections.abc import Collection

from ..kernel.statement.keys import Keys
from .spelling import GREEK, GREEK_CAPITALS

NAME = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|(?P<name>[a-z_][a-z_0-9]*)", re.ASCII | re.IGNORECASE)
"""A name; or a number, so that its e is not taken for one."""


def shown(name: str) -> str:
    """Gamma is Γ, and gamma is γ."""
    return (GREEK | GREEK_CAPITALS).get(name, name)


def split_name(word: str, names: Collection[str]) -> tuple[str, str, str]:
    """A word in small letters, with one of `names` in the middle if it is such as q_x1 or mu_q."""
    parts = re.fullmatch("(mu_|mass_|)(.+?)(_x[123]?|)", word)
    return (parts[1], parts[2], parts[3]) if parts and word not in names and parts[2] in names else ("", word, "")


def formula_texts(problem: Keys) -> list[tuple[str, str]]:
    """Every formula of a problem, with its key."""
    found = []
    shared = ("f", "g", "potential", "constraints", "p", "omega", "beta", "mass", "mu", "parameters", "unknowns")
    for key in (*getattr(problem, "own_keys", ()), *shared, "trap", "rotation"):
        value = getattr(problem, key)
        items = value if isinstance(value, tuple) else [value]
        found += [(key, item[1] if isinstance(item, tuple) else item) for item in items]
    if branch := problem.branch:
        found += [("branch", item) for item in (branch.start, branch.end, branch.until)]
    return [(key, text) for key, text in found if isinstance(text, str)]


def declared_names(problem: Keys) -> dict[str, str]:
    """The spelling of each name that the user chose, as the first formula that holds it has it."""
    components = problem.names if isinstance(problem.right_sides, tuple) else []
    own = [*components, *dict(problem.parameters), *problem.free]
    spellings: dict[str, str] = {}
    for _, text in formula_texts(problem):
        for word in filter(None, NAME.findall(text)):
            before, name, _ = split_name(word.lower(), own)
            spellings.setdefault(name, word[len(before) : len(before) + len(name)])
    return {name: spellings.get(name, name) for name in own}
