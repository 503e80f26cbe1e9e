"""The search in H²(μ). `method.py` is the way in. Data flows through `galerkin`, `rough`, `refining` and `sizing`."""
