"""A first, rough solution, or the reason why there is none."""
