"""Prove seeded radial problems in H²(μ) and by shooting, and hold the two routes' enclosures against each other.

Usage: python benchmarks/second_route.py [SEED [COUNT]]. Exits 1 if they are apart on any problem that both prove.
"""

import multiprocessing
import random
import resource
import sys
import time
from collections import Counter
from fractions import Fraction

import scipy.integrate  # noqa: F401 (loaded once, before the forks)
from survey import between, with_family

import capssim
import capssim.search.shooting.method
import capssim.search.spectral.method
from capssim.kernel.theorems.values import enclose_quantities

CPU_SECONDS = 15  # for one proof, with its enclosures
DELTA = "1e-9"


def _family(rng, zeros):
    d = rng.choice([1, 2, 3] if zeros else [1, 1, 2, 2, 3, 3, 4, 5])
    highest = {1: 7, 2: 5, 3: 4, 4: 2.6, 5: 2.1}[d]
    powers = [Fraction(3)] if zeros else [between(rng, 1.2, highest)]
    return with_family(rng, {"d": d, "zeros": zeros}, Fraction(d, 2) + zeros, powers)


def _custom(rng):
    """Each lies on the side of the lowest eigenvalue where a positive solution branches off."""
    d, c = rng.choice([1, 2, 3]), between(rng, 0.1, 1.5)
    below, above = (Fraction(d, 2) + side * between(rng, 0.1, 0.5) for side in (-1, 1))
    formulas = [
        f"({below}) u + u^3 + ({c}) u^2",
        f"({above}) u - u^3 - ({c}) u^5",
        f"({below}) u + u^3/(1 + ({c}) u^2/4)",
        f"({above}) sin(u)",
        f"({below}) u + (1 + ({c}) r^2) u^3",
        f"({above}) u - u^3 - ({c}) r u^2 u'",
        f"({below}) u - u^3 + ({c}) exp(-r^2/2)",
    ]
    return {"equation": "custom", "d": d, "f": rng.choice(formulas)}


def _condensate(rng):
    config = {"equation": "gross_pitaevskii", "d": rng.choice([1, 2, 3]), "beta": rng.choice([-1, 1, 10, 50, 200])}
    potentials = [None, None, f"({between(rng, 0, 6)}) exp(-r^2)", f"({between(rng, 0, 3)}) cos(r)^2"]
    return config | {"mass": between(rng, 0.4, 2), "potential": rng.choice(potentials)}


def draw(rng):
    kinds = [lambda: _family(rng, 0), lambda: _family(rng, 1), lambda: _custom(rng), lambda: _condensate(rng)]
    config = rng.choices(kinds, [4, 1, 3, 2])[0]()
    return {key: str(value) for key, value in config.items() if value is not None}


def _enclosures(config, pipe):
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    is_condensate = config["equation"] == "gross_pitaevskii"
    quantities = ["psi(0)", "psi(1)", "mu", "energy"] if is_condensate else ["u(0)", "u(3/2)", "integral(u^2)"]
    try:
        found = enclose_quantities(capssim.prove(config), quantities)
    except capssim.CapssimError as error:
        found = str(error)
    pipe.send((found, time.process_time()))


def outcome(config):
    """The enclosures, or why there are none; and the seconds of CPU."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    (process := context.Process(target=_enclosures, args=(config, theirs))).start()
    theirs.close()
    try:
        return ours.recv()
    except EOFError:
        return "past the time limit", CPU_SECONDS
    finally:
        process.join()


def main(seed=0, count=200):
    rng, counts, seconds = random.Random(seed), Counter(), Counter()
    for index in range(count):
        config = draw(rng) | {"delta": DELTA}
        (first, first_time), (second, second_time) = (outcome(config | {"method": own}) for own in ("sharp", "ode"))
        failures = {name: own for name, own in (("spectral", first), ("ode", second)) if isinstance(own, str)}
        if failures:
            verdict = "neither" if len(failures) > 1 else "only spectral" if "ode" in failures else "only ode"
        else:
            overlap = all(max(a[0], b[0]) <= min(a[1], b[1]) for a, b in zip(first, second, strict=True))
            verdict = "both, overlapping" if overlap else "both, APART"
            seconds.update(spectral=first_time, ode=second_time)
        counts[verdict] += 1
        print(index, verdict, config, *(f"[{name}: {why[:150]}]" for name, why in failures.items()), flush=True)
    print(f"\n{dict(counts)}; CPU seconds where both prove: { {name: round(x) for name, x in seconds.items()} }")
    return int(counts["both, APART"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
