"""Words for a problem on ℝ^d, whatever method proves it."""
