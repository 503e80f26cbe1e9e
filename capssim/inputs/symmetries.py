"""Symmetry classes, as a config names them."""

from collections.abc import Collection, Sequence

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.statement.subspaces import Symmetry
from .entries import Value, as_text, as_whole, as_word, for_each_name
from .spelling import expected_one_of, plain, quoted

SYMMETRY_WORDS = ("radial", "even", "odd", "dipole", "none")

_FREQUENCY_KINDS = ("alternating", "dihedral", "vortex")
_SYMMETRY_KEYS = (*_FREQUENCY_KINDS, "axial", "x3", "lattice", "winding")
_PARITIES = ("odd", "even")


def default_symmetry(d: int) -> Symmetry:
    return Symmetry("even" if d == 1 else "radial")


def read_symmetries(value: Value, names: Sequence[str], d: int) -> list[Symmetry]:
    """A class for each component: one for all, or a mapping in which those left out are radial."""
    if not isinstance(value, dict) or not maps_components(value, names):
        return [read_symmetry(value, d)] * len(names)
    named = for_each_name(value, lambda _, item: read_symmetry(item, d), names)
    return [named.get(name, default_symmetry(d)) for name in names]


def maps_components(value: dict[str, Value], names: Collection[str]) -> bool:
    """Whether a mapping is one of components, and not a class such as {vortex: 1}."""
    return any(key in names for key in value) or (len(names) > 1 and not any(key in _SYMMETRY_KEYS for key in value))


def read_symmetry(value: Value, d: int) -> Symmetry:
    """The class as named. Whether it exists in this dimension is for the kernel to say."""
    if isinstance(value, dict):
        return _symmetry_with_parameters(value)
    word = plain(as_text(value, "a class such as radial, dipole or {alternating: 2}")).casefold()
    if word.startswith((*_FREQUENCY_KINDS, "axial")):
        raise BadInput(f"expected braces and a colon, as in {{vortex: 1}} or {{axial: odd}}, not {quoted(word)}")
    word = as_word(value, (*SYMMETRY_WORDS, *_FREQUENCY_KINDS, "axial"))
    return {"radial": default_symmetry(d), "dipole": Symmetry("alternating", 1)}.get(word, Symmetry(word))


def _symmetry_with_parameters(entries: dict[str, Value]) -> Symmetry:
    for key in entries:
        if key not in _SYMMETRY_KEYS:
            raise BadInput(f"unknown key {quoted(key)}; {expected_one_of(key, _SYMMETRY_KEYS)}")
    if entries.keys() & {"lattice", "winding"}:
        if entries.keys() != {"lattice", "winding"}:
            raise BadInput("expected {lattice: k, winding: l}")
        fold = as_whole(entries["lattice"], 1, limits.MAX_FREQUENCY)
        return Symmetry("lattice", fold, winding=as_whole(entries["winding"], 0, limits.MAX_VORTICES) % fold)
    kinds = [key for key in entries if key != "x3"]
    if len(kinds) != 1 or ("x3" in entries and kinds[0] not in ("alternating", "dihedral")):
        raise BadInput(
            "expected exactly one of alternating, dihedral, vortex and axial; x3 goes with the first two only"
        )
    if kinds == ["axial"]:
        return Symmetry("axial", None, as_word(entries["axial"], (*_PARITIES, "none")))
    x3 = as_word(entries["x3"], _PARITIES) if "x3" in entries else None
    return Symmetry(kinds[0], as_whole(entries[kinds[0]], 1, limits.MAX_FREQUENCY), x3)
