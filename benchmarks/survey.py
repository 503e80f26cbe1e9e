"""Prove 50 seeded problems with no tuning key, and hold those with one harmonic against an ODE solver.

Usage: python benchmarks/survey.py [SEED [COUNT]]. Exits 1 if any is wrong, or if fewer than nine in ten prove.
"""

import math
import random
import sys
import time
from fractions import Fraction
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import numpy as np  # noqa: E402
from ode_oracle import RADII, disagreement, on_ray  # noqa: E402
from scipy.integrate import simpson  # noqa: E402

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


def draw_power(rng):
    """A family or a sum of powers, whose equation the ODE solver knows."""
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


# Each of the next gives a config, and its f written out again in (r, u, u′, unknowns), or None for a named family.


def real_power(rng):
    d, zeros = rng.randint(1, 6), rng.choice([0, 0, 1])
    zeros *= d <= 3
    p = between(rng, 1.3, {1: 6, 2: 4, 3: 2.6, 4: 2.3, 5: 1.95, 6: 1.7}[d], (1000,))
    return with_family(rng, {"d": d, "zeros": zeros}, Fraction(d, 2) + zeros, [p]), None


def function(rng):
    d, gap = rng.randint(1, 3), between(rng, 0.1, 0.6)
    low, high = Fraction(d, 2) - gap, Fraction(d, 2) + gap
    text, f = rng.choice(
        [
            (f"({high}) sin(u)", lambda u: float(high) * np.sin(u)),
            (f"({high}) tanh(u)", lambda u: float(high) * np.tanh(u)),
            (f"({high}) atan(u)", lambda u: float(high) * np.arctan(u)),
            (f"({high}) log(1 + u)", lambda u: float(high) * np.log1p(u)),
            (f"({d}/3) (exp(u) - 1)", lambda u: d / 3 * np.expm1(u)),
            (f"({low}) u + u^3/(1 + u^2/4)", lambda u: float(low) * u + u**3 / (1 + u * u / 4)),
            (f"({high} + 1) u - sinh(u)", lambda u: float(high + 1) * u - np.sinh(u)),
        ]
    )
    return {"equation": "custom", "d": d, "f": text}, lambda r, u, du, _: f(u)


def weight(rng):
    d, power, sigma = rng.randint(2, 4), rng.choice([1, 2, 2, 3]), between(rng, 0.05, 0.5, (20,))
    if d < 4 and rng.random() < 0.5:
        config = {"equation": "custom", "d": d, "f": "sigma exp(-r^2/4) exp(u)", "parameters": {"sigma": sigma}}
        return config, lambda r, u, du, _: float(sigma) * np.exp(u - r * r / 4)
    a = Fraction(d, 2) - between(rng, 0.1, 0.9)
    return {
        "equation": "custom",
        "d": d,
        "f": f"({a}) u + r^{power} u^3",
    }, lambda r, u, du, _: float(a) * u + r**power * u**3


def gradient(rng):
    d, q, c = rng.randint(1, 3), rng.choice([2, 2, Fraction(3, 2), Fraction(7, 4)]), between(rng, 0.1, 0.6)
    a = Fraction(d, 2) - between(rng, 0.1, 0.6)
    config = {"equation": "custom", "d": d, "f": f"({a}) u + u^3 - ({c}) |grad u|^({q})"}
    return config, lambda r, u, du, _: float(a) * u + u**3 - float(c) * np.abs(du) ** float(q)


def condensate(rng):
    """ψ(y) = e^{r²/8}u(r) at r = 2y, and −½Δψ + ½y²ψ is 2e^{r²/8}(L − d/4)u."""
    d, beta, bump = rng.randint(1, 4), rng.choice([-3, 1, 10, 40, 150, 600]), rng.choice([0, 0, 2, 5])
    config = {"equation": "gross_pitaevskii", "d": d, "beta": beta} | (
        {"potential": f"{bump} exp(-r^2)"} if bump else {}
    )
    config |= {"symmetry": {"vortex": rng.randint(1, 2)}} if d == 2 and rng.random() < 0.5 else {}

    def f(r, u, du, unknowns):
        return (d / 4 + (unknowns[0] - bump * math.exp(-r * r / 4) - beta * math.exp(r * r / 4) * u * u) / 2) * u

    return config, f


