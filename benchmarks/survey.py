"""Prove 50 seeded problems with no tuning key, and hold those with one harmonic against an ODE solver.

Usage: python benchmarks/survey.py [SEED [COUNT]]. Exits 1 if any is wrong, or if fewer than nine in ten prove.
"""

import random
import sys
import time
from fractions import Fraction
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from shooting import disagreement  # noqa: E402

import capssim  # noqa: E402
from capssim.kernel.errors import CapssimError

CLASSES = [  # d, symmetry, lowest harmonic degree
    (1, "odd", 1),
    (2, {"vortex": 1}, 1),
    (2, {"vortex": 2}, 2),
    (2, "dipole", 1),
    (2, {"alternating": 2}, 2),
    (2, {"alternating": 3}, 3),
    (2, {"dihedral": 2}, 0),
    (3, {"axial": "odd"}, 1),
    (3, {"axial": "even"}, 0),
    (3, {"alternating": 2, "x3": "even"}, 2),
]


def between(rng, low, high, denominators=(1, 2, 3, 4, 5, 6)):
    """A rational strictly between the two."""
    return rng.choice(
        [Fraction(a, b) for b in denominators for a in range(int(low * b) - 1, int(high * b) + 2) if low < a / b < high]
    )


def with_family(rng, config, eigenvalue, powers):
    """Heat or Schrödinger, on the side of the eigenvalue where a branch of solutions lies."""
    p, d = rng.choice(powers), config["d"]
    if rng.random() < 0.45 and 1 / (p - 1) != eigenvalue:
        return config | {"equation": "heat", "p": p, "epsilon": 1 if 1 / (p - 1) > eigenvalue else -1}
    epsilon = rng.choice([1, -1])
    omega = Fraction(d, 2) - 2 * eigenvalue + epsilon * between(rng, 0.1, 4)
    return config | {"equation": "schrodinger", "p": p, "epsilon": epsilon, "omega": omega}


def draw(rng):
    kind = rng.choices(["positive", "zeros", "class", "custom"], [4, 2, 3, 1])[0]
    if kind == "positive":
        d = rng.choice([1, 1, 2, 2, 3, 3, 4, 5])
        highest = {1: 7, 2: 5, 3: 4}.get(d) or Fraction(d, d - 2) + Fraction(1, 100)
        return with_family(rng, {"d": d}, Fraction(d, 2), [between(rng, 1.2, highest)])
    if kind == "zeros":
        d, zeros = rng.randint(1, 3), rng.randint(1, 3)
        powers = [Fraction(3), Fraction(5)] if d == 1 else [Fraction(3)]
        return with_family(rng, {"d": d, "zeros": zeros}, Fraction(d, 2) + zeros, powers)
    if kind == "class":
        d, symmetry, l = rng.choice(CLASSES)
        return with_family(rng, {"d": d, "symmetry": symmetry}, Fraction(d + l, 2), [Fraction(5 if d == 1 else 3)])
    d, sign, gap, c = rng.randint(1, 3), rng.choice([1, -1]), between(rng, 0.1, 1.5), between(rng, 0.1, 2)
    terms = rng.choice([f"u^3 + {c}*u^2*|u|^2*u", f"|u|*u + {c}*u^3", f"{c}*exp(-r^2/4)*u^3 + u^(5/3)"])
    if d == 3 and sign == 1:  # a focusing quintic is critical there
        terms = f"u^3 + {c}*|u|*u"
    return {"equation": "custom", "d": d, "f": f"({Fraction(d, 2) - sign * gap})*u + ({sign})*({terms})"}


def main(seed=2024, count=50):
    rng, proved, checked, wrong = random.Random(seed), 0, 0, 0
    for _ in range(count):
        config, start = draw(rng), time.perf_counter()
        try:
            certificate = capssim.prove(config)
        except CapssimError as refusal:
            verdict = f"refused: {refusal}"
        else:
            proved += 1
            verdict = f"δ = {float(certificate.delta_min):.1e}"
            if certificate.problem.subspace.is_single:
                fault = disagreement(certificate)
                checked, wrong = checked + 1, wrong + bool(fault)
                verdict += f", WRONG: {fault}" if fault else ", agrees with the ODE"
        described = ", ".join(f"{key}: {value}" for key, value in config.items())
        print(f"{time.perf_counter() - start:6.1f} s  {described}  →  {verdict}", flush=True)
    print(f"{proved} of {count} proved; {checked} held against the ODE; {wrong} wrong")
    return int(wrong > 0 or proved < 0.9 * count)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
