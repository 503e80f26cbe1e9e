"""A problem in a finite basis, in float64: its grid, its residual, and Newton's method."""
