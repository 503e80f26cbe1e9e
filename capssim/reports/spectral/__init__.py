"""The words and the pictures for a solution in H²(μ)."""
