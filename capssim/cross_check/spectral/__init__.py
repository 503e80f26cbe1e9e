"""Second routes to the integrals in H²(μ)."""
