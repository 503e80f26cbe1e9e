"""Every module, function and class of commit dd1f442 keeps its path and its arguments. Never regenerate the list.

In released/names.txt, `name=` has a default, `*name` is a keyword, and `.name` is a method or a property.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

BLOCKS = re.split(r"\n(?=\S)", (Path(__file__).parent / "released" / "names.txt").read_text().strip())
MODULES = {path: entries for path, *entries in map(str.splitlines, BLOCKS)}


def breaches(thing, arguments):
    now = inspect.signature(thing).parameters
    released = {argument.strip("*="): argument for argument in arguments}
    positional = [name for name, argument in released.items() if not argument.startswith("*")]
    if list(now)[: len(positional)] != positional or not released.keys() <= now.keys():
        yield "an argument is gone, or has moved"
    for name, parameter in now.items():
        is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if parameter.default is parameter.empty and not is_variadic and released.get(name, "=").endswith("="):
            yield f"{name} needs a default"


@pytest.mark.parametrize("path", MODULES)
def test_a_released_module_has_all_its_names(path):
    module, found = import_module(path), []
    for entry in MODULES[path]:
        name, arguments, members = re.fullmatch(r"  (\w+)\((.*)\)(.*)", entry).groups()
        thing = getattr(module, name)
        found += [(name, breach) for breach in (breaches(thing, arguments.split()) if arguments else ())]
        found += [(name, member) for member in members.split() if not hasattr(thing, member[1:])]
    assert found == []


def test_the_check_catches_a_changed_signature():
    assert list(breaches(lambda a, b=1, *, c=2, new=3: None, ["a", "b=", "*c="])) == []
    assert list(breaches(lambda b, a: None, ["a", "b"])) == ["an argument is gone, or has moved"]
    assert list(breaches(lambda a, b, new: None, ["a", "b="])) == ["b needs a default", "new needs a default"]
