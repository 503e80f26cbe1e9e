"""The search for the method `ode`: the modes at each end, a rough solution, its refinement. docs/search.md."""