def constraint(rng):
    d, sign = rng.randint(1, 3), rng.choice([1, -1])
    height = between(rng, 0.3, 2.5 if sign == 1 else 1.5)  # a taller absorbing profile takes minutes: docs/limits.md
    config = {"equation": "custom", "d": d, "f": f"a u + ({sign}) u^3", "unknowns": {"a": rng.randint(0, 2)}}
    return config | {"constraints": [f"u(0) = {height}"]}, lambda r, u, du, unknowns: unknowns[0] * u + sign * u**3


def system(rng):
    d = rng.randint(1, 3)
    (a, b), (p, q) = (Fraction(d, 2) - between(rng, 0.1, 0.7) for _ in "ab"), (rng.randint(2, 3) for _ in "pq")
    config = {"equation": "custom", "d": d, "f": {"u": f"({a}) u + v^{p}", "v": f"({b}) v + u^{q}"}}
    return config, lambda r, u, du, _: np.array([float(a) * u[0] + u[1] ** p, float(b) * u[1] + u[0] ** q])


def convection(rng):
    d, c = rng.randint(1, 3), between(rng, 0.1, 0.8)
    config = {"equation": "custom", "d": d, "symmetry": {1: "none", 2: {"dihedral": 1}, 3: {"axial": "none"}}[d]}
    slope = "u_x3" if d == 3 else "u_x1"
    if rng.random() < 0.5:
        mass = between(rng, 0.5, 4)
        return config | {"f": f"({d}/2) u - ({c}) u {slope}", "constraints": [f"integral(u) = {mass}"]}, None
    a = Fraction(d, 2) - between(rng, 0.1, 0.6)
    return config | {"f": f"({a}) u + u^2 + ({c}) u {slope}"}, None


KINDS = [real_power, function, weight, gradient, condensate, constraint, system, convection]


def draw(rng):
    return (draw_power(rng), None) if rng.random() < 0.35 else rng.choice(KINDS)(rng)


def fault_of(certificate, f):
    """What the ODE solver, or for a condensate's mass Simpson's rule, finds wrong."""
    unknowns, d = [float(x) for x in certificate.approximation.constants], certificate.problem.d
    if is_condensate := certificate.problem.equation == "gross_pitaevskii":
        y = np.concatenate([[0], RADII]) / 2
        mass = (
            simpson(on_ray(certificate, (2 * y).tolist())[0] ** 2 * y ** (d - 1), x=y)
            * 2
            * math.pi ** (d / 2)
            / math.gamma(d / 2)
        )
        if not abs(mass - 1) < 1e-6:
            return f"the mass is {mass}"
    return disagreement(certificate, f=f and (lambda r, u, du: f(r, u, du, unknowns)), restart=is_condensate)


def main(seed=2024, count=50):
    rng, times, checked, wrong = random.Random(seed), [], 0, 0
    for _ in range(count):
        (config, f), start = draw(rng), time.process_time()
        try:
            certificate = capssim.prove(config)
        except CapssimError as refusal:
            elapsed, verdict = time.process_time() - start, f"refused: {refusal}"
        else:
            times.append(elapsed := time.process_time() - start)
            verdict = f"δ = {float(certificate.delta_min):.1e}"
            if certificate.problem.system.group.isotropic:
                fault = fault_of(certificate, f)
                checked, wrong = checked + 1, wrong + bool(fault)
                verdict += f", WRONG: {fault}" if fault else ", agrees with the solver"
        described = ", ".join(f"{key}: {value}" for key, value in config.items())
        print(f"{elapsed:6.1f} s  {described}  →  {verdict}", flush=True)
    print(f"{len(times)} of {count} proved; {checked} held against the solver; {wrong} wrong")
    print(f"CPU time of a proof: median {np.median(times):.1f} s, longest {max(times):.0f} s")
    return int(wrong > 0 or len(times) < 0.9 * count)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
