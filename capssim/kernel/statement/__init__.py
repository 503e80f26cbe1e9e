"""What a theorem is about: formulas, problems, symmetry classes and ū."""
