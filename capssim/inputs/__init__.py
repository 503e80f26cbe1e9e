"""Reads what users write: configs, coefficient files and points. Not trusted."""
