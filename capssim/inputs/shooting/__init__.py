"""Configs for the method `ode`."""
