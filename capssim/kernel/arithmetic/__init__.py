"""Exact numbers, balls and verified norms."""
