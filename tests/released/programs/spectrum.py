import capssim

found = capssim.spectrum("point.json", count=4, full=False, width="1e-2", progress=lambda stage, detail: None)
assert (found.morse_index, found.undecided) == (1, 0) and len(found.eigenvalues) >= 4
assert found.eigenvalues[0][1] < 0 < found.eigenvalues[1][0] and 0 < found.width < 0.1

mixture = capssim.spectrum(capssim.load("mixture.json"), 3, False, 0.01)
lower, upper = mixture.eigenvalues[0]
assert mixture.morse_index == 0 and lower < 1.118213359 < upper

(stretch,) = capssim.spectrum("branch.json")
assert (stretch.morse_index, stretch.throughout) == (0, True)
assert stretch.start.lower <= -2.25 <= stretch.start.upper and abs(stretch.end.lower + 2.3) < 1e-6
