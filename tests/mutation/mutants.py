"""Every small change to a module of the kernel, and how to put one in place in memory. No file is ever changed."""

import ast
import gc
import sys
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType

PACKAGE = "capssim.kernel"
KERNEL = Path(import_module(PACKAGE).__file__).parent
UNMUTATED = {"spectral.panels.cost", "errors", "limits", "stages"}  # they decide nothing about what is true
UNMUTATED |= {"statement.allowance", "spectral.moments.cost"}
# Functions and constants that only word a message, count work, or refuse early what the bounds refuse too.
UNMUTATED_PARTS = {
    "statement.expression": "Expr.size Expr.depth Expr._cost Expr.__str__ _number_text _base_text _factor_text",
    "statement.formula": "Parser.fail Parser._why_unknown",
    "spectral.posedness": "_FAR,_SMALL _SAMPLES blame _environment _has_vanishing_divisor _flaw _culprit check_posed "
    "_seems_to_decay "
    "_is_too_steep _reach",
    "statement.reading": "Reading._breach Reading._miscount",
    "statement.families": "_excuses",
    "statement.subspaces": "_CHOICES",
}
CONTEXT = 24  # characters on each side of a change, in its key

OTHER_OPERATOR = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Div: ast.Mult, ast.BitXor: ast.BitOr, ast.BitAnd: ast.BitOr}
OTHER_COMPARISON = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Eq: ast.NotEq}
OTHER_NAME = {"max": "min", "min": "max", "upper": "lower", "lower": "upper", "all": "any", "any": "all"}
OTHER_NAME |= {"total": "largest", "abs_upper": "abs_lower", "rsqrt": "sqrt", "cos": "sin", "sin": "cos"}
DROPPED_CALLS = {"abs", "sqrt", "root_bound", "_inflate", "square", "sorted"}


@dataclass(frozen=True)
class Mutant:
    """`key` has no line number, so `--survivors` finds it again. `lines` is empty if any test may notice the change."""

    key: str
    module: str
    lines: frozenset[int]
    scope: str
    path: tuple  # from the module's tree down to the node, as (field, index)
    replacement: ast.AST


def modules() -> list[str]:
    names = (".".join(path.relative_to(KERNEL).with_suffix("").parts) for path in KERNEL.rglob("*.py"))
    return sorted({name.removesuffix(".__init__") for name in names} - UNMUTATED - {"__init__"})


@cache
def filename(module: str) -> str:
    return import_module(f"{PACKAGE}.{module}").__file__


@cache
def _source(module: str) -> str:
    return Path(filename(module)).read_text(encoding="utf-8")


@cache
def _tree(module: str) -> ast.Module:
    return ast.parse(_source(module))


def _changed(node: ast.AST, **fields) -> ast.AST:
    return type(node)(**(dict(ast.iter_fields(node)) | fields))


def _called(node: ast.AST) -> str:
    return getattr(node.func, "id", getattr(node.func, "attr", "")) if isinstance(node, ast.Call) else ""


def _replacements(node: ast.AST, field: str) -> Iterator[ast.AST]:
    if field in ("test", "ifs"):
        yield ast.Constant(True)
        yield ast.Constant(False)
    match node:
        case ast.BinOp(left, operator, right):
            if not isinstance(operator, ast.MatMult):
                yield left
            if isinstance(operator, ast.Add | ast.Mult):
                yield right
            if other := OTHER_OPERATOR.get(type(operator)):
                yield _changed(node, op=other())
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
            yield ast.Constant(value - 1)
        case ast.Constant(float(value)):
            yield ast.Constant(value / 2 or 1.0)
            yield ast.Constant(value * 2 or -1.0)
        case ast.UnaryOp(ast.USub() | ast.Not(), operand):
            yield operand
        case ast.BoolOp(_, values):
            for i in range(len(values)):
                rest = values[:i] + values[i + 1 :]
                yield _changed(node, values=rest) if len(rest) > 1 else rest[0]
        case ast.Compare(_, operators, _):
            for i, operator in enumerate(operators):
                if other := OTHER_COMPARISON.get(type(operator)):
                    yield _changed(node, ops=[*operators[:i], other(), *operators[i + 1 :]])
        case ast.Attribute(value, "T"):
            yield value
        case ast.Call(function, arguments, _):
            if (name := _called(node)) in DROPPED_CALLS:
                yield arguments[0] if arguments else function.value
            if name in OTHER_NAME:
                renamed = {"id" if isinstance(function, ast.Name) else "attr": OTHER_NAME[name]}
                yield _changed(node, func=_changed(function, **renamed))
        case ast.AugAssign() | ast.Expr(ast.Call()) | ast.Break() | ast.Continue():
            if "super()" not in ast.unparse(node):  # without it the function's closure has another shape
                yield ast.Pass()


def _is_left_alone(node: ast.AST) -> bool:
    """Messages, counts of work, numbers of bits, and the functions named approx, whose proposals are checked."""
    if isinstance(node, ast.FunctionDef):
        return node.name.startswith("_approx") or node.name.endswith("_bits") and node.name != "_bits"
    if isinstance(node, ast.Raise | ast.JoinedStr) or hasattr(node, "only_feeds_those"):
        return True
    called = _called(node.value if isinstance(node, ast.Expr) else node)
    return called in ("working_precision", "fail", "spend") or called.startswith("_approx")


