from fractions import Fraction
from math import exp, pi

import numpy as np

import capssim


def near(enclosure, value, tolerance):
    lower, upper = enclosure
    assert isinstance(lower, Fraction) and (lower, upper) == (enclosure.lower, enclosure.upper)
    return value - tolerance < lower <= upper < value + tolerance


assert near(capssim.evaluate("point.json", 0), 1.5745649199, 1e-3)
assert capssim.evaluate("point.json", at=np.array([0.6, 0.8, 0])) == capssim.evaluate("point.json", at="1")

system = capssim.load("system.json")
assert near(capssim.evaluate(system, at=2.0), exp(-1), 1e-12)
assert near(capssim.evaluate(system, at=[Fraction(2)], component="v"), exp(-1) / 2, 1e-12)
assert near(capssim.evaluate(system, of="integral(u)/v(0)"), 4 * pi**0.5, 1e-12)

(passage,) = capssim.evaluate("branch.json", at=0, where={"omega": -2.27})
assert near(passage, 1.394542783618, 1e-8)
assert capssim.evaluate("branch.json", of="integral(u^2)", where="omega=-5") == []
