"""Words and pictures for the method `ode`."""
