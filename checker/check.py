"""A second checker for capssim certificates of format 1. It needs only Python 3.11 and mpmath.

    python check.py CERTIFICATE...

From the problem and the approximation alone, it proves again that L u = f has a solution within delta.min, that the
class holds no other within delta.max, and that its norm is as stated. Here L = -Laplacian - x/2.grad.

Status: 0 confirmed, 1 not confirmed, 2 of a kind that it does not read, 3 no verdict because the machine failed.
"""

# Notation: r = |x|, t = r/2, z = t². Every u is held as φ = e^(z/2) u, on which L acts as H = -Δ + r²/16 + d/4.
# ⟨u, v⟩ is the mean over the sphere of ∫ φ_u φ_v z^(d/2-1) dz, and every distance is ‖L(u - v)‖.
# Functions are exact, in integers and fractions; real numbers are intervals of mpmath.iv. Floats only make proposals.
# capssim's docs/checker.md derives each bound, in the order of the sections below.

import argparse
import ast
import heapq
import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import accumulate, compress, count, product, zip_longest
from math import ceil, comb, factorial, isqrt, lcm, prod
from operator import mul
from pathlib import Path
from typing import Any, NamedTuple

from mpmath import iv

MAX_ORDER = 1500  # of the approximate inverse
MAX_BITS = 3 * 10**8  # of f(ū), as estimated before it is formed
BITS = 88  # matrices are integer multiples of 2^-BITS
HALF = Fraction(1, 2)
Interval = Any


class NotConfirmed(Exception):
    status, verdict = 1, "NOT CONFIRMED"


class NotRead(Exception):
    status, verdict = 2, "NOT READ"


def require(condition: object, cause: str, error: type[Exception] = NotConfirmed) -> None:
    if not condition:
        raise error(cause)


# ==== Intervals. x.a and x.b are the ends of x, and only ends are ever compared.
def real(x: Fraction | int) -> Interval:
    return iv.mpf(x.numerator) / x.denominator


def power(x: Interval, exponent: Fraction | int) -> Interval:
    """For x > 0, or a whole exponent."""
    return x ** int(exponent) if exponent.denominator == 1 else iv.exp(real(exponent) * iv.log(x))


def gamma(twice: int) -> Interval:
    """Γ(twice/2)."""
    n = twice // 2
    return iv.sqrt(iv.pi) * prod(range(1, 2 * n, 2)) / 2**n if twice % 2 else iv.mpf(factorial(n - 1))


def root(x: Interval) -> Interval:
    """Of a quantity that is known not to be negative."""
    return iv.sqrt(iv.mpf([max(x.a, 0), x.b]))


def log2(x: Interval) -> int:
    """Roughly, and at least 0. It only ever chooses a number of bits."""
    return int((iv.log(abs(x).b + 1) / iv.log(2)).b)


def refine(enclose: Callable[[], Any], accept: Callable[[Any], bool]) -> Any:
    """Doubles the precision until the enclosure is accepted."""
    before = iv.prec
    try:
        while not accept(result := enclose()):
            iv.prec *= 2
        return result
    finally:
        iv.prec = before


