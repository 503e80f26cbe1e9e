"""The search in H²(μ). Data flows through `galerkin`, `rough`, `refining` and `sizing`, in that order."""