def _names_read(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        yield node.id
    for child in ast.iter_child_nodes(node):
        if not _is_left_alone(child):
            yield from _names_read(child)


def _mark_feeders(function: ast.FunctionDef) -> None:
    """Leave alone the local variables that are read only by what is left alone."""
    for node in reversed([node for node in ast.walk(function) if isinstance(node, ast.Assign)]):
        if isinstance(name := node.targets[0], ast.Name) and name.id not in _names_read(function):
            node.only_feeds_those = True


def _sites(node: ast.AST, path: tuple, scope: str, statement: ast.stmt | None, live: bool) -> Iterator[tuple]:
    """Every node in a function's body or in a module's constant, with its path, scope and statement."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list", "pattern") or isinstance(value, ast.arguments):
            continue
        for index, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if not isinstance(child, ast.AST) or _is_left_alone(child):
                continue
            if field == "keywords" and child.arg == "strict":
                continue
            name = child.name if isinstance(child, ast.FunctionDef | ast.ClassDef) and not live else ""
            if is_constant := isinstance(node, ast.Module) and isinstance(child, ast.Assign):
                name = ast.unparse(child.targets[0]).strip("()")
            site = (
                (*path, (field, index)),
                ".".join(filter(None, (scope, name))),
                child if isinstance(child, ast.stmt) else statement,
            )
            if live:
                yield child, *site
            yield from _sites(child, *site, live or is_constant or isinstance(child, ast.FunctionDef))


def _put(root: ast.AST, path: tuple, new: ast.AST) -> ast.AST:
    """Replace the node at the path, and return the old one."""
    for field, index in path[:-1]:
        root = getattr(root, field) if index is None else getattr(root, field)[index]
    field, index = path[-1]
    if index is None:
        old = getattr(root, field)
        setattr(root, field, new)
    else:
        old, getattr(root, field)[index] = getattr(root, field)[index], new
    return old


def _describe(tree: ast.Module, path: tuple, statement: ast.stmt, new: ast.AST) -> str:
    """The statement's text about the change, as in `a * ⟦b + 1 → b⟧ / c`."""
    old = _put(tree, path, ast.Name("\0"))
    line = "\0" if old is statement else next(line for line in ast.unparse(statement).splitlines() if "\0" in line)
    _put(tree, path, old)
    before, after = line.strip().split("\0")
    return f"{before[-CONTEXT:]}⟦{ast.unparse(old)} → {ast.unparse(new)}⟧{after[:CONTEXT]}".strip()


def generate(module: str) -> Iterator[Mutant]:
    tree, seen = _tree(module), Counter()
    for function in ast.walk(tree):
        if isinstance(function, ast.FunctionDef):
            _mark_feeders(function)
    for node, path, scope, statement in list(_sites(tree, (), "", None, False)):
        if scope.replace(" ", "") in UNMUTATED_PARTS.get(module, "").split():
            continue
        for new in _replacements(node, path[-1][0]):
            seen[key := f"{module}.{scope}: {_describe(tree, path, statement, new)}"] += 1
            is_constant = isinstance(tree.body[path[0][1]], ast.Assign)
            last = node.end_lineno if hasattr(statement, "body") else statement.end_lineno
            lines = frozenset(() if is_constant else range(statement.lineno, last + 1))
            yield Mutant(key if seen[key] == 1 else f"{key} #{seen[key]}", module, lines, scope, path, new)


@cache
def functions() -> dict[tuple[str, str], FunctionType]:
    """The kernel's function objects, whatever decorates or imports them."""
    found = (item for item in gc.get_objects() if isinstance(item, FunctionType))
    return {
        (f.__code__.co_filename, f.__code__.co_qualname): f
        for f in found
        if f.__code__.co_filename.startswith(str(KERNEL)) and "<" not in f.__code__.co_qualname
    }


def _swap_code(code: CodeType) -> None:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            if function := functions().get((inner.co_filename, inner.co_qualname)):
                function.__code__ = inner
            else:
                _swap_code(inner)


def install(mutant: Mutant) -> None:
    """For good: call it in a forked process."""
    tree = _tree(mutant.module)
    _put(tree, mutant.path, deepcopy(mutant.replacement))
    statement = ast.fix_missing_locations(tree.body[mutant.path[0][1]])
    code = compile(ast.Module([statement], []), filename(mutant.module), "exec")
    if not isinstance(statement, ast.Assign):
        return _swap_code(code)
    namespace = vars(sys.modules[f"{PACKAGE}.{mutant.module}"])
    exec(code, namespace, changed := {})
    for constant, new in changed.items():
        old = namespace[constant]
        for name, module in sys.modules.items():  # whoever imported it, a test too
            is_ours = name.startswith(PACKAGE) or name.rpartition(".")[2].startswith("test_")
            if is_ours and vars(module).get(constant) is old:
                setattr(module, constant, new)