def integers(enclose: Callable[[], list[Interval]], bits: int) -> list[int]:
    """Integers within 1 of 2^bits times the numbers that are enclosed."""
    values = refine(enclose, lambda values: all(iv.ldexp(x.b - x.a, bits + 2).b <= 1 for x in values))
    return [(int(iv.ldexp(x.a, bits + 2)) + 2) // 4 for x in values]


def above(x: Interval) -> str:
    """Six digits, not below x ≥ 0."""
    return iv.nstr((x.b * real(Fraction(100001, 100000))).b, 6).strip("[]").split(",")[0]


# ==== The right side f
class Term(NamedTuple):
    """sign(u)^odd |u|^p (u')^slope sign(x)^x_odd r^j e^(kappa z). Products of terms add these exponents."""

    p: Fraction = Fraction(0)
    odd: int = 0
    slope: int = 0
    j: int = 0
    x_odd: int = 0
    kappa: Fraction = Fraction(0)

    @property
    def plain(self) -> bool:
        return self.p % 2 == self.odd

    @property
    def decay(self) -> Fraction:
        """e^(z/2) times the term is e^(-decay z) φ^p χ^slope, where χ = e^(z/2) u'."""
        return (self.p + self.slope - 1) / 2 - self.kappa

    def __str__(self) -> str:
        u = f"u^{self.p}" if self.plain else f"|u|^({self.p - 1})*u"
        factors = ["sign(x)", f"r^{self.j}", f"exp({self.kappa / 4}*r^2)", u, "u'"]
        return "*".join(compress(factors, [self.x_odd, self.j, self.kappa, self.p, self.slope]))


Sum = dict[Term, Fraction]
ONE, U, ABS_U = Term(), Term(Fraction(1), 1), Term(Fraction(1))


def collect(pairs: Iterable[tuple[Term, Fraction]]) -> Sum:
    total: Sum = defaultdict(Fraction)
    for term, c in pairs:
        total[term] += c
    small = all(max(abs(c.numerator), c.denominator).bit_length() < 10**5 for c in total.values())
    require(small and len(total) <= 200 and all(t.p <= 64 and t.j <= 64 for t in total), "f is too large")
    return {term: c for term, c in total.items() if c}


def expand(text: str, d: int) -> Sum:
    """Spells a formula in Python's syntax, has it parsed but never run, and expands the tree into terms."""

    def expect(condition: object, otherwise: str) -> None:
        require(condition, f"f holds {otherwise}, which format 1 does not have", NotRead)

    names = {"u": U, "|u|": ABS_U, "r": Term(j=1), "|x|": Term(j=1)} | dict.fromkeys(["u'", "u_x", "ux"], Term(slope=1))
    names |= {"x": Term(j=1, x_odd=1)} if d == 1 else {}
    operators = {"^": "**", "(": "group(", "{": "group(", "}": ")"} | {x: x for x in ("+", "-", "*", "**", "/", ")")}
    work, words = count(), ["("]  # a product with no sign is spelt @, and every atom is a string
    text = re.sub(r"(?<![a-z_])abs\s*\(\s*([ux])\s*\)", r"|\1|", text.lower())
    for token in re.findall(r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|\|\s*[ux]\s*\||[a-z_]+'?|\*\*|\S", text):
        word = operators.get(token, "exp" if token == "exp" else repr("".join(token.split())))
        if words[-1][-1] in ")'\"" and word[0] not in "+-*/)":
            words.append("@")
        words.append("(" if (words[-1], word) == ("exp", "group(") else word)

    def times(left: Sum, right: Sum) -> Sum:
        pairs = []
        for (a, c), (b, e) in product(left.items(), right.items()):
            expect(not (a.odd and b.odd and (a.p % 1 or b.p % 1)), "a product whose sign is ambiguous")
            require(next(work) < 10**5, "f is too large")
            term = Term(a.p + b.p, a.odd ^ b.odd, a.slope + b.slope, a.j + b.j, a.x_odd ^ b.x_odd, a.kappa + b.kappa)
            pairs.append((term, c * e))
        return collect(pairs)

    def multiple(node: ast.expr, of: Term = ONE) -> Fraction:
        expect((terms := read(node)).keys() <= {of}, "a divisor or an exponent of another form")
        return terms.get(of, Fraction(0))

    def read(node: ast.expr) -> Sum:
        match node:
            case ast.BinOp(_, ast.Pow(), ast.BinOp() | ast.UnaryOp(_, ast.BinOp())) | ast.UnaryOp(_, ast.UnaryOp()):
                expect(False, "a^b^c, or two signs together")
            case ast.Constant("z"):
                return {Term(j=2): Fraction(1, 4)}
            case ast.Constant(str(atom)):
                expect(atom in names or re.match(r"\.?\d", atom), ascii(atom[:20]))
                return {names[atom]: Fraction(1)} if atom in names else collect([(ONE, exact(atom, "a number in f"))])
            case ast.Call(ast.Name("exp"), [inner]) | ast.BinOp(ast.Constant("e"), ast.Pow(), inner):
                return {Term(kappa=4 * multiple(inner, Term(j=2))): Fraction(1)}
            case ast.Call(ast.Name("group"), [inner]) | ast.UnaryOp(ast.UAdd(), inner):
                return read(inner)
            case ast.UnaryOp(ast.USub(), inner):
                return {term: -c for term, c in read(inner).items()}
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                minus = isinstance(sign, ast.Sub)
                return collect([*read(left).items(), *((t, -c if minus else c) for t, c in read(right).items())])
            case ast.BinOp(ast.BinOp(op=ast.Div()), ast.MatMult()):
                expect(False, "an ambiguous a/b c")
            case ast.BinOp(left, ast.Mult() | ast.MatMult() as sign, right):
                factor = read(right)  # u(0) is no product
                expect(isinstance(sign, ast.Mult) or factor.keys() - {ONE}, "a number with no operator before it")
                return times(read(left), factor)
            case ast.BinOp(left, ast.Div(), right):
                return times(read(left), {ONE: 1 / multiple(right)})
            case ast.BinOp(left, ast.Pow(), right):
                n = multiple(right)
                base = read(left) if n >= 0 else {ONE: 1 / multiple(left)}
                if n.denominator == 1 and abs(n) <= 10**4:
                    return reduce(times, [base] * abs(int(n)), {ONE: Fraction(1)})
                (t,) = base
                expect(n > 0 and n % 1 and base[t] == 1 and not (t.slope or t.j or t.odd and t.p != 1), "such a power")
                return collect([(Term(t.p * n, t.odd, kappa=t.kappa * n), Fraction(1))])
        raise SyntaxError

    try:
        return read(ast.parse(" ".join(words[1:]), mode="eval").body)
    except (SyntaxError, ValueError, ZeroDivisionError, RecursionError, MemoryError):
        raise NotRead("f is no formula of format 1") from None


# ==== Symmetry classes
class Space(NamedTuple):
    """The harmonics of degree l = first, first + step, ….

    With step > 0, a function is a sum over l of radial factors times B_l: cos lθ for d = 2, and P_l(cos θ) for d = 3.
    With step = 0 there is one harmonic, of modulus 1. Then f acts on the radial factor, which is held as l = 0.
    """

    d: int
    first: int
    step: int
    name: str

    def key(self, l: int) -> int:
        return l if self.step else 0

    def mean_square(self, l: int) -> Fraction:
        """Of B_l over the sphere."""
        return Fraction(1) if self.key(l) == 0 else HALF if self.d == 2 else Fraction(1, 2 * l + 1)

    def times(self, l: int, k: int) -> list[tuple[int, Fraction]]:
        """B_l B_k as Σ weight B_h. The weights are positive, and add up to 1. For d = 3 this is Adams' formula."""
        if self.d == 2 and l and k:
            return [(l + k, HALF), (abs(l - k), HALF)]
        a, pairs = lambda n: comb(2 * n, n), [(i, l + k - 2 * i) for i in range(min(l, k) + 1)]
        return [(h, Fraction(a(l - i) * a(i) * a(k - i) * (2 * h + 1), a(h + i) * (2 * (h + i) + 1))) for i, h in pairs]

    def at(self, l: int, theta: Interval) -> Interval:
        """B_l at the angle θ."""
        if self.d == 2:
            return iv.cos(l * theta)
        return sum(comb(2 * i, i) * comb(2 * (l - i), l - i) * iv.cos((l - 2 * i) * theta) for i in range(l + 1)) / 4**l

    def sizes(self, n: int) -> dict[int, int]:
        """For each l, the number of eigenfunctions at most n levels above the lowest."""
        degrees = range(self.first, self.first + 2 * n + 1, self.step) if self.step else [self.first]
        return {l: (self.first + 2 * n - l) // 2 + 1 for l in degrees}

    def eigenvalues(self, n: int) -> list[Fraction]:
        return [Fraction(self.d + l, 2) + m for l, size in self.sizes(n).items() for m in range(size)]


def read_space(d: int, symmetry: Any) -> Space:
    require(d <= 3, "d is above 3", NotRead)
    match d, list(symmetry.items()) if isinstance(symmetry, dict) else isinstance(symmetry, str) and symmetry:
        case (1, "even") | (2 | 3, "radial"):
            return Space(d, 0, 0, str(symmetry))
        case 1, "odd":
            return Space(d, 1, 0, "odd")
        case 3, [("axial", "even" | "odd" as parity)]:
            return Space(d, int(parity == "odd"), 2, f"invariant about the x3 axis, and {parity} in x3")
        case 2, [("vortex" | "alternating" | "dihedral" as kind, value)]:
            k = whole(value, f"problem.symmetry.{kind}", 1, 64)
            if kind == "vortex":
                return Space(d, k, 0, f"g(r) exp({k} i theta) with real g, where u^p stands for |u|^(p-1)*u")
            first, step = (k, 2 * k) if kind == "alternating" else (0, k)
            return Space(d, first, step, f"sums of g(r) cos(l theta) with l = {first}, {first + step}, ...")
    raise NotRead(f"this checker has no class {ascii(symmetry)[:60]} for d = {d}")


# ==== The file
Modes = dict[tuple[int, int], Fraction]  # (l, m): coefficient


class Certificate(NamedTuple):
    space: Space
    f: Sum
    modes: Modes
    scale: Fraction
    power: int
    levels: int  # where the size of the inverse starts
    precision: int
    delta: tuple[Fraction, Fraction]
    norm: tuple[Fraction, Fraction]
    claims: list[str]


def fields(value: Any, where: str, required: str, optional: str = "") -> dict[str, Any]:
    require(isinstance(value, dict), f"{where} is not an object")
    missing, unknown = set(required.split()) - set(value), set(value) - set(f"{required} {optional}".split())
    require(not missing, f"{where} lacks {', '.join(sorted(missing))}")
    require(not unknown, f"{where} has the unknown field {min(unknown, default='')[:40]!a}")
    return value


def whole(value: Any, where: str, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"{where} is not an integer from {low} to {high}")
    return value


def exact(text: str, where: str) -> Fraction:
    require(len(text) <= 10**4 and abs(int(text.partition("e")[2] or 0)) <= 10**4, f"{where} is too long or too large")
    return Fraction(text)


def number(value: Any, where: str) -> Fraction:
    spelling = r"-?[0-9]+(/0*[1-9][0-9]*|(\.[0-9]+)?(e[-+]?[0-9]+)?)"
    require(isinstance(value, str) and re.fullmatch(spelling, value), f"{where} is not a number in quotes")
    return exact(value, where)


def ordered(value: Any, where: str, low: str, high: str) -> tuple[Fraction, Fraction]:
    fields(value, where, f"{low} {high}")
    a, b = number(value[low], f"{where}.{low}"), number(value[high], f"{where}.{high}")
    require(0 < a <= b, f"0 < {where}.{low} <= {where}.{high} does not hold")
    return a, b


def read_json(path: Path) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    def integer(text: str) -> int:
        require(len(text) <= 100 and text.lstrip("-").isdigit(), f"{text[:20]} is no number that a certificate holds")
        return int(text)

    try:
        require(path.is_file(), "there is no such regular file")
        require(path.stat().st_size <= 16 * 2**20, "the file is larger than 16 MB")
        text = path.read_bytes().decode()
        return json.loads(text, object_pairs_hook=unique, parse_int=integer, parse_constant=integer)
    except (OSError, ValueError, RecursionError) as error:
        raise NotConfirmed(f"the file cannot be read as JSON in UTF-8: {error}") from None


def read_problem(problem: Any) -> tuple[Space, Sum]:
    keys = {"heat": "p epsilon", "schrodinger": "p epsilon omega", "burgers": "", "custom": "f"}
    require(isinstance(problem, dict) and isinstance(problem.get("equation"), str), "problem names no equation")
    equation = problem["equation"]
    require(equation in keys, f"format 1 has no equation {equation[:40]!a}", NotRead)
    fields(problem, "problem", f"equation d symmetry {keys[equation]}", "zeros")
    d = whole(problem["d"], "problem.d", 1, 32)
    whole(problem.get("zeros", 0), "problem.zeros", 0, 64)
    space = read_space(d, problem["symmetry"])
    if equation == "burgers":
        return space, {U: Fraction(1, 4), Term(Fraction(2), slope=1): Fraction(-1)}
    if equation == "custom":
        text = problem["f"]
        require(isinstance(text, str) and text.isascii() and len(text) <= 10**4, "f is not a short text in ASCII")
        return space, expand(text, d)
    p, epsilon = number(problem["p"], "problem.p"), whole(problem["epsilon"], "problem.epsilon", -1, 1)
    require(1 < p <= 64 and epsilon, "expected 1 < p <= 64, and an epsilon of 1 or -1")
    if equation == "heat":
        return space, {U: 1 / (p - 1), Term(p, 1): Fraction(-epsilon)}
    a = Fraction(d, 4) - number(problem["omega"], "problem.omega") / 2
    return space, collect([(U, a), (Term(p, 1, kappa=(p - 1) / 2), epsilon * HALF)])


def admit(space: Space, f: Sum, k: int) -> None:
    """f must map H²(μ) to L²(μ) and the class to itself, and f(Ū^k) must be a polynomial times a Gaussian."""
    half_line, radial = any(term.slope for term in f), space.first == space.step == 0
    require(not half_line or (radial and space.d == 1), "u' is read only on the half line", NotRead)
    require(k == 1 or radial, "a power of the approximation is read only for a radial class", NotRead)
    for term in f:
        if term.p or term.slope:
            known = term.plain if term.slope else term.p >= 1 and (term.plain or term.odd)
            require(known and term.slope <= 1 and not term.j, "f has a term that format 1 does not have", NotRead)
            require(term.decay >= 0, "a weight in f grows too fast for format 1", NotRead)
            require(term.odd or space.first == 0, f"{term} does not preserve the class")
            polynomial = term.plain or k * (term.p - 1) % 2 == 0 or (radial and term.p % 1 == 0)
            require(polynomial, f"with this approximation.power, {term} is no polynomial times a Gaussian")
        else:
            require(term.decay > 0, "a source in f decays too slowly for format 1", NotRead)
            require(half_line or term.x_odd == space.first, f"the source {term} does not lie in the class")


def read_certificate(path: Path) -> Certificate:
    data = read_json(path)
    require(isinstance(data, dict) and isinstance(data.get("format"), str), "the file names no format")
    require(data["format"] == "capssim-certificate/1", f"the format is {data['format'][:40]!a}", NotRead)
    fields(data, "the file", "format problem approximation settings bounds delta norm claims", "provenance")
    require(isinstance(data.get("provenance", {}), dict), "provenance is not an object")
    space, f = read_problem(data["problem"])

    settings = fields(data["settings"], "settings", "method inverse_n precision")
    require(settings["method"] in ("sharp", "paper"), "settings.method is neither sharp nor paper")
    precision = whole(settings["precision"], "settings.precision", 53, 4096)
    levels = whole(settings["inverse_n"], "settings.inverse_n", 0, 3000)
    require(isinstance(data["bounds"], dict) and data["bounds"].keys() >= {"Y", "Z1"}, "bounds lacks Y or Z1")
    for key, value in data["bounds"].items():
        require(re.fullmatch(r"Y|Z[1-9][0-9]*(/[1-9][0-9]*)?", key), f"bounds has the unknown field {key[:40]!a}")
        number(value, "a field of bounds")
    claims = fields(data["claims"], "claims", "", "positive zeros eta")
    require(claims.get("positive", True) is True, "claims.positive is not true")
    whole(claims.get("zeros", 0), "claims.zeros", 0, 10**6)
    number(claims.get("eta", "1"), "claims.eta")
    names = [f"claims.{key}" for key in claims] + ["problem.zeros"] * ("zeros" in data["problem"])

    approximation = fields(data["approximation"], "approximation", "scale power coefficients")
    scale, rows = number(approximation["scale"], "approximation.scale"), approximation["coefficients"]
    require(Fraction(1, 10**4) <= scale <= 10**4, "approximation.scale is not from 1/10000 to 10000")
    k = whole(approximation["power"], "approximation.power", 1, 400)
    admit(space, f, k)
    require(isinstance(rows, list) and 0 < len(rows) <= 10**5, "expected 1 to 100,000 rows of coefficients")
    kinked = space.d == 1 and space.first == 0 and any(term.slope or term.j % 2 for term in f)
    degrees, modes = space.sizes(4100), {}
    for i, row in enumerate(rows, 1):
        where = f"row {i} of the coefficients"
        require(isinstance(row, list) and len(row) == 4, f"{where} is not [l, k, m, c]")
        l, order, m = (whole(entry, f"an index in {where}", 0, 8200) for entry in row[:3])
        require(order == 0 and (l in degrees or (kinked and l == 3)), f"{where} is not in the class")
        require((l, m) not in modes, f"{where} repeats a mode")
        modes[l, m] = number(row[3], f"the value in {where}")
    delta, norm = ordered(data["delta"], "delta", "min", "max"), ordered(data["norm"], "norm", "lower", "upper")
    return Certificate(space, f, modes, scale, k, levels, precision, delta, norm, names)


# ==== Exact functions
def pack(values: list[int], size: int) -> int:
    """Σ values[i] 256^(size i), for values below half of 256^size in modulus."""
    half = 1 << (8 * size - 1)
    digits = b"".join((x + half).to_bytes(size, "little") for x in values)
    return int.from_bytes(digits, "little") - int.from_bytes(half.to_bytes(size, "little") * len(values), "little")


def unpack(packed: int, size: int, length: int) -> list[int]:
    half = 1 << (8 * size - 1)
    offset = int.from_bytes(half.to_bytes(size, "little") * length, "little")
    digits = (packed + offset).to_bytes(size * length, "little")
    return [int.from_bytes(digits[i : i + size], "little") - half for i in range(0, len(digits), size)]


def slot(left: Iterable[list[int]], right: Iterable[list[int]]) -> int:
    """Enough bytes for any sum of products of a list on the left with a list on the right, and for their entries."""
    a, b = (max(sum(map(abs, values)) for values in lists) for lists in (left, right))
    return (a.bit_length() + b.bit_length()) // 8 + 1


def convolve(a: list[int], b: list[int]) -> list[int]:
    """The product of two polynomials, as one product of integers."""
    if min(len(a), len(b)) == 1:
        return [x * y for x in a for y in b]
    size = slot([a], [b])
    packed = pack(a, size)
    return unpack(packed * (packed if a is b else pack(b, size)), size, len(a) + len(b) - 1)


def taylor_shift(values: list[Any], length: int) -> list[Any]:
    """Σ_j binom(j, m) values[j], for m < length."""
    rest, result = values[::-1], []
    for _ in range(length):
        rest = list(accumulate(rest))
        result.append(rest.pop())
    return result


Key = tuple[int, int, Fraction]  # (l, e, rate)


class Function:
    """Σ t^e P(z) e^(-rate z) B_l / denominator, where e is 0 or 1, and each P is a list of integer coefficients."""

    def __init__(self, space: Space, pieces: Iterable[tuple[Key, Fraction | int, list[int]]], denominator: int = 1):
        """A piece ((l, j, rate), c, P) adds c t^j P(z) e^(-rate z) B_l."""
        pieces = [piece for piece in pieces if piece[1] and any(piece[2])]
        common = lcm(*(c.denominator for _, c, _ in pieces))
        parts: dict[Key, list[int]] = defaultdict(list)
        for (l, j, rate), c, poly in pieces:
            key, factor, vanishing = (l, j % 2, rate), int(c * common), max(0, -(j // 2))
            require(not any(poly[:vanishing]), "the approximation is singular at the origin")
            poly = [0] * (j // 2) + poly[vanishing:]
            parts[key] = [x + factor * y for x, y in zip_longest(parts[key], poly, fillvalue=0)]
        self.space, self.denominator = space, denominator * common
        self.parts = {key: poly for key, poly in parts.items() if any(poly)}

    def __add__(self, other: "Function") -> "Function":
        common = lcm(self.denominator, other.denominator)
        pieces = [(key, common // g.denominator, poly) for g in (self, other) for key, poly in g.parts.items()]
        return Function(self.space, pieces, common)

    def __sub__(self, other: "Function") -> "Function":
        return self + other.times(-1)

    def __mul__(self, other: "Function") -> "Function":
        pieces = []
        for ((l, e, rate), a), ((k, j, decay), b) in product(self.parts.items(), other.parts.items()):
            twice = self is other and a is not b  # a square has each cross product twice
            if not (twice and (l, e, rate) > (k, j, decay)):
                poly = convolve(a, b)
                pieces += [((h, e + j, rate + decay), (1 + twice) * c, poly) for h, c in self.space.times(l, k)]
        return Function(self.space, pieces, self.denominator * other.denominator)

    def times(self, c: Fraction | int, j: int = 0, decay: Fraction | int = 0) -> "Function":
        """The product with c t^j e^(-decay z)."""
        pieces = [((l, e + j, rate + decay), c, poly) for (l, e, rate), poly in self.parts.items()]
        return Function(self.space, pieces, self.denominator)

    def derivative(self) -> "Function":
        """In t."""
        pieces = []
        for (l, e, rate), poly in self.parts.items():
            pieces += [((l, e - 1, rate), Fraction(1), [(2 * i + e) * x for i, x in enumerate(poly)])]
            pieces += [((l, e + 1, rate), -2 * rate, poly)]
        return Function(self.space, pieces, self.denominator)

    def apply_h(self) -> "Function":
        """H takes t^j e^(-bz) B_l to itself times (l(l+d-2) - j(j+d-2))/4z + b(j + d/2) + d/4 + (1/4 - b²)z."""
        d, pieces = self.space.d, []
        for (l, e, b), poly in self.parts.items():
            degree, terms = l if self.space.step else self.space.first, list(zip(count(e, 2), poly))
            singular = [(degree * (degree + d - 2) - j * (j + d - 2)) * x for j, x in terms]
            pieces += [((l, e - 2, b), HALF / 2, singular), ((l, e, b), b, [j * x for j, x in terms])]
            pieces += [((l, e, b), (2 * b + 1) * d / 4, poly), ((l, e + 2, b), HALF / 2 - b * b, poly)]
        return Function(self.space, pieces, self.denominator)

    def harmonics(self) -> dict[int, "Function"]:
        """The radial factor of each B_l."""
        pieces = defaultdict(list)
        for (l, e, rate), poly in self.parts.items():
            pieces[l].append(((0, e, rate), 1, poly))
        return {l: Function(self.space, radial, self.denominator) for l, radial in pieces.items()}

    def at(self, t: Fraction) -> Interval:
        """The value of a radial function. The even and odd powers of t may cancel, so they are added exactly."""
        z, sums = t * t, defaultdict[Fraction, Fraction](Fraction)
        for (_, e, rate), poly in self.parts.items():
            value, denominator = 0, 1
            for x in reversed(poly):
                denominator *= z.denominator
                value = value * z.numerator + x * denominator
            sums[rate] += Fraction(value, denominator) * t**e
        return sum(real(value) * iv.exp(-real(rate * z)) for rate, value in sums.items()) / self.denominator


# ==== Integrals, against z^(b-1) e^(-rate z) dz with b = twice/2
def mass(twice: int, rate: Fraction) -> Interval:
    return gamma(twice) / iv.sqrt(real(rate)) ** twice


def means(poly: list[int], twice: int, rate: Fraction) -> tuple[list[int], int]:
    """The mean of each term of a polynomial, as numerators and their denominator. That of z^j is (b)_j/rate^j."""
    step, terms = 2 * rate.numerator, []
    factor = denominator = step ** len(poly)
    for j, x in enumerate(poly):
        terms.append(x * factor)
        factor = factor // step * (twice + 2 * j) * rate.denominator
    return terms, denominator


def norm_squared(g: Function, d: int, bits: int = 64) -> Interval:
    """The mean over the sphere of ∫ g² z^(d/2-1) dz, by Parseval's identity in Laguerre polynomials, to these bits."""
    sums = []
    for (l, e, rate), (k, j, decay) in product(g.parts, repeat=2):
        if l == k and (e, rate) <= (j, decay):
            a, b, twice = g.parts[l, e, rate], g.parts[k, j, decay], d + e + j
            (left, below), (right, under) = means(a, twice, rate + decay), means(b, twice, rate + decay)
            left = taylor_shift(left, min(len(a), len(b)))
            right = left if a is b else taylor_shift(right, len(left))
            value, rising, falling = 0, 1, 1  # value/rising sums left[m] right[m] m!/(b)_m
            for m, (x, y) in enumerate(zip(left, right, strict=True)):
                value, rising = (value + x * y * falling) * (twice + 2 * m), rising * (twice + 2 * m)
                falling *= 2 * m + 2
            weight = g.space.mean_square(l) * (1 if a is b else 2) / g.denominator**2
            sums.append((twice, rate + decay, weight, value, rising * below * under))
    return refine(
        lambda: sum((mass(twice, rate) * real(c) * x / y for twice, rate, c, x, y in sums), iv.mpf(0)),
        lambda total: iv.ldexp(total.b - total.a, bits).b <= total.a,
    )


def moments(g: Function, twice: int, length: int, bits: int) -> list[int]:
    """2^bits ∫ g z^k e^(-z) z^(twice/2-1) dz for k < length, each to within 1, for a radial g."""
    sums = []
    for (_, e, rate), poly in g.parts.items():
        terms, denominator = means(poly, twice + e, rate + 1)
        row = []
        for k in range(length):
            row.append(sum(terms))
            terms = list(map(mul, terms, count(twice + e + 2 * k, 2)))
        sums.append((twice + e, rate + 1, row, denominator * g.denominator))

    def enclose() -> list[Interval]:
        total = [iv.mpf(0)] * length
        for b, rate, row, denominator in sums:
            factor = mass(b, rate) / denominator
            for k, value in enumerate(row):
                total[k] += factor * value
                factor = factor * rate.denominator / (2 * rate.numerator)
        return total

    return integers(enclose, bits)


def laguerre(start: list[int], twice: int, length: int, times_2z: Callable[[list[int]], list[int]]) -> list[list[int]]:
    """q_i(z) applied to `start`, for i < length. Here q_i = 2^i i! L_i^(a), and twice = 2a + 2."""
    rows = [[0] * len(start), start]
    for i in range(length - 1):
        a, b = 4 * i + twice, 2 * i * (2 * i + twice - 2)
        rows.append([a * x - y - b * w for x, y, w in zip(rows[-1], times_2z(rows[-1]), rows[-2], strict=False)])
    return rows[1:]


def laguerre_block(moment: list[int], twice: int, rows: int, other: int, columns: int) -> list[list[int]]:
    """The exact image of q_i q'_j under the linear map that takes z^k to moment[k]."""
    start = laguerre(moment, twice, rows + columns - 1, lambda v: [2 * x for x in v[1:]])

    def times_2z(v: list[int]) -> list[int]:  # from ⟨q_i g⟩ to ⟨2z q_i g⟩, by the same recurrence
        return [(4 * i + twice) * v[i] - v[i + 1] - 2 * i * (2 * i + twice - 2) * v[i - 1] for i in range(len(v) - 1)]

    block = laguerre([v[0] for v in start], other, columns, times_2z)
    return [[column[i] for column in block] for i in range(rows)]


def gram(w: Function, rows: dict[int, int], columns: dict[int, int]) -> "Matrix":
    """⟨ψ_i, w ψ_j⟩ for two lists of eigenfunctions, each given as {l: how many}."""
    space, d, guard = w.space, w.space.d, BITS + 16

    def lengths(l: int, size: int) -> list[Interval]:  # the norms of t^l q_i e^(-z/2) B_l
        return [iv.sqrt(4**i * factorial(i) * gamma(2 * (i + l) + d) * real(space.mean_square(l))) for i in range(size)]

    norms, growth = {}, 1
    for l in rows | columns:
        size = max(rows.get(l, 0), columns.get(l, 0))
        norms[l] = integers(partial(lengths, l, size), guard)
        # q_i(-1) is the sum of the moduli of the coefficients of q_i, so it bounds what q_i does to errors in moments.
        sums = laguerre([1], 2 * l + d, size, lambda v: [-2 * v[0]])
        growth = max(growth, *((q[0] << guard) // n + 1 for q, n in zip(sums, norms[l], strict=True)))
    bits = BITS + 2 * growth.bit_length() + 1  # an error of 2 in each moment moves an entry by less than 1
    length = (max(l + 2 * n for l, n in rows.items()) + max(l + 2 * n for l, n in columns.items())) // 2
    radial = w.harmonics()
    moment = cache(lambda h, e: moments(radial[h], d + e, length, bits))

    entries: list[list[int]] = []
    for l, height in rows.items():
        strip: list[list[int]] = [[] for _ in range(height)]
        for k, width in columns.items():
            weights = [(h, c * space.mean_square(h)) for h, c in space.times(space.key(l), space.key(k))]
            start, e = divmod(l + k, 2)
            parts = [(c, moment(h, e)) for h, c in weights if h in radial]
            mixed = [sum(c * m[i] for c, m in parts) // 1 for i in range(start, start + height + width - 1)]
            block = laguerre_block(mixed, 2 * l + d, height, 2 * k + d, width)
            for row, values, n in zip(strip, block, norms[l], strict=False):
                row += [(x << BITS + 2 * guard) // (n * m << bits) for x, m in zip(values, norms[k], strict=False)]
        entries += strip
    # An entry errs by less than 2, and by a relative 8/2^guard, because each norm is at least 1/2.
    return Matrix(entries, 2 * max(len(entries), len(entries[0])) + (frobenius(entries) >> BITS) + 1)


# ==== Matrices
def frobenius(rows: list[list[int]]) -> int:
    return isqrt(sum(sum(map(mul, row, row)) for row in rows)) + 1


def multiply(a: list[list[int]], b: list[list[int]]) -> list[list[int]]:
    size = slot(a, b)
    packed = [pack(row, size) for row in b]
    return [unpack(sum(map(mul, row, packed)), size, len(b[0])) for row in a]


def spectral_norm(rows: list[list[int]], depth: int = 0) -> int:
    """A bound on ‖M‖ from ‖M‖² = ‖M Mᵀ‖, applied again and again, until the Frobenius norm is close enough."""
    shift = max(0, max(max(map(abs, row)) for row in rows).bit_length() - 29)
    if not shift:
        return frobenius(rows)
    small = [[x >> shift for x in row] for row in rows]
    square = multiply(small, Matrix(small).transposed().rows)
    close = frobenius(small) ** 2 / frobenius(square) < 1.0001**2**depth
    bound = frobenius(square) if close else spectral_norm(square, depth + 1)
    return isqrt(bound) + 1 + max(len(rows), len(rows[0])) << shift


class Matrix(NamedTuple):
    """Stands for a real matrix within error/2^BITS of rows/2^BITS, in the spectral norm."""

    rows: list[list[int]]
    error: int = 0

    @staticmethod
    def diagonal(entry: Callable[[Interval], Interval], arguments: list[Fraction]) -> "Matrix":
        values = integers(lambda: [entry(real(x)) for x in arguments], BITS)
        return Matrix([[0] * i + [x] + [0] * (len(values) - i - 1) for i, x in enumerate(values)], 1)

    def __sub__(self, other: "Matrix") -> "Matrix":
        rows = [[x - y for x, y in zip(a, b, strict=True)] for a, b in zip(self.rows, other.rows, strict=True)]
        return Matrix(rows, self.error + other.error)

    def __matmul__(self, other: "Matrix") -> "Matrix":
        rows = [[x >> BITS for x in row] for row in multiply(self.rows, other.rows)]
        error = frobenius(self.rows) * other.error + self.error * (frobenius(other.rows) + other.error)
        return Matrix(rows, (error >> BITS) + 1 + max(len(rows), len(rows[0])))

    def transposed(self) -> "Matrix":
        return Matrix([list(column) for column in zip(*self.rows, strict=True)], self.error)

    def norm(self, of_rows: Callable[[list[list[int]]], int] = spectral_norm) -> Interval:
        return iv.ldexp(iv.mpf(of_rows(self.rows) + self.error), -BITS).b

    def approximate_inverse(self) -> "Matrix":
        """Gauss–Jordan elimination in floats. Any matrix would be sound."""
        n = len(self.rows)
        try:
            rows = [[x / 2**BITS for x in row] + [float(i == j) for j in range(n)] for i, row in enumerate(self.rows)]
            for k in range(n):  # each step drops the first column
                best = max((abs(rows[i][0]), i) for i in range(k, n))[1]
                top, rows[best] = [x / rows[best][0] for x in rows[best][1:]], rows[k]
                rows = [[x - c * y for x, y in zip(rest, top, strict=True)] for c, *rest in rows]
                rows[k] = top
            return Matrix([[int(x * 2**BITS) for x in row] for row in rows])
        except (ArithmeticError, ValueError):
            raise NotConfirmed("the linearisation is singular, or too large to invert") from None


# ==== Suprema
def crude_sup(g: Function) -> Interval:
    """For a radial g that decays, g(t)² = -2∫ g g' ≤ 2‖g‖‖g'‖ in L²(dt). The measure of d = 1 is 2 dt."""
    return root(root(norm_squared(g, 1) * norm_squared(g.derivative(), 1))).b


def supremum(g: Function, view: Callable[[Interval], Interval] = abs, end: Fraction | None = None) -> Interval:
    """A bound on view(g) over t ≤ end, or everywhere. g must decay, and `view` must be convex with slope at most 1."""
    radial, zero, one = g.harmonics(), Fraction(0), Fraction(1)
    bend_t = sum((crude_sup(h.derivative().derivative()) for h in radial.values()), iv.mpf(0))
    bend_angle = sum(l * l * crude_sup(h) for l, h in radial.items() if l) * iv.pi**2  # Bernstein's inequality
    far = sum(crude_sup(h.times(1, 12)) for h in radial.values())
    along, around = cache(lambda l, t: radial[l].at(t)), cache(lambda l, turn: g.space.at(l, iv.pi * real(turn)))
    value = cache(lambda t, turn: view(sum((along(l, t) * around(l, turn) for l in radial), iv.mpf(0))).b)
    cells: list[Any] = []  # a heap, with the largest bound first. Its cells cover all t, and θ/π from 0 to 1
    serial, best = count(), value(zero, zero)

    def add(t0: Fraction, t1: Fraction | None, a0: Fraction, a1: Fraction) -> None:
        nonlocal best
        bound, split_t = view(iv.mpf([-1, 1]) * far / real(t0) ** 12).b if t0 else iv.inf, True
        if t1 is not None:
            corner = max(value(t, turn) for t in (t0, t1) for turn in (a0, a1))
            gap_t, gap_angle = bend_t * real((t1 - t0) ** 2 / 8), bend_angle * real((a1 - a0) ** 2 / 8)
            bound, best, split_t = min(bound, (corner + gap_t + gap_angle).b), max(best, corner), gap_t.b >= gap_angle.b
        heapq.heappush(cells, (-float(bound), next(serial), bound, split_t, t0, t1, a0, a1))

    for t0, t1 in [(zero, end)] if end else [(zero, one), (one, None)]:
        add(t0, t1, zero, one)
    while len(cells) < 20000 and (cells[0][2] - best).a > (abs(best) / 10**4).b:
        *_, split_t, t0, t1, a0, a1 = heapq.heappop(cells)
        t, turn = 2 * t0 if t1 is None else (t0 + t1) / 2, (a0 + a1) / 2
        for cell in [(t0, t, a0, a1), (t, t1, a0, a1)] if split_t else [(t0, t1, a0, turn), (t0, t1, turn, a1)]:
            add(*cell)
    return max(cell[2] for cell in cells)


# ==== The approximation
class Monomial(NamedTuple):
    """c e^(-decay z) φ^p χ^slope, where φ^p is taken as Ū^(kp)."""

    c: Fraction
    decay: Fraction
    p: Fraction
    slope: int


class Profile:
    """The exact function φ = Ū^k, for a Ū with dyadic coefficients that is close to the sum of the modes.

    `error` bounds its distance from the function that the modes define, and is about `wanted` or less.
    """

    def __init__(self, certificate: Certificate, modes: Modes, wanted: Interval) -> None:
        space, s, k = certificate.space, certificate.scale, certificate.power
        lengths = {l: m + 1 for l, m in sorted(modes)}
        degree = max(l + 2 * n - 2 for l, n in lengths.items())
        self.space, self.k = space, k

        def coefficients(l: int) -> list[Interval]:  # of t^l z^j e^(-sz/2) B_l
            n, twice = lengths[l], 2 * l + space.d
            gammas = list(accumulate((iv.mpf(twice + 2 * j) / 2 for j in range(n - 1)), mul, initial=gamma(twice)))
            sums = taylor_shift([real(modes.get((l, m), 0)) * iv.sqrt(gammas[m] / factorial(m)) for m in range(n)], n)
            factor = iv.sqrt(real(s**l / space.mean_square(l)))
            return [factor * real(-s) ** j * sums[j] / gammas[j] for j in range(n)]

        # peaks[j] bounds max(1, t)^j e^(-sz/4), and `spread` turns a sum of such bounds into a bound on ‖H·‖.
        peaks = [max(1, (iv.sqrt(real(2 * j / s) / iv.e) ** j).b) for j in range(degree + 1)]
        weight = root(norm_squared(Function(space, [((0, 0, k * s / 4), 1, [1, 1])]), space.d))
        spread = real(k * (degree + s / 2) + space.d + 1) ** 2 * weight
        total = sum(iv.mpf(peaks[l + 2 * j]) for l, n in lengths.items() for j in range(n))
        bits = log2(spread * k * total / wanted) + 1
        afford(certificate, len(lengths), degree, bits)
        if k > 1:
            height = sum(abs(x) * peaks[l + 2 * j] for l in lengths for j, x in enumerate(coefficients(l)))
            bits += (k - 1) * (log2(height) + 1)
            afford(certificate, len(lengths), degree, bits)
        polys = {l: integers(partial(coefficients, l), bits) for l in lengths}
        height = sum((abs(x) + 1) * iv.mpf(peaks[l + 2 * j]) for l in polys for j, x in enumerate(polys[l]))
        self.error = iv.ldexp(spread * k * total * height ** (k - 1), -k * bits).b

        base = Function(space, [((space.key(l), l, s / 2), 1, poly) for l, poly in polys.items()], 2**bits)
        self.powers = {0: Function(space, [((0, 0, Fraction(0)), 1, [1])]), 1: base}
        self.phi = self.raised(k)

    def raised(self, n: int) -> Function:
        if n not in self.powers:
            self.powers[n] = self.raised(n // 2) * self.raised(n - n // 2)
        return self.powers[n]

    def sum(self, monomials: Iterable[Monomial]) -> Function:
        total = Function(self.space, [])
        for c, decay, p, slope in monomials:
            g = self.raised(int(self.k * p))
            if slope:
                g = g * (self.phi.derivative() - self.phi.times(1, 1)).times(HALF)
            total += g.times(c, 0, decay)
        return total

    def sup(self, monomials: list[Monomial]) -> Interval:
        """A bound on the modulus of their sum."""
        rest = [m for m in monomials if m.decay or m.p or m.slope]
        constant, g = real(sum(m.c for m in monomials if m not in rest)), self.sum(rest)
        for sign in (1, -1):
            if all(sign * m.c > 0 and self.k * m.p % 2 == 0 and not m.slope for m in rest):  # g has this sign
                return max(abs(constant).b, abs(constant + sign * supremum(g)).b)
        return supremum(g, lambda x: abs(constant + x))


def afford(certificate: Certificate, harmonics: int, degree: int, bits: int) -> None:
    """Declines a profile whose exact powers would take hours."""
    top = certificate.power * max([term.p + term.slope for term in certificate.f] + [1])
    rates = [certificate.scale, *(term.kappa for term in certificate.f)]
    bits += degree * max(rate.numerator.bit_length() + rate.denominator.bit_length() for rate in rates) // 4
    size = top**2 * (degree // 2 + 1) * bits * (top * harmonics if certificate.space.step else 1)
    require(size <= MAX_BITS, "f of the approximation is too large for this checker", NotRead)


def truncate(certificate: Certificate, profile: Profile, wanted: Interval) -> tuple[Profile, Interval]:
    """A shorter profile to linearise at, and a bound on its distance from the given one."""
    threshold = wanted / 100
    while wanted.a > (100 * profile.error).b:
        modes = {mode: c for mode, c in certificate.modes.items() if abs(real(c)).b > threshold.a}
        if len(modes) == sum(map(bool, certificate.modes.values())):
            break
        if modes:
            short = Profile(certificate, modes, wanted / 100)
            distance = root(norm_squared((short.phi - profile.phi).apply_h(), certificate.space.d)).b
            if distance <= wanted.b:
                return short, distance
        threshold /= 8
    return profile, iv.mpf(0)


# ==== The bounds
def sup_constant(d: int) -> Interval:
    """C in sup|φ| ≤ C‖Lu‖."""
    return iv.sqrt([2 * iv.sqrt(iv.pi) * iv.log(2), iv.pi**2 / 6, 4 * iv.sqrt(iv.pi) * (1 - iv.log(2))][d - 1])


def multipliers(f: Sum) -> list[list[Monomial]]:
    """W₀ and W₁ in f'(u)h = W₀h + W₁h'."""
    w0 = [Monomial(c * t.p, t.decay, t.p - 1, t.slope) for t, c in f.items() if t.p]
    return [w0, [Monomial(c, t.decay, t.p, 0) for t, c in f.items() if t.slope]]


def residual(f: Sum, profile: Profile) -> Function:
    monomials = [Monomial(c, t.decay, t.p, t.slope) for t, c in f.items() if t.p or t.slope]
    sources = [((0, t.j, t.decay), c * 2**t.j, [1]) for t, c in f.items() if not (t.p or t.slope)]
    return profile.phi.apply_h() - profile.sum(monomials) - Function(profile.space, sources)


def variation(f: Sum, profile: Profile) -> dict[Fraction, Interval]:
    """K_e such that ‖(f'(u) - f'(ũ))L⁻¹‖ ≤ Σ K_e δ^e for u within δ of the profile ũ."""
    space, total = profile.space, defaultdict[Fraction, Interval](int)
    lowest = real(space.eigenvalues(0)[0])
    for monomials, gain in zip(multipliers(f), (1 / lowest, 1 / iv.sqrt(lowest)), strict=True):
        for c, decay, m, slope in monomials:
            for i, j in product([*map(Fraction, range(ceil(m))), m], range(slope + 1)):
                if i + j:
                    binomial = 1 if i == m else prod(Fraction(m - n, n + 1) for n in range(int(i)))
                    size = profile.sup([Monomial(c * binomial, decay, m - i, slope - j)])
                    total[i + j] += size * power(sup_constant(space.d), i) * iv.sqrt(2) ** j * gain
    return total


def linear_bounds(parts: list[Any], space: Space, n: int) -> tuple[Matrix, Interval]:
    """Ã and Z₁, for an inverse of n levels. A part of f'(ũ) is its order 0 or 1, W, W² and sup|W|."""
    psi, eigenvalues = space.sizes(n), space.eigenvalues(n)
    beyond = real(min(x for x in space.eigenvalues(n + 1) if x > eigenvalues[0] + n))
    identity = jacobian = Matrix.diagonal(lambda x: x**0, eigenvalues)
    z12 = z21 = z22 = iv.mpf(0)
    inward = []
    for order, w, square, sup in parts:
        # L⁻¹, followed by `order` derivatives, takes ψ_j to gain(λ_j) ξ_j, and the ξ_j are an orthonormal basis.
        xi, gain = ({1: n + 1}, lambda x: -1 / iv.sqrt(x)) if order else (psi, lambda x: 1 / x)
        gains, g, g2 = Matrix.diagonal(gain, eigenvalues), gram(w, psi, xi), gram(square, psi, psi)
        outward = (gram(square, xi, xi) if order else g2) - g.transposed() @ g
        inward.append((g2 - g @ g.transposed(), abs(gain(beyond))))
        jacobian -= (gains @ g.transposed()).transposed()
        z21 += root((gains @ (gains @ outward).transposed()).norm())
        z22 += sup * abs(gain(beyond))
    a = jacobian.approximate_inverse()
    z11 = (identity - a @ jacobian).norm(frobenius)
    for matrix, factor in inward:
        z12 += root((a @ matrix @ a.transposed()).norm()) * factor
    # The spectral norm of [[z11, z12], [z21, z22]].
    return a, (root((z11 + z22) ** 2 + (z12 - z21) ** 2) + root((z11 - z22) ** 2 + (z12 + z21) ** 2)).b / 2


def newton_step(r: Function, size: Interval, a: Matrix, n: int) -> Interval:
    """Y = ‖A R‖, from size = ‖R‖²."""
    space, zoom = r.space, Fraction(2) ** (log2(1 / (size.b + iv.ldexp(1, -(10**5)))) // 2)
    # The lowest radial eigenfunction is e^(-z/2)/√Γ(d/2), so this column is P R zoom/√Γ(d/2).
    column = gram(r.times(zoom, 0, -HALF), space.sizes(n), {0: 1})
    lower = max(0, frobenius(column.rows) - 1 - column.error)
    excess = (a @ column).norm(frobenius) ** 2 - iv.ldexp(iv.mpf(lower), -BITS) ** 2
    return root(size + excess * gamma(space.d) / real(zoom) ** 2).b


def is_positive(f: Sum, profile: Profile, radius: Interval) -> bool:
    """Whether a radial solution within `radius` of the profile is sure to be positive. False says nothing."""
    if profile.space.first or profile.space.step or not all(term.p for term in f):
        return False
    error, height = sup_constant(profile.space.d) * radius, crude_sup(profile.phi)  # `height` only sets a tolerance
    depth = max(0, (supremum(profile.phi, lambda x: height - x) - height).b) + error
    slope = profile.sup([Monomial(Fraction(1), Fraction(0), Fraction(0), 1)] * any(t.slope for t in f))
    sizes = {t: real(abs(c)) * power(depth, t.p - 1) * (slope + 2 * radius) ** t.slope for t, c in f.items()}
    for end in (Fraction(i, 16) for i in range(1, 2000)):
        # From t = end on, q bounds f(u)/u where u < 0. If the potential of H is above q, no negative part lies there.
        q = sum(real(f[t]) if t == U else size * iv.exp(-real(t.decay * end**2)) for t, size in sizes.items())
        if (q - real((end**2 + profile.space.d) / 4)).b < 0:
            return supremum(profile.phi, lambda x: -x, end) < (-error).a
    return False


# ==== The theorem
class Bounds(NamedTuple):
    """‖T(ū) - ū‖ ≤ y, and ‖DT(u)‖ ≤ z1 + Σ z[e] (δ + offset)^e for u within δ of ū."""

    y: Interval
    z1: Interval
    z: dict[Fraction, Interval]
    offset: Interval

    def slope(self, low: Interval, high: Interval) -> Interval:
        """A bound on the mean of ‖DT‖ along a segment whose ends lie within `low` and `high` of ū."""
        a, b = (min(low.b, high.b) + self.offset).b, (max(low.b, high.b) + self.offset).b
        b = (b + b / 2**40).b  # so that b > a
        rise = [c * (power(b, e + 1) - (power(a, e + 1) if a > 0 else 0)) / real(e + 1) for e, c in self.z.items()]
        return (self.z1 + sum(rise) / (b - a)).b

    def existence(self, stated: Interval) -> Interval | None:
        """A radius of a ball that T maps to itself and contracts: nearly the least, or else the stated one."""
        delta, mean = self.y, partial(self.slope, iv.mpf(0))
        for _ in range(30):
            delta = (self.y / (1 - mean(delta)) * real(1 + Fraction(1, 10**7))).b if mean(delta) < 1 else delta
        valid = [x for x in (delta, stated) if x > 0 and (self.y + x * mean(x)).b <= x and self.slope(x, x) < 1]
        return min(valid, default=None)


def confirm(certificate: Certificate, say: Callable[[str], None]) -> bool:
    """Proves the radii and the norm, or raises. Returns whether it also proved that the solution is positive."""
    space, f, k = certificate.space, certificate.f, certificate.power
    (delta_min, delta_max), (norm_lower, norm_upper) = map(real, certificate.delta), map(real, certificate.norm)
    trials = [certificate.levels, certificate.levels * 3 // 2 + 4]
    trials = [n for n in trials if sum(space.sizes(n).values()) <= MAX_ORDER]
    require(trials, f"the inverse has an order above {MAX_ORDER}, which is too large for this checker", NotRead)

    # From here on ū is this exact profile. Its distance from the certificate's is charged at the end.
    finest = iv.ldexp(1, -certificate.precision - 512)  # so that an absurd delta.min fails soon
    profile = Profile(certificate, certificate.modes, max(finest, min(delta_min.a, norm_lower.a, iv.mpf(1))) / 10**9)
    r = residual(f, profile)
    size = norm_squared(r, space.d)
    bits = log2(norm_upper / delta_min) + 64
    squared, (lower, upper) = norm_squared(profile.phi.apply_h(), space.d, bits), certificate.norm
    below, beyond = refine(lambda: (root(squared) - real(lower), real(upper) - root(squared)), lambda _: iv.prec > bits)

    holder = min([m.p for m in multipliers(f)[0] if m.p] + [Fraction(1)])
    reach = min(max(delta_max.a, (norm_lower / 10**6).a), norm_lower.a)
    short, offset = truncate(certificate, profile, reach * power(iv.mpf(10), -5 / holder))
    sums = [(order, short.sum(w), short.sup(w)) for order, w in enumerate(multipliers(f)) if w]
    parts, change = [(order, w, w * w, sup) for order, w, sup in sums], variation(f, short)

    def conclude(n: int, bounds: Bounds, a_norm: Interval) -> bool:
        require(bounds.z1.b < 1, f"Z1 is not shown to be below 1 with an inverse of {n} levels")
        stated = (delta_min - profile.error).a
        delta = bounds.existence(stated)
        require(delta is not None, "no solution is shown to lie near the approximation")
        require(delta <= stated, f"a solution is shown within {above(delta + profile.error)}, but not within delta.min")
        # Where f has |u|^(p-1) u and Ū^(kp) is the plain power, T has the plain power too.
        replaced = [(c, t.p) for t, c in f.items() if not t.plain and k * (t.p - 1) % 2]
        positive = bool(replaced or "claims.positive" in certificate.claims) and is_positive(f, short, delta + offset)
        require(positive or not replaced, "an even power needs a positive solution, and that is not shown")
        negative = sup_constant(space.d) * (delta + offset)
        extra = sum(real(2 * abs(c) * p / space.eigenvalues(0)[0]) * power(negative, p - 1) for c, p in replaced)
        slope = (bounds.slope(delta, delta_max + profile.error) + a_norm * extra).b
        require(slope < 1, f"uniqueness within delta.max is not shown: the mean of DT is at most {above(slope)}")
        require(delta <= below.a, "the norm is not shown to be at least norm.lower")
        require(delta <= beyond.a, "the norm is not shown to be at most norm.upper")
        say(f"  existence:   within {above(delta + profile.error)}, so within delta.min")
        say(f"  uniqueness:  the mean of DT out to delta.max is at most {above(slope)}")
        say(f"  norm:        from norm.lower to norm.upper; that of the approximation is about {above(root(squared))}")
        return positive

    for n in trials:
        a, z1 = linear_bounds(parts, space, n)
        a_norm = max(a.norm(), iv.mpf(1))
        bounds = Bounds(newton_step(r, size, a, n), z1, {e: a_norm * c for e, c in sorted(change.items())}, offset)
        growth = "".join(f" + {above(c)} (delta + {above(offset)})^({e})" for e, c in bounds.z.items())
        say(f"  order {len(a.rows):<6} Y <= {above(bounds.y)}, DT <= {above(z1)}{growth}")
        try:
            return conclude(n, bounds, a_norm)
        except NotConfirmed:
            if n == trials[-1] or bounds.y > (2 * delta_min).b:  # then no inverse will do
                raise
    raise AssertionError


def check(path: Path, say: Callable[[str], None] = print) -> int:
    """Reports on one file, and returns its status."""
    say(ascii(str(path))[1:-1])
    iv.prec = 128
    try:
        certificate = read_certificate(path)
        space, f, claims = certificate.space, certificate.f, certificate.claims
        domain = "x > 0 with u'(0) = 0" if any(term.slope for term in f) else f"R^{space.d}"
        terms = " + ".join(f"({c})*{term}" for term, c in f.items())
        say(f"  equation:    -Laplacian(u) - x/2.grad(u) = {terms or 0}, on {domain}\n  class:       {space.name}")
        proved = ["claims.positive"] if confirm(certificate, say) and "claims.positive" in claims else []
    except (NotConfirmed, NotRead) as error:
        say(f"  {error.verdict}: {error}")
        return error.status
    except MemoryError:
        say("  NO VERDICT: out of memory")
        return 3
    say(f"  not checked: {', '.join([claim for claim in claims if claim not in proved] + ['the stored bounds'])}")
    say(f"  CONFIRMED: {', '.join(['delta.min', 'delta.max', 'norm', *proved])}")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("certificates", nargs="+", type=Path, metavar="CERTIFICATE")
    sys.set_int_max_str_digits(0)  # the reader has its own limits
    try:
        statuses = {check(path, partial(print, flush=True)) for path in parser.parse_args().certificates}
    except (KeyboardInterrupt, BrokenPipeError):
        statuses = {3}
    sys.exit(next((status for status in (1, 3, 2) if status in statuses), 0))
