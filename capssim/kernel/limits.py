"""Sizes past which input is refused, before anything large is allocated. docs/limits.md explains them."""

MAX_CERTIFICATE_BYTES = 16_000_000
MAX_NESTING = 16
MAX_JSON_TOKENS = 500_000  # strings and brackets: three for each mode, and room for the rest
MAX_DIGITS = 10_000  # characters of one number, and the size of its decimal exponent
MAX_FORMULA_LENGTH = 10_000
MAX_TERMS = 200
MAX_DIMENSION = 32
MAX_EXPONENT = 64  # of u or r in one term
MAX_POWER = 400  # k in ū = Ū^k
MAX_FREQUENCY = 64  # k in a symmetry class
MAX_ZEROS = 64
MAX_N = 4_000
MAX_MODES = 100_000
MAX_COEFFICIENT_BITS = 150_000_000  # of all coefficients together: 1e-9999 is short to type and long to hold
MAX_INVERSE_N = 3_000
MAX_INVERSE_ORDER = 6_000
MIN_PRECISION = 53
MAX_PRECISION = 4_096
MAX_SCALE = 10_000  # and 1/MAX_SCALE from below
MAX_MAGNITUDE = 10**6  # of ω, a Gaussian rate or the constant linear term
MAX_EXPANSION_BITS = 5 * 10**9  # coefficients × bits of f(ū), written out as polynomials
MAX_WORK = 3 * 10**10  # the same, over all products: see cost.py
MAX_GAUSS_NODES = 2_000  # in one Gram matrix
MAX_PRODUCT_TERMS = 50_000  # pairs of terms in one product of formulas
MAX_ALGEBRA = 500_000  # operations on factors, to read one problem or one quantity
MAX_FORMULA_SIZE = 4_000  # factors at every depth, with parameters written out; a function counts ten
MAX_COMPONENTS = 8
MAX_CONSTANTS = 16  # parameters, or unknowns
MAX_WEIGHT = 10**12  # of an unknown in the norm, and 1/MAX_WEIGHT from below
MIN_PANEL_PRECISION = 16
MAX_PANEL_PRECISION = 450  # squares of errors must stay within float64
MAX_PANELS = 2_000
MAX_GRID_POINTS = 12_000_000  # nodes × directions
MAX_CURVE_NODES = 96  # at which one segment of a branch is estimated
MAX_SEGMENTS = 200
MAX_CURVE_DEGREE = 24  # of ū in the parameter
