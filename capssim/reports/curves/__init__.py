"""Words and pictures for a branch, by any method."""
